#pragma once

#include <memory>
#include <stop_token>

#include "core/model/goal.h"
#include "core/model3d/creases.h"

namespace denkai::model3d {

/// A 3D problem, checked as far as it can be without a mesh.
struct Draft {
  std::shared_ptr<const v1::Problem> problem;
  model::Constants parameters;
  model::Settings settings;
  Assembly assembly;
  model::Warnings warnings;
};

/// Throws InputError.
[[nodiscard]] Draft make_draft(const v1::Problem& problem);

/// A 3D problem that has passed every check, with its names resolved to the faces of one mesh.
///
/// The potential of a magnetic job is a scalar, so that walls with normal flux are its conductors.
struct Model final : model::Goal {
  Assembly assembly;
  Skin skin;
  model::Conditions conditions;
  Creases creases;

  [[nodiscard]] const model::Setup& setup() const override { return assembly; }
};

/// Whether a face is nothing to the field: it has one medium on both sides, and no condition.
[[nodiscard]] bool transparent(const Model& model, int face);

/// Throws InputError and Cancelled.
[[nodiscard]] Model make_model(const Draft& draft, Skin skin, const std::stop_token& stop = {});

/// The warnings that a later mesh of a problem adds to those of the first. Throws SolveError if
/// its outputs are not the same.
[[nodiscard]] model::Warnings news(const Model& first, const Model& later);

}  // namespace denkai::model3d
