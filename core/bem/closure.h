#pragma once

#include <vector>

#include "core/bem/layers.h"
#include "core/bem/sources.h"
#include "core/hmatrix/schwarz.h"
#include "core/method/electrodes.h"
#include "core/model/gauge.h"

namespace denkai::bem {

/// An entry of a sparse vector.
struct Term {
  int index = 0;
  double weight = 0;
};
using Terms = std::vector<Term>;

/// The materials, and which potentials are given.
struct Setting {
  /// For each part.
  Vector coefficients;
  model::Gauge gauge;
};

/// The states that meet the conditions: one particular state, plus any mix of directions. There is
/// a direction for each node, free constant and floating conductor, in that order. On a sheet, one
/// of a pair of directions makes no layer, and has the number of the only equation that feels it.
class Closure {
 public:
  /// `lines` has one for each node of a polarised side, in order; here only their slopes count. The
  /// layers and the setting must outlive it.
  Closure(const Layers& layers, const Setting& setting, const method::Tangents& lines);

  /// As columns.
  [[nodiscard]] const linalg::SparseMatrix& directions() const { return directions_; }
  /// For each direction.
  [[nodiscard]] std::vector<hmatrix::Site> sites() const;
  /// The direction in which a condition's potential rises by 1 V. Empty where that is given.
  [[nodiscard]] const Terms& rise(int condition) const { return rises_[condition]; }

  /// `lines` must have the same slopes.
  [[nodiscard]] Vector particular(const Sources& sources, const method::Tangents& lines) const;
  /// The mix of directions that comes nearest to a change of state.
  [[nodiscard]] Vector nearest_mix(const Vector& change) const;

 private:
  [[nodiscard]] double k(int face) const {
    return setting_->coefficients[space_->boundary().part_of(face)];
  }
  [[nodiscard]] bool joined(const Member& whole) const;
  [[nodiscard]] bool alike(const Side& left, const Side& right) const;
  /// The flux that a node's line gives up for each volt that its potential rises.
  [[nodiscard]] double stiffness(const Side& side, int j, const method::Tangents& lines) const;
  void add_joined(const Side& left, const Side& right);
  void add_sheet(const Side& left, const Side& right);
  void add_alone(const Side& side, const method::Tangents& lines);
  void add_direction(int number, const Terms& terms);
  void add_rise(int face, Term term);

  const Layers* layers_;
  const Space* space_;
  const Setting* setting_;
  /// For each node on a polarised side, its line.
  std::vector<int> line_numbers_;
  /// Of the directions, while they are gathered.
  std::vector<Entry> entries_;
  linalg::SparseMatrix directions_;
  /// For each node, its direction's amount in a smooth solution.
  Vector shapes_;
  /// For each direction after the nodes', the constant or voltage that it raises by one.
  std::vector<int> raised_;
  std::vector<Terms> rises_;
};

}  // namespace denkai::bem
