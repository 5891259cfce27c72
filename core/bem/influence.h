#pragma once

#include <span>
#include <vector>

#include "core/bem/space.h"
#include "core/hmatrix/matrix.h"
#include "core/linalg/sparse_matrix.h"

namespace denkai::bem {

/// Reads `value` Re W + Re(`slope` W') at a place. A unit `slope` reads the derivative that way.
struct Target {
  Place place;
  double value = 0;
  Complex slope;
  /// The panel that it lies on, or -1, and where.
  int panel = -1;
  double t = 0;
};

/// Some sides, and the targets that see them.
struct Scene {
  std::vector<Member> members;
  /// In bunches that lie close together.
  std::vector<std::vector<Target>> targets;
};

/// An accuracy that keeps matrices whole; and the best at which they can be compressed.
inline constexpr double uncompressed = 0;
inline constexpr double finest_accuracy = 1e-14;

/// What the fluxes and potentials of a state make at the targets of some scenes, in order.
class Influence {
 public:
  /// Throws Cancelled.
  Influence(const Space& space, std::span<const Scene> scenes, double accuracy, const Crew& crew);

  /// Each member has a column for the sum of each node's two fluxes, and then one for each node's
  /// left potential less its right.
  [[nodiscard]] const hmatrix::Matrix& matrix() const { return matrix_; }
  /// Those sums and differences, from the state.
  [[nodiscard]] const linalg::SparseMatrix& strengths() const { return strengths_; }

  [[nodiscard]] Vector readings(const Vector& state) const {
    return matrix_.times(strengths_.times(state));
  }
  /// For each reading, the sum of the squares of its terms.
  [[nodiscard]] Vector squares(const Vector& state) const {
    return matrix_.squares(strengths_.times(state));
  }
  /// Adds the derivative by the state of the readings' sum with these weights.
  void add_derivative(std::span<const double> weights, Vector& derivative) const {
    strengths_.add_transposed_product(matrix_.transposed_times(weights), derivative);
  }

  /// Gives a reading another derivative. It must be uncompressed, and its members one-faced.
  void replace_row(int row, const Vector& of_state) {
    matrix_.replace_row(row, strengths_.times(of_state));
  }

 private:
  hmatrix::Matrix matrix_;
  linalg::SparseMatrix strengths_;
};

}  // namespace denkai::bem
