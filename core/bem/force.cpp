#include "core/bem/force.h"

#include "core/bem/trace.h"

// By Blasius's formula, the conjugate of the force on a body is k / 2i times the integral of W'^2
// round it. A component of the force, or the torque, is the real part of that with a lever inside
// the integral.
namespace denkai::bem {
namespace {

constexpr std::size_t most_uncompressed_poles = 300;

struct Lever {
  Complex constant;
  /// Times the position from the user's origin.
  Complex spin;

  [[nodiscard]] Complex at(const Space& space, const Place& y) const {
    return constant + spin * (y.point() + as_complex(space.device().origin));
  }
};

/// A point source and vortex: W' = -strength / (2 pi (z - place)).
struct Pole {
  Place place;
  /// The strength, as a sum over the state.
  std::vector<std::pair<int, Complex>> terms;
};

/// Stand for a side's layers, as seen from a distance.
void add_poles(const Space& space, const Side& side, std::vector<Pole>& poles) {
  const Arc& arc = space.arc(side.panel);
  const Basis& basis = side.basis();
  const auto add = [&](const Place& place, const Series& weights, double factor) {
    Pole& pole = poles.emplace_back(Pole{place, {}});
    for (int i = 0; i < side.points; ++i) {
      pole.terms.emplace_back(side.first + i, Complex(0, side.sign() * factor * weights[i]));
    }
  };
  for (int j = 0; j < side.points; ++j) {
    add(arc.at(basis.node(j)), basis.slopes(basis.node(j)), -basis.weight(j));
    poles.back().terms.emplace_back(space.flux(side.first + j), 1);
  }
  add(arc.end(0), basis.values(-1), -1);
  add(arc.end(1), basis.values(1), 1);
}

class Integrator {
 public:
  Integrator(const Level& level, const model::Force& force, const Crew& crew)
      : space_(level.space()),
        setting_(level.setting()),
        state_(space_.levelled(level.state())),
        force_(force),
        faces_(stressed_faces(force)),
        crew_(crew),
        levers_(force.torque ? std::vector<Lever>{{0, {0, 1}}}
                             : std::vector<Lever>{{1, 0}, {{0, 1}, 0}}),
        results_(levers_.size(), Functional(space_)) {}

  std::vector<Functional> run() && {
    const std::vector<bool> touching = space_.boundary().contacts(faces_);
    for (const Side& side : space_.sides()) {
      if (faces_[side.face] && touching[space_.boundary().part_of(side.face)]) add_stress(side);
    }
    for (int part = 0; part < space_.part_count(); ++part) {
      if (!touching[part]) add_interaction(part);
    }
    return std::move(results_);
  }

 private:
  /// The stress on a lining pulls the wall one way, and so the body the other.
  [[nodiscard]] double weight(int face) const {
    return (force_.lining[face] ? -1 : 1) * space_.device().depth *
           setting_.coefficients[space_.boundary().part_of(face)];
  }

  void add_stress(const Side& side) {
    const Arc& arc = space_.arc(side.panel);
    for (int j = 0; j < side.points; ++j) {
      const Foot foot{side, side.basis().node(j)};
      const Complex slope = slope_at(space_, foot, state_);
      const Complex step =
          Complex(0, side.sign() * weight(side.face) * side.basis().weight(j) / 2) *
          arc.velocity(foot.t);
      for (std::size_t c = 0; c < levers_.size(); ++c) {
        const Complex factor = levers_[c].at(space_, arc.at(foot.t)) * step * slope;
        results_[c].value += (factor * slope).real();
        results_[c].feel_slope(space_, foot, 2.0 * factor);
      }
    }
  }

  /// Round a body that stands free, the integral is a sum of residues: the body's own sources in
  /// the field of all the others (Lagally). That holds at sharp edges too, where the stress has no
  /// integral.
  void add_interaction(int part) {
    std::vector<Pole> poles;
    std::vector<Member> others;
    double factor = 0;
    for (const Member& member : space_.members(part)) {
      for (const int which : {0, 1}) {
        const Side side = space_.side(member, which);
        if (side.first >= 0 && faces_[side.face]) {
          add_poles(space_, side, poles);
          factor = -weight(side.face);
        } else if (side.first >= 0 && (others.empty() || others.back().panel != member.panel)) {
          others.push_back(member);
        }
      }
    }
    if (poles.empty()) return;

    // Each pole reads the real and the imaginary part of W'.
    std::array scenes{Scene{std::move(others), {}}};
    for (const Pole& pole : poles) {
      scenes[0].targets.push_back({Target{pole.place, 0, 1}, Target{pole.place, 0, {0, -1}}});
    }
    // At its finest, compression errs no more than rounding is taken to.
    const bool large = poles.size() > most_uncompressed_poles;
    const Influence influence(space_, scenes, large ? finest_accuracy : uncompressed, crew_);
    const Vector readings = influence.readings(state_);
    for (std::size_t c = 0; c < levers_.size(); ++c) {
      Vector weights;
      for (std::size_t i = 0; i < poles.size(); ++i) {
        const Complex slope =
            Complex(readings[2 * i], readings[2 * i + 1]) + applied_slope(space_, part);
        const Complex lever = factor * levers_[c].at(space_, poles[i].place);
        Complex strength;
        for (const auto& [index, share] : poles[i].terms) {
          strength += share * state_[index];
          results_[c].gross += std::abs(lever * share * slope * state_[index]);
          results_[c].derivative[index] += (lever * share * slope).real();
        }
        results_[c].value += (lever * strength * slope).real();
        weights.push_back((lever * strength).real());
        weights.push_back(-(lever * strength).imag());
      }
      influence.add_derivative(weights, results_[c].derivative);
    }
  }

  const Space& space_;
  const Setting& setting_;
  Vector state_;
  const model::Force& force_;
  std::vector<bool> faces_;
  const Crew& crew_;
  std::vector<Lever> levers_;
  std::vector<Functional> results_;
};

}  // namespace

std::vector<Functional> force_functionals(const Level& level, const model::Force& force,
                                          const Crew& crew) {
  return Integrator(level, force, crew).run();
}

}  // namespace denkai::bem
