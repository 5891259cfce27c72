#pragma once

#include "core/grid/features.h"
#include "core/grid/outputs.h"
#include "core/method/solver.h"
#include "core/parallel.h"

namespace denkai::grid {

/// Solves on regular grids that ignore the geometry, each beside three coarser ones.
class Solver final : public method::Solver {
 public:
  /// Throws InputError for what the method cannot do.
  Solver(std::shared_ptr<const model::Model> model, std::uint64_t host_limit, Crew crew);

  [[nodiscard]] model::Method kind() const override { return model::Method::grid; }
  [[nodiscard]] method::Outcome solve() override;
  [[nodiscard]] Refinement refine(const std::vector<double>& fractions) override;
  [[nodiscard]] std::uint64_t limit() const override { return limit_; }
  [[nodiscard]] double cost() const override;

 private:
  /// With cells as near to square as may be.
  [[nodiscard]] Lattice lattice_of(double cells) const;
  [[nodiscard]] bool fits(const Lattice& lattice) const;
  /// Tries a few lattices of about this size. Throws TooThin.
  [[nodiscard]] CutGrid split_near(const Lattice& lattice) const;
  /// Each output has an error, unless the coarser grids cannot be cut.
  [[nodiscard]] Evaluation solve_split(CutGrid grid) const;
  [[nodiscard]] Evaluation solve_any_split();

  std::shared_ptr<const model::Model> model_;
  const model::Settings& settings_;
  std::uint64_t limit_;
  Crew crew_;
  Features features_;
  Lattice lattice_;
};

}  // namespace denkai::grid
