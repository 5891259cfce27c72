#pragma once

#include "core/bem3d/closure.h"
#include "core/hmatrix/solver.h"
#include "core/method/dual.h"

namespace denkai::bem3d {

using method::Dual;

struct Solution {
  Drive drive;
  Vector state;
  /// What is left of each equation.
  Vector residual;
};

/// The boundary equations and conditions, prepared once for any number of loads.
///
/// After the nodes' equations come the balances. Each floating conductor has its given total. Each
/// bounded part has no net flux, which fixes its constant; where nothing sets the level, the mean
/// potential takes the place of one of those.
class System {
 public:
  /// With the floating conductors in `also_held` at given potentials. The layers must outlive it.
  System(const Layers& layers, const std::vector<int>& also_held, Crew crew);

  [[nodiscard]] const Layers& layers() const { return *layers_; }
  [[nodiscard]] const Space& space() const { return layers_->space(); }
  [[nodiscard]] const Closure& closure() const { return *closure_; }

  /// Must come before the rest, and may come again. Throws SolveError and Cancelled, as they do.
  void close(method::Tangents lines, bool same_slopes);

  /// From a state, or from cold if that is empty. It may stop once it has cut the residual to the
  /// fraction `enough`.
  [[nodiscard]] Solution solve(Drive drive, Vector start, double enough = 0);
  [[nodiscard]] Dual solve_dual(const Vector& derivative);
  [[nodiscard]] Vector residual(const Drive& drive, const Vector& state) const;

 private:
  [[nodiscard]] std::vector<Entry> balances();
  void add_mean(const std::vector<int>& cells, std::vector<Entry>& entries) const;

  const Layers* layers_;
  Crew crew_;
  model3d::Gauge gauge_;
  /// For each condition, the factor on its total.
  Vector total_scales_;
  hmatrix::Operator equations_;
  std::optional<Closure> closure_;
  std::optional<hmatrix::Solver> solver_;
};

}  // namespace denkai::bem3d
