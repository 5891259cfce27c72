#pragma once

#include <ostream>

#include "denkai/v1/result.pb.h"

namespace denkai::client {

/// An array of {"level", "closed", "points"}, one contour line to a line of text.
void write_contours_json(std::ostream& out, const v1::Contours& contours);

}  // namespace denkai::client
