#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/model/checks.h"

namespace denkai::model {

inline constexpr int max_order = 12;
inline constexpr int max_order_3d = 6;

enum class Method { automatic, fem, bem, grid };
/// What a grid does with the cells that an interface between materials cuts.
enum class Interface { split, homogenized, averaged, staircase };
enum class Weight { thin_plate, standard };
enum class Refinement { by_error, uniform, field_intensity };
enum class Smoothing { field, laplacian, none };

struct Settings {
  double tolerance = 1e-4;
  Method method = Method::automatic;
  /// Asks for constant boundary elements. The method is then `bem`, and `steps` is set.
  std::optional<Weight> weight;
  Refinement refinement = Refinement::by_error;
  /// For a field-intensity pass: descending fractions of the peak field.
  std::array<double, 3> thresholds{0.75, 0.5, 0.25};
  Smoothing smoothing = Smoothing::field;
  std::optional<int> order;
  std::optional<double> size;
  std::optional<int> steps;
  /// Along each axis of the first grid. The method is then `grid`, and `steps` is set.
  std::optional<int> cells;
  Interface interface = Interface::split;
  /// The problem's own limits.
  std::optional<std::uint64_t> max_unknowns;
  std::optional<double> time_limit;

  /// Of the unknowns, on a host that allows so many.
  [[nodiscard]] std::uint64_t limit_within(std::uint64_t host_limit) const {
    return max_unknowns && *max_unknowns < host_limit ? *max_unknowns : host_limit;
  }
};

/// Throws InputError.
[[nodiscard]] Settings make_settings(const v1::Problem& problem);

}  // namespace denkai::model
