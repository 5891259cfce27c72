#pragma once

#include <memory>

#include "core/grid3d/cut_grid.h"
#include "core/grid3d/multigrid.h"
#include "core/model3d/gauge.h"

namespace denkai::grid3d {

/// Linear elements on a cut grid, with every conductor's potential given.
class Equation {
 public:
  /// The grid must outlive it.
  Equation(const CutGrid& grid, Crew crew);

  struct State {
    Vector u;
    /// At conductors' nodes, the flux into the domain.
    Vector reactions;
    /// Their sum for each condition.
    Vector totals;
  };

  /// `potentials` has one for each condition. With `driven`, the job's sources act, and its fixed
  /// conductors have their own values. Throws SolveError and Cancelled.
  [[nodiscard]] State solve(const Vector& potentials, bool driven);

  /// Into the domain, through the chosen faces.
  [[nodiscard]] double flux(const State& state, const model::Flux& flux) const;
  /// Whether those share nodes with a conductor's other faces.
  [[nodiscard]] bool is_partial(const model::Flux& flux) const;

  [[nodiscard]] model3d::Parts parts() const;
  [[nodiscard]] int unknowns() const { return multigrid_ ? multigrid_->unknowns() : 0; }
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  /// Calls `visit(nodes, simplex, k)` for a cell's pieces in the domain, or else its blends.
  template <class Visit>
  void for_each_element(int cell, const Visit& visit) const;
  /// Calls `visit(face, facet, area)` for each side of a facet that is in the domain.
  template <class Visit>
  void for_each_face(const Visit& visit) const;

  void mark_conductors();
  void add_sources();
  /// The load that a flux condition puts on each corner of a facet.
  [[nodiscard]] std::array<double, 3> inflow(int face, const model3d::Facet& facet) const;
  [[nodiscard]] int stencil_for(int node, const std::vector<int>& kinds,
                                const std::vector<int>& stencil_of) const;
  [[nodiscard]] GridMatrix assemble() const;
  /// Adds A u, in the cells that touch a conductor.
  void add_product(const Vector& u, double sign, Vector& sum) const;

  const CutGrid& grid_;
  const model3d::Model& model_;
  Simplices simplices_;
  Crew crew_;
  /// For each node, whether any element has it; and the conductor that it lies on, or -1.
  std::vector<bool> used_;
  std::vector<int> conductors_;
  std::vector<int> conductor_cells_;
  /// Empty where there is none.
  Vector load_;
  std::unique_ptr<Multigrid> multigrid_;
  int iterations_ = 0;
};

}  // namespace denkai::grid3d
