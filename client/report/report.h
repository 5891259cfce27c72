#pragma once

#include <iosfwd>

#include "client/draw/field_image.h"
#include "client/draw/painted_faces.h"
#include "client/session/session.h"
#include "core/post/overview.h"

namespace denkai::client {

/// Writes one self-contained page of bounded size. The outcome must have its problem, result and
/// field; the others are made from those.
void write_report(std::ostream& out, const Outcome& outcome, const model::Model& model,
                  const post::Overview& overview, const FieldImage& image);

/// The same for a 3D job.
void write_report(std::ostream& out, const Outcome& outcome, const Slices& slices,
                  const PaintedFaces& painted);

}  // namespace denkai::client
