#pragma once

#include <vector>

#include "core/method/electrodes.h"

namespace denkai::method {

/// The drops and current densities of a field that solves its own equations, though perhaps not
/// the curves'. Any blend of two such states is another.
struct State {
  linalg::Vector drops;
  linalg::Vector currents;
};

/// The sites with their curves: where a state stands to them, and how to bring it nearer.
class Interface {
 public:
  /// Both must outlive it.
  Interface(const Bath& bath, const std::vector<Site>& sites);

  [[nodiscard]] int size() const { return static_cast<int>(sites_->size()); }
  [[nodiscard]] double area(int site) const { return (*sites_)[site].area; }
  [[nodiscard]] const model::Polarization& curve(int site) const { return *curves_[site]; }
  /// About how far the electrolyte's current density falls for each volt more of drop.
  [[nodiscard]] double load(int site) const { return loads_[site]; }

  [[nodiscard]] Tangents tangents(const linalg::Vector& drops) const;

  /// The tangents where the curves meet the electrolyte's load lines through a state, looked for
  /// from `near`. Each bottleneck keeps its net current.
  [[nodiscard]] Tangents project(const State& state, const Tangents& near) const;

  /// Moves a state along the line to another, to where the energy is least. Returns the fraction of
  /// the way that it went.
  double descend(State& state, const State& toward) const;

 private:
  const std::vector<Site>* sites_;
  std::vector<const model::Polarization*> curves_;
  linalg::Vector loads_;
  /// The sites of each.
  std::vector<std::vector<int>> bottlenecks_;
};

}  // namespace denkai::method
