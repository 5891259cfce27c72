#pragma once

#include "core/bem3d/layers.h"
#include "core/hmatrix/schwarz.h"
#include "core/method/electrodes.h"

namespace denkai::bem3d {

/// What drives a solution.
struct Drive {
  /// For each node, its metal's fixed potential, or its source of flux.
  Vector given;
  /// For each condition, the net flux of a floating one.
  Vector totals;
  bool applied = false;

  [[nodiscard]] static Drive of_problem(const Space& space);
  /// One volt on one conductor, and nothing else.
  [[nodiscard]] static Drive of_one_volt(const Space& space, int condition);
};

/// The conditions. They leave one unknown for each node, and with the floating potentials and the
/// constants, the unknowns are numbered as the equations are.
class Closure {
 public:
  /// `held` says of each condition whether its potential is imposed. `lines` stand for the curves
  /// at the polarised nodes, in order. The space must outlive it.
  Closure(const Space& space, std::vector<bool> held, method::Tangents lines);

  /// The change of the state for each unknown, as columns. Each is about a volt.
  [[nodiscard]] const linalg::SparseMatrix& directions() const { return directions_; }
  [[nodiscard]] const std::vector<hmatrix::Site>& sites() const { return sites_; }
  [[nodiscard]] bool floats(int condition) const;

  /// Sets the entries that follow from the others.
  void impose(const Drive& drive, Vector& state) const;

 private:
  enum class Law { held, fed, polarised, joined };

  [[nodiscard]] Law law_of(const Side& side) const;
  /// Of a joined pair of sides, the one whose flux is the unknown.
  [[nodiscard]] const Side& poorer_of(const Side& side) const;
  void add_directions(const Side& side, int j, std::vector<Entry>& entries);
  void impose(const Side& side, const Drive& drive, Vector& state) const;

  const Space* space_;
  std::vector<bool> held_;
  method::Tangents lines_;
  /// For each polarised node.
  std::vector<int> line_numbers_;
  linalg::SparseMatrix directions_;
  std::vector<hmatrix::Site> sites_;
};

/// The metal's potential less the electrolyte's, at a node of an electrode.
[[nodiscard]] inline double drop_at(const Space& space, const Side& side, int node,
                                    const Drive& drive, const Vector& state) {
  return drive.given[node] + state[space.voltage(space.conditions().of_face[side.face])] -
         state[node];
}

}  // namespace denkai::bem3d
