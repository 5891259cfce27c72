#pragma once

#include "core/fem3d/space.h"
#include "core/fem3d/windings.h"

namespace denkai::fem3d {

/// A potential, and the coils' currents that go with it: one for each, or none.
struct State {
  Vector u;
  Vector currents;
  /// It is the job's own, and so goes on to the applied field far away.
  bool is_primal = false;
};

/// The flux density at a field, and its derivative there.
struct Response {
  Vec3 flux;
  Mat3 slope;
};

[[nodiscard]] Response respond(const model3d::Medium& medium, Vec3 field);

/// The integral of the field over the flux density, from no field.
[[nodiscard]] double energy_density(const model3d::Medium& medium, Vec3 field);

/// A space, with the source field on it.
struct Domain {
  explicit Domain(Mesh mesh) : space(std::move(mesh)), windings(space.mesh()) {}
  Domain(const Domain&) = delete;
  Domain& operator=(const Domain&) = delete;

  Space space;
  Windings windings;

  [[nodiscard]] const Mesh& mesh() const { return space.mesh(); }
  [[nodiscard]] const Basis& basis() const { return space.basis(); }
  [[nodiscard]] const model3d::Model& model() const { return space.model(); }
  [[nodiscard]] const model3d::Medium& medium(int element) const {
    return model().assembly.media[mesh().elements[element].region];
  }

  /// Over a rule that is fit for the source field in an element.
  template <class Visit>
  void for_each_spot(int element, const Visit& visit) const {
    const Shape shape = mesh().shape(element);
    const std::vector<Seams::Piece>& pieces = windings.seams(element).pieces;
    if (pieces.empty()) shape.for_each_spot(whole_rule(element), visit);
    for (const Seams::Piece& piece : pieces) shape.for_each_spot(rule_on(basis(), piece), visit);
  }
  [[nodiscard]] int count_spots(int element) const {
    const int pieces = static_cast<int>(windings.seams(element).pieces.size());
    return pieces == 0 ? whole_rule(element).size() : pieces * basis().volume_rule().size();
  }

 private:
  [[nodiscard]] const Table& whole_rule(int element) const {
    return windings.carry(element) ? basis().fine_rule() : basis().volume_rule();
  }
};

/// A state within one element.
class Local {
 public:
  /// Both must outlive it. The potential may be empty.
  Local(const Domain& domain, int element, const State& state);

  /// Those of the potential, less the cut of any winding's window.
  [[nodiscard]] const Vector& coefficients() const { return coefficients_; }
  [[nodiscard]] double potential(const Spot& spot) const { return spot.value(coefficients_); }
  /// E or H.
  [[nodiscard]] Vec3 field(const Spot& spot) const {
    return source(spot).field - spot.gradient(coefficients_);
  }
  [[nodiscard]] Windings::Source source(const Spot& spot) const {
    return carries_ ? domain_.windings.within(element_, spot.position, state_.currents)
                    : Windings::Source{};
  }

 private:
  const Domain& domain_;
  const State& state_;
  int element_;
  bool carries_;
  Vector coefficients_;
};

}  // namespace denkai::fem3d
