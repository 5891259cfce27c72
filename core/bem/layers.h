#pragma once

#include <span>
#include <vector>

#include "core/bem/influence.h"

namespace denkai::bem {

using linalg::Entry;

/// The boundary equations: a row for each node, linear in the state. They say that a part's layers,
/// its constant and the applied field leave no potential outside the part. Materials and conditions
/// do not enter, so one assembly serves every Newton step and every load.
class Layers {
 public:
  enum class Rows {
    /// Behind each face, u = 0; or u + beta du/dn = 0, where another face lies close behind it. On
    /// a sheet, the left face's rows have u = 0 and the right's du/dn = 0.
    two_face,
    /// u = 0 alone.
    standard,
  };

  /// The space must outlive it. Throws Cancelled.
  Layers(const Space& space, Rows rows, double accuracy, const Crew& crew);

  [[nodiscard]] const Space& space() const { return *space_; }
  /// Whether a sheet's mean potential, and the difference of its fluxes, each enter one row alone.
  [[nodiscard]] bool two_face() const { return two_face_; }
  /// A row errs by about this fraction of its `gross`.
  [[nodiscard]] double accuracy() const { return accuracy_; }
  /// What the applied field adds to each row.
  [[nodiscard]] const Vector& applied() const { return applied_; }
  [[nodiscard]] const Target& target(int row) const { return targets_[row]; }

  /// The rows are the sum of these two.
  [[nodiscard]] const Influence& influence() const { return influence_; }
  [[nodiscard]] const std::vector<Entry>& local() const { return local_; }

  [[nodiscard]] Vector apply(const Vector& state) const;
  /// For each row, the size of its terms, to which its rounding is proportional.
  [[nodiscard]] Vector gross(const Vector& state) const;
  [[nodiscard]] Vector apply_transposed(std::span<const double> weights) const;

  /// Puts another equation in the place of a standard, uncompressed one. `of_state` has the weights
  /// of the part's own entries. Not for concurrent use.
  void replace_row(int part, int row, const Vector& of_state, double applied);

 private:
  [[nodiscard]] std::vector<Scene> collocate();
  void collocate(int part, const Member& member, const Side& side, double value, double beta);

  const Space* space_;
  bool two_face_;
  double accuracy_;
  std::vector<Target> targets_;
  std::vector<Entry> local_;
  Vector applied_;
  /// Last, as making it fills the others.
  Influence influence_;
};

/// The applied field's W' in a part.
[[nodiscard]] Complex applied_slope(const Space& space, int part);

}  // namespace denkai::bem
