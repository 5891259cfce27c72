#pragma once

#include <functional>
#include <span>

#include "core/bem3d/panel.h"

namespace denkai::bem3d {

/// Gauss's on [0, 1]. Lanes past the last point have no weight.
struct Rule {
  Lanes nodes = 0.5;
  Lanes weights;
};

[[nodiscard]] const Rule& rule_of(int points);

/// Gauss points on a window of a panel, in rows. Lanes past the last point have no area.
struct Cloud {
  /// The rows, and the points in each.
  std::array<int, 2> counts{};
  std::array<Vectors, max_order> points;
  /// Toward the front, and as long as the area that a point stands for.
  std::array<Vectors, max_order> normals;
  std::array<Lanes, max_order> areas;
  /// For each axis and point along it, the panel's functions.
  std::array<Nodal, 2> values;
  std::array<Nodal, 2> fluxes;

  void sample(const Panel& panel, const Window& window, std::array<int, 2> points_along);
};

/// Adds to each node's sum the numbers at a cloud's points, times its function there.
inline void gather(const Nodal& at_points, const Cloud& cloud,
                   const std::array<Nodal, 2>& functions, int first_order, Nodal& sums) {
  const auto& [along, across] = functions;
  for (int a = 0; a < first_order; a += 2) {
    Lanes first;
    Lanes second;
    for (int i = 0; i < cloud.counts[0]; ++i) {
      first += along[i][a] * at_points[i];
      second += along[i][a + 1] * at_points[i];
    }
    Lanes one = sums[a];
    Lanes two = sums[a + 1];
#pragma GCC unroll 8
    for (int j = 0; j < max_order; ++j) {
      one += first[j] * across[j];
      two += second[j] * across[j];
    }
    sums[a] = one;
    sums[a + 1] = two;
  }
}

/// For each node, the integral of a function of the point and the normal, times its own for the
/// flux or for the potential.
[[nodiscard]] Vector integrate(const Panel& panel, bool flux,
                               const std::function<double(Vec3, Vec3)>& function);

/// Cuts panels into windows on which Gauss's rule integrates the kernels to an accuracy, going by
/// Bernstein's ellipse through their singularity.
class Quadrature {
 public:
  explicit Quadrature(double accuracy);

  [[nodiscard]] double accuracy() const { return accuracy_; }

  /// Hands out clouds, each with the targets that it serves; for each target, they cover the
  /// window once. No target may lie on it. `chosen` indexes `targets`, and is reordered.
  using Visit = std::function<void(const Cloud&, std::span<const int>)>;
  void descend(const Panel& panel, const Window& window, std::span<const Vec3> targets,
               std::span<int> chosen, const Visit& visit) const;

  /// The same for any target in a box, with as few points as will do.
  void descend(const Panel& panel, const Window& window, const Box3& targets,
               const std::function<void(const Cloud&)>& visit) const;

 private:
  [[nodiscard]] std::array<const Lanes*, 2> clearances_for(const Panel& panel,
                                                           const Window& window) const;

  static constexpr int most_degree = 14;
  static constexpr int most_depth = 5;

  double accuracy_;
  /// By a window's halvings, the degree of what multiplies the kernel, and the number of points:
  /// the half width of the ellipse, over the window's length.
  std::array<std::array<Lanes, most_degree + 1>, most_depth + 1> clearances_;
};

}  // namespace denkai::bem3d
