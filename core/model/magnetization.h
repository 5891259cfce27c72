#pragma once

#include <span>
#include <vector>

#include "core/model/checks.h"

namespace denkai::v1 {
class Material;
}

namespace denkai::model {

/// H as a function of B, through a table's points: the rational quadratic spline of Delbourgo and
/// Gregory, which is monotone and has two continuous derivatives. Past the table, its slope is
/// that of vacuum.
class Magnetization {
 public:
  struct Point {
    double b = 0;
    double h = 0;
  };

  /// H / B, and dH / dB.
  struct Reluctivity {
    double secant = 0;
    double tangent = 0;
  };

  /// The points start at the origin, and rise in both numbers.
  explicit Magnetization(const std::vector<Point>& points);

  /// For b >= 0.
  [[nodiscard]] Reluctivity at(double b) const;
  /// The same for many at once, which is several times quicker.
  void at(std::span<const double> b, std::span<double> secants, std::span<double> tangents) const;
  /// The B at an H >= 0.
  [[nodiscard]] double flux_density(double h) const;
  /// The integral of H dB up to b, over b squared.
  [[nodiscard]] double energy_over_square(double b) const;
  [[nodiscard]] double least_reluctivity() const;
  /// The B at which the measurements end.
  [[nodiscard]] double measured() const { return measured_; }

  /// The amplitude of H's fundamental, against that of a sinusoidal B.
  [[nodiscard]] Magnetization effective() const;

 private:
  struct Knot : Point {
    double slope = 0;
    double energy = 0;
  };

  void find_slopes();
  [[nodiscard]] int interval(double b) const;
  [[nodiscard]] Reluctivity within(int i, double b) const;

  std::vector<Knot> knots_;
  /// The interval at each of some evenly spaced B, which shortens the search.
  std::vector<int> index_;
  double measured_;
};

/// From a material's `bh`, which is at `path`. Throws InputError.
[[nodiscard]] Magnetization make_magnetization(const v1::Material& given, const Path& path);

}  // namespace denkai::model
