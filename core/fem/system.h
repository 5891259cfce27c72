#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/fem/exterior.h"
#include "core/fem/robin.h"
#include "core/fem/stiffness.h"
#include "core/linalg/phasor.h"
#include "core/linalg/sparse_cholesky.h"
#include "core/model/gauge.h"

namespace denkai::fem {

struct Solution {
  Vector coefficients;
  /// On the skeleton: the load less the matrix times the solution. At a held unknown, that is minus
  /// the flux which holds it. A tied copy leaves its part to its master.
  Vector residual;
  /// About the energy of the error left by the linear solver.
  double remainder = 0;
};

/// The discrete problem, factorised once for any number of loads.
class System {
 public:
  /// The stiffness must outlive it. With polarised faces, it waits for their Robin terms and a call
  /// of `factorize`. Throws SolveError.
  System(const Stiffness& stiffness, const model::Gauge& gauge);

  [[nodiscard]] const Stiffness& stiffness() const { return *stiffness_; }
  [[nodiscard]] const std::optional<Exterior>& exterior() const { return exterior_; }
  [[nodiscard]] const std::optional<Robin>& robin() const { return robin_; }
  [[nodiscard]] std::optional<Robin>& robin() { return robin_; }

  /// False where the matrix is not positive definite.
  [[nodiscard]] bool factorize();

  /// Whether the factor is only that of a slightly stiffer matrix.
  [[nodiscard]] bool shifted() const { return slack_ > 1; }

  /// How much of the Robin terms' lines counts: a dual has their slopes only.
  enum class Lines { slopes, whole };

  /// `load` is on all unknowns. `given` is on the skeleton: the held unknowns' values, else zero.
  [[nodiscard]] Solution solve(Vector load, Vector given, Lines lines = Lines::slopes) const;

  /// The same with nothing given, starting from the best multiple of another solution.
  [[nodiscard]] Solution solve_near(Vector load, const Vector& similar) const;
  /// Whether the factor is rounded, so that each digit costs iterations.
  [[nodiscard]] bool rounded() const { return rounded_; }

  // The pieces of a solve, for iterations of which this is a part. All are on all unknowns.
  /// Spreads the opposite of each island's net load evenly over it.
  void balance(Vector& load) const;
  /// One pass through the factor, for a balanced load.
  [[nodiscard]] Vector precondition(Vector load) const;
  /// Takes each island's mean out, or its potential at a pinned point.
  void center(Vector& coefficients) const;
  /// Brings the pinned points from zero to their potentials.
  void raise(linalg::Phasor& coefficients) const;
  /// Without the Robin terms.
  [[nodiscard]] Vector multiply(const Vector& x) const;
  /// By the imaginary part of the matrix alone.
  [[nodiscard]] Vector mass_times(const Vector& x) const;

 private:
  [[nodiscard]] std::vector<bool> held_blocks(const model::Gauge& gauge) const;
  void weigh_islands(const model::Gauge& gauge);
  [[nodiscard]] const Ties& ties() const { return stiffness_->space().ties(); }
  /// By the factor, for a load on the skeleton's masters.
  [[nodiscard]] Vector invert(const Vector& load) const;
  [[nodiscard]] Vector apply_field(const Vector& x) const;
  [[nodiscard]] Vector apply(const Vector& x) const;
  enum class Start { anywhere, near };
  /// For a condensed load.
  [[nodiscard]] Solution iterate(const Vector& load, Vector start, Start from, Lines lines) const;
  void find_levels();
  [[nodiscard]] std::span<const Robin::Side> films() const;
  void analyze();

  const Stiffness* stiffness_;
  std::optional<Exterior> exterior_;
  std::optional<Robin> robin_;
  std::vector<bool> held_;
  std::unique_ptr<linalg::SparseCholesky> cholesky_;
  /// How far the factor may understate an error's energy.
  double slack_ = 1;
  bool rounded_ = false;

  /// A part whose mean potential is zero.
  struct Island {
    std::vector<int> unknowns;
    /// The vertex that is held.
    int pin = -1;
    /// The multiple of its levels that gives a pinned point its potential.
    model::Complex rise;
  };
  std::vector<Island> islands_;
  /// Each function's mean over its island, and the coefficients of a potential with no field.
  Vector means_;
  Vector levels_;
};

}  // namespace denkai::fem
