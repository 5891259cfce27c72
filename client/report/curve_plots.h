#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "client/draw/painted_faces.h"
#include "client/report/curve_ranges.h"

namespace denkai::v1 {
class Problem;
}

namespace denkai::client {

/// A polarisation curve, ready to draw.
struct CurvePlot {
  std::string name;
  /// E and i, by ascending E.
  std::vector<std::array<double, 2>> points;
  /// Whether the current spans too many decades for a linear axis.
  bool logarithmic = false;
  std::optional<model::Interval> solution;
  /// Rows of the scan that it was fitted to, if any.
  std::vector<std::array<double, 2>> measured;
};

/// The first 50 curves that are in use, each around what the field covers of it.
[[nodiscard]] std::vector<CurvePlot> curve_plots(const v1::Problem& problem,
                                                 const model::Model& model,
                                                 const post::FieldSampler& sampler);

/// Those of a 3D job, where only a curve that is on plain electrodes alone shows the solution.
[[nodiscard]] std::vector<CurvePlot> curve_plots(const v1::Problem& problem,
                                                 const PaintedFaces& painted);

}  // namespace denkai::client
