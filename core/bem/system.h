#pragma once

#include <optional>
#include <vector>

#include "core/bem/closure.h"
#include "core/hmatrix/solver.h"
#include "core/method/dual.h"

namespace denkai::bem {

using method::Dual;

struct Solution {
  Vector state;
  /// What is left of each equation.
  Vector residual;
};

/// The boundary equations and conditions, factorised or preconditioned once for any number of
/// loads.
///
/// After the nodes' equations come the balances. Each part has no net flux, which fixes its
/// constant and rules out a degenerate scale. Each floating conductor has its given total.
class System {
 public:
  /// The layers and the setting must outlive it. Throws SolveError and Cancelled.
  System(const Layers& layers, const Setting& setting, const method::Tangents& lines, Crew crew);

  /// Takes lines with other slopes. Throws the same.
  void close(const method::Tangents& lines);

  [[nodiscard]] const Layers& layers() const { return *layers_; }
  [[nodiscard]] const Closure& closure() const { return closure_; }

  /// `lines` must have the latest slopes. Iterations start near the state `guess`, unless that is
  /// empty. These two throw the same, and are not for concurrent use.
  [[nodiscard]] Solution solve(const Sources& sources, const method::Tangents& lines = {},
                               const Vector& guess = {}) const;
  [[nodiscard]] Dual solve_dual(const Vector& derivative) const;

  /// The left sides of all equations.
  [[nodiscard]] Vector apply(const Vector& state) const;
  /// For each equation, the size of its terms, to which its rounding is proportional.
  [[nodiscard]] Vector gross(const Vector& state) const;
  /// In the 2-norm, before rows are scaled. The layers must be standard and uncompressed.
  [[nodiscard]] double condition_number() const;

 private:
  struct Balance {
    Terms terms;
    /// The conductor whose total it is, or -1.
    int condition = -1;
    /// The solver's row is this multiple of it.
    double scale = 1;
  };

  void add_balances(const Setting& setting);
  void prepare_solver();
  [[nodiscard]] bool compressed() const { return layers_->accuracy() != uncompressed; }
  [[nodiscard]] int rows() const {
    return layers_->space().nodes() + static_cast<int>(balances_.size());
  }
  [[nodiscard]] Vector apply_transposed(const Vector& multipliers) const;
  [[nodiscard]] Vector residual(const Sources& sources, const Vector& state) const;
  /// With each balance's entry times its scale.
  [[nodiscard]] Vector scaled(Vector rows) const;

  const Layers* layers_;
  const Setting* setting_;
  Crew crew_;
  Closure closure_;
  std::vector<Balance> balances_;
  /// It may renew its preconditioner in a solve.
  mutable std::optional<hmatrix::Solver> solver_;
};

}  // namespace denkai::bem
