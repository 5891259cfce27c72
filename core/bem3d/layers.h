#pragma once

#include "core/bem3d/space.h"
#include "core/hmatrix/operator.h"

namespace denkai::bem3d {

using linalg::Entry;

/// The boundary equations: a row for each node, linear in the state, and in volts. They say that a
/// part's layers, its constant and the applied field leave no potential u outside the part.
///
/// Behind a wall, u = 0; behind the face of a thin plate, u + spacing du/dn / 2 = 0. On a sheet,
/// the front's rows have u = 0, and the back's du/dn = 0. The values of materials and conditions do
/// not enter, so one assembly serves every Newton step and every load.
class Layers {
 public:
  /// The space must outlive it. Throws Cancelled.
  Layers(const Space& space, double accuracy, const Crew& crew);

  [[nodiscard]] const Space& space() const { return *space_; }
  [[nodiscard]] double accuracy() const { return accuracy_; }
  [[nodiscard]] const Target& target(int node) const { return targets_[node]; }

  /// These rows, with more after them, up to one for each of the state's voltages and constants.
  [[nodiscard]] hmatrix::Operator with(std::vector<Entry> more) const;
  /// What the applied field adds to those.
  [[nodiscard]] Vector applied() const;
  /// What each node's row would read of the single layers, if none cancelled another.
  [[nodiscard]] Vector gross(Vector state) const;

 private:
  void add_local_terms();
  void mend_row_sums();

  const Space* space_;
  double accuracy_;
  std::vector<Target> targets_;
  hmatrix::Matrix distant_;
  linalg::SparseMatrix strengths_;
  std::vector<Entry> local_;
};

/// Of some members' sources, one after another, from the state.
[[nodiscard]] linalg::SparseMatrix strengths_of(const Space& space,
                                                std::span<const Member> members);

/// What a target in a part reads of the applied field.
[[nodiscard]] double applied_reading(const Boundary& boundary, int part, const Target& target);

}  // namespace denkai::bem3d
