#pragma once

#include "core/grid3d/outputs.h"
#include "core/method3d/solver.h"

namespace denkai::grid3d {

/// Solves on regular grids that ignore the geometry, each beside three coarser ones.
class Solver final : public method3d::Solver {
 public:
  /// Cuts the first grid. Throws InputError and Cancelled.
  Solver(model3d::Draft draft, std::uint64_t host_limit, Crew crew);

  [[nodiscard]] std::shared_ptr<const model3d::Model> model() const override { return model_; }
  [[nodiscard]] model::Method kind() const override { return model::Method::grid; }
  [[nodiscard]] method::Outcome solve() override;
  [[nodiscard]] Refinement refine(const std::vector<double>& fractions) override;
  [[nodiscard]] std::uint64_t limit() const override { return limit_; }
  [[nodiscard]] double cost() const override;
  [[nodiscard]] double unknowns_for(const std::vector<double>& fractions) const override;
  [[nodiscard]] double bytes_for(double unknowns) const override;

 private:
  [[nodiscard]] Lattice lattice_of(Index cells) const;
  [[nodiscard]] Index first_cells() const;
  [[nodiscard]] CutGrid cut(const Lattice& lattice) const;
  /// Each output has an error, unless a coarser grid cannot show the device.
  [[nodiscard]] Evaluation solve_split(CutGrid grid, model::Warnings& warnings) const;

  model3d::Draft draft_;
  std::uint64_t limit_;
  Crew crew_;
  /// Round the domain.
  geometry::Box3 box_;
  /// The solid whose curved surface faces itself most closely, and how closely.
  int narrowest_ = -1;
  double least_width_ = geometry::Box::far;
  Lattice lattice_;
  /// Until it is solved on.
  std::optional<CutGrid> first_;
  std::shared_ptr<const model3d::Model> model_;
  /// The nodes on the last grid's cuts.
  double extra_ = 0;
};

}  // namespace denkai::grid3d
