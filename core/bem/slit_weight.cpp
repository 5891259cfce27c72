#include "core/bem/slit_weight.h"

#include <algorithm>

#include "core/bem/backing.h"

namespace denkai::bem {
namespace {

/// Of an element with the domain on its left: the mean of the weight function over it, and the
/// integral of its outward normal derivative.
struct Effects {
  double mean = 0;
  double outflow = 0;
};

/// The slit runs from -a to a on the real axis, and the source sits on top of it at 0. The weight
/// function is -ln|U| / (4 pi), with U = 2 (s - ia) and s^2 = z^2 - a^2.
class Slit {
 public:
  explicit Slit(double reach) : a_(reach) {}

  /// The signs of zero imaginary parts choose the slit's side.
  [[nodiscard]] Effects on(Complex from, Complex to) const {
    const Logarithms change = follow(from, to, 40);
    const Complex rise = to * change.of_u - Complex(0, a_) * change.of_w;
    const double mean = std::log(std::abs(map(from).of_u)) - 1 + (rise / (to - from)).real();
    return {-mean / (4 * pi), -change.of_u.imag() / (4 * pi)};
  }

  /// On the source's own element, with the free term.
  [[nodiscard]] Effects on_source(double half) const {
    const double b = std::min(half, a_);
    const double integral =
        b * std::log(2 * b * b / (a_ + std::sqrt(a_ * a_ - b * b))) - b - a_ * std::asin(b / a_);
    return {-integral / (4 * pi * b), 0.5};
  }

 private:
  struct Logarithms {
    Complex of_u;
    Complex of_w;
  };

  /// U and w = z + s themselves.
  [[nodiscard]] Logarithms map(Complex z) const {
    const Complex s = std::sqrt(z - a_) * std::sqrt(z + a_);
    const Complex top(0, a_);
    return {s.imag() > 0 ? 2.0 * z * z / (s + top) : 2.0 * (s - top), z + s};
  }

  /// In steps so short that neither argument can skip a turn.
  [[nodiscard]] Logarithms follow(Complex from, Complex to, int depth) const {
    const bool on_axis = from.imag() == 0 && to.imag() == 0;
    if (depth > 0 && !on_axis && std::abs(std::arg(to * std::conj(from))) > 0.5) {
      const Logarithms first = follow(from, (from + to) / 2.0, depth - 1);
      const Logarithms second = follow((from + to) / 2.0, to, depth - 1);
      return {first.of_u + second.of_u, first.of_w + second.of_w};
    }
    const Logarithms start = map(from);
    const Logarithms end = map(to);
    return {std::log(end.of_u / start.of_u), std::log(end.of_w / start.of_w)};
  }

  double a_;
};

/// No part of the slit may lie in the electrolyte, and a longer one is more accurate. So it reaches
/// to the nearer end of a straight face.
double slit_reach(const Space& space, const Side& source) {
  const Panel& panel = space.panels()[source.panel];
  const double radius = space.arc(source.panel).radius();
  if (!space.device().curve(source.face).straight()) return radius;
  return 2 * radius * std::abs(panel.at(0).offset) / panel.width();
}

Vector slit_row(const Space& space, const Side& source) {
  const int part = space.boundary().part_of(source.face);
  const Arc& own = space.arc(source.panel);
  const double size = space.device().size;
  const Complex turn = source.sign() * std::conj(own.half()) / (own.radius() * size);
  const Slit slit(slit_reach(space, source) / size);
  const bool straight = space.device().curve(source.face).straight();

  Vector row(space.state_size());
  row[space.constant(part)] = 0.5;
  for (const Member& member : space.members(part)) {
    const Complex from = (space.arc(member.panel).end(0) - own.center()) * turn;
    const Complex to = (space.arc(member.panel).end(1) - own.center()) * turn;
    const bool in_line =
        member.panel == source.panel ||
        (straight && space.panels()[member.panel].edge == geometry::edge_of(source.face));
    Effects effects = in_line ? Effects{} : slit.on(from, to);
    for (const int which : {0, 1}) {
      const Side side = space.side(member, which);
      if (side.first < 0) continue;
      if (side.first == source.first) {
        effects = slit.on_source(own.radius() / size);
        effects.outflow *= side.sign();
      } else if (in_line) {
        const double zero = side.face == source.face ? 0.0 : -0.0;
        effects = slit.on({from.real(), zero}, {to.real(), zero});
      }
      row[space.flux(side.first)] = effects.mean;
      row[side.first] = -side.sign() * effects.outflow;
    }
  }
  return row;
}

}  // namespace

std::vector<Side> plate_sides(const Space& space) {
  std::vector<Backing> backings;
  backings.reserve(space.part_count());
  for (int part = 0; part < space.part_count(); ++part) backings.emplace_back(space, part);
  std::vector<Side> sides;
  for (const Side& side : space.sides()) {
    const int part = space.boundary().part_of(side.face);
    if (space.boundary().part_of(geometry::twin_of(side.face)) == part ||
        backings[part].lies_behind(side.panel, 2.01 * space.arc(side.panel).radius())) {
      sides.push_back(side);
    }
  }
  return sides;
}

void weigh_by_slits(const std::vector<Side>& sides, Layers& layers, const Crew& crew) {
  const Space& space = layers.space();
  for (const Side& side : sides) {
    crew.check();
    // From afar, the weight is that of half a source at the slit's reach in front of the face.
    const Arc& arc = space.arc(side.panel);
    const Complex image =
        arc.center().point() +
        Complex(0, side.sign() * slit_reach(space, side) / arc.radius()) * arc.half();
    const int part = space.boundary().part_of(side.face);
    layers.replace_row(part, side.first, slit_row(space, side),
                       (applied_slope(space, part) * image).real() / 2);
  }
}

}  // namespace denkai::bem
