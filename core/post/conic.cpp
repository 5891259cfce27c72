#include "core/post/conic.h"

#include <limits>
#include <optional>
#include <tuple>
#include <utility>

namespace denkai::post {
namespace {

double bernstein_middle(double start, double middle, double end) {
  return 2 * middle - (start + end) / 2;
}

/// f(p) = p . S p + linear . p + constant, scaled so that its largest nodal value is 1.
struct Polynomial {
  geometry::Tensor s;
  Vec2 linear;
  double constant = 0;

  explicit Polynomial(const QuadraticValues& values) {
    double largest = std::numeric_limits<double>::min();
    for (int k = 0; k < 3; ++k) {
      largest = std::max({largest, std::abs(values.corners[k]), std::abs(values.middles[k])});
    }
    const auto [a, b, c] = values.corners;
    const auto [ab, bc, ca] = values.middles;
    s = (2 / largest) * geometry::Tensor{a + b - 2 * ab, a + bc - ab - ca, a + c - 2 * ca};
    linear = Vec2{4 * ab - 3 * a - b, 4 * ca - 3 * a - c} / largest;
    constant = a / largest;
  }

  [[nodiscard]] double form(Vec2 d) const { return dot(d, s * d); }
  [[nodiscard]] double at(Vec2 p) const { return form(p) + dot(linear, p) + constant; }
  [[nodiscard]] Vec2 gradient(Vec2 p) const { return 2 * (s * p) + linear; }
};

/// Something met at the fraction t of the way along a segment.
struct Event {
  enum Kind { fall, rise, cut };
  double t = 0;
  Kind kind = fall;
};

/// The changes of sign of a quadratic on a segment, in order. Their number is the same, to the
/// last bit, whichever end is the start.
std::vector<Event> sign_changes(double start, double middle, double end) {
  const double control = bernstein_middle(start, middle, end);
  const double discriminant = control * control - start * end;
  const auto root = [&](Event::Kind kind) {
    const double sign = kind == Event::rise ? 1 : -1;
    const double lead = control - start;
    const double radical = sign * std::sqrt(discriminant);
    const double t =
        sign * lead > 0 ? -start / (lead + radical) : (radical - lead) / (end - control - lead);
    return Event{std::clamp(t, 0.0, 1.0), kind};
  };
  const bool negative = start < 0;
  const Event::Kind away = negative ? Event::rise : Event::fall;
  if (negative != (end < 0)) return {root(away)};
  const bool returns =
      negative ? control > 0 && discriminant >= 0 : control < 0 && discriminant > 0;
  if (!returns) return {};
  const Event first = root(away);
  Event second = root(negative ? Event::fall : Event::rise);
  second.t = std::max(second.t, first.t);
  return {first, second};
}

ConicArc arc_between(const Polynomial& f, Vec2 from, Vec2 to) {
  const Vec2 chord = to - from;
  // Along an asymptote the conjugate direction is the chord's own, and its sign is only rounding.
  constexpr double straight = 1e-13;
  if (std::abs(f.form(chord)) <= straight) return {from, to};
  const Vec2 conjugate = left_of(f.s * chord);
  return {.from = from,
          .to = to,
          .conjugate = conjugate,
          .along = f.form(chord),
          .slope = dot(conjugate, f.gradient(lerp(from, to, 0.5))),
          .across = f.form(conjugate)};
}

/// Cuts the triangle where f is stationary along one direction. In each half f is then
/// monotone in that direction, so the arcs lie one above another, and their order pairs their ends.
/// That covers every way in which a conic can cross a triangle.
class Tracer {
 public:
  explicit Tracer(const QuadraticValues& values) : f_(values) {
    for (int k = 1; k < 3; ++k) {
      const Vec2 side = reference_corners[next(k)] - reference_corners[k];
      if (std::abs(f_.form(side)) > std::abs(f_.form(direction_))) direction_ = side;
    }
    // A contour that is all but straight could run along that side, and then has no order across
    // it.
    if (100 * std::abs(f_.form(direction_)) < norm(f_.linear)) direction_ = f_.linear;
    cross_outline(values);
    if (cut_ends_[0]) cross_cut();
    for (Half& half : halves_) {
      const auto height = [&](const Crossing& c) { return cross(direction_, c.point); };
      std::ranges::sort(half.starts, {}, height);
      std::ranges::sort(half.ends, {}, height);
    }
  }

  [[nodiscard]] std::vector<Strand> strands() const {
    std::vector<Strand> strands;
    std::array<bool, gate_count> passed{};
    for (int gate = 0; gate < gate_count; ++gate) {
      if (passed[gate]) continue;
      Strand strand;
      int at = gate;
      do {
        passed[at] = true;
        at = follow(at, strand.arcs);
      } while (at >= 3 && at != gate);
      if (strand.arcs.empty()) continue;
      if (gate < 3) std::tie(strand.entry, strand.exit) = std::pair(gate, at);
      strands.push_back(std::move(strand));
    }
    return strands;
  }

 private:
  /// The three sides, and the cut's two possible crossings.
  static constexpr int gate_count = 5;

  struct Crossing {
    Vec2 point;
    int gate = 0;
  };

  struct Half {
    std::vector<Crossing> starts;
    std::vector<Crossing> ends;

    /// The kind is as seen on the way counter-clockwise around this half.
    void add(Event::Kind kind, const Crossing& crossing) {
      (kind == Event::fall ? starts : ends).push_back(crossing);
    }
  };

  struct CutEnd {
    Vec2 point;
    bool negative = false;
  };

  [[nodiscard]] double slope(Vec2 p) const { return dot(direction_, f_.gradient(p)); }

  void cross_outline(const QuadraticValues& values) {
    std::array<double, 3> slopes{};
    std::ranges::transform(reference_corners, slopes.begin(), [&](Vec2 p) { return slope(p); });
    int half = slopes[0] < 0 ? 0 : 1;
    bool negative = values.corners[0] < 0;
    for (int k = 0; k < 3; ++k) {
      std::vector<Event> events =
          sign_changes(values.corners[k], values.middles[k], values.corners[next(k)]);
      if ((slopes[k] < 0) != (slopes[next(k)] < 0)) {
        const double t = slopes[k] / (slopes[k] - slopes[next(k)]);
        events.insert(std::ranges::upper_bound(events, t, {}, &Event::t), {t, Event::cut});
      }
      for (const auto [t, kind] : events) {
        const Vec2 point = on_reference_side(k, t);
        if (kind == Event::cut) {
          cut_ends_[std::exchange(half, 1 - half)] = {point, negative};
        } else {
          halves_[half].add(kind, {point, k});
          negative = !negative;
        }
      }
    }
  }

  void cross_cut() {
    // The signs come from the crossings that were passed, since evaluating could contradict those.
    const auto value = [&](const CutEnd& end) {
      return end.negative ? std::min(f_.at(end.point), -std::numeric_limits<double>::min())
                          : std::max(f_.at(end.point), 0.0);
    };
    const Vec2 from = cut_ends_[0]->point;
    const Vec2 to = cut_ends_[1]->point;
    int gate = 3;
    for (const auto [t, kind] :
         sign_changes(value(*cut_ends_[0]), f_.at(lerp(from, to, 0.5)), value(*cut_ends_[1]))) {
      const Crossing crossing{lerp(from, to, t), gate++};
      halves_[0].add(kind, crossing);
      halves_[1].add(kind == Event::fall ? Event::rise : Event::fall, crossing);
    }
  }

  /// Appends the arcs from a gate to the next, and returns that; -1 if none starts there.
  int follow(int gate, std::vector<ConicArc>& arcs) const {
    for (int half = 0; half < 2; ++half) {
      const auto& [starts, ends] = halves_[half];
      const auto start = std::ranges::find(starts, gate, &Crossing::gate);
      if (start == starts.end()) continue;
      const Crossing& end = ends[start - starts.begin()];
      join(start->point, end.point, half, arcs);
      return end.gate;
    }
    return -1;
  }

  void join(Vec2 from, Vec2 to, int half, std::vector<ConicArc>& arcs) const {
    const ConicArc whole = arc_between(f_, from, to);
    const bool over_a_quarter_ellipse = whole.along * whole.across > whole.slope * whole.slope;
    if (!over_a_quarter_ellipse) return arcs.push_back(whole);

    // The chord of a half ellipse does not tell which half, but the side of the cut does.
    const Vec2 middle = lerp(from, to, 0.5);
    const double rate = slope(middle);
    const double bend = f_.form(direction_);
    const double radical = std::sqrt(std::max(rate * rate + bend * whole.along, 0.0));
    const Vec2 apex = middle + ((half == 0 ? -radical : radical) - rate) / (2 * bend) * direction_;
    arcs.push_back(arc_between(f_, from, apex));
    arcs.push_back(arc_between(f_, apex, to));
  }

  Polynomial f_;
  /// That of the side along which f bends most, or of the gradient if it hardly bends.
  Vec2 direction_{1, 0};
  /// Where f falls along the direction, and where it does not.
  std::array<Half, 2> halves_;
  /// Where the outline leaves each half.
  std::array<std::optional<CutEnd>, 2> cut_ends_;
};

}  // namespace

double QuadraticValues::at(Vec2 reference) const {
  const std::array zeta{1 - reference.x - reference.y, reference.x, reference.y};
  double sum = 0;
  for (int k = 0; k < 3; ++k) {
    sum += zeta[k] * (corners[k] * (2 * zeta[k] - 1) + 4 * middles[k] * zeta[next(k)]);
  }
  return sum;
}

std::array<double, 2> QuadraticValues::bounds() const {
  double low = corners[0];
  double high = corners[0];
  for (int k = 0; k < 3; ++k) {
    const double control = bernstein_middle(corners[k], middles[k], corners[next(k)]);
    low = std::min({low, corners[k], control});
    high = std::max({high, corners[k], control});
  }
  return {low, high};
}

Vec2 ConicArc::at(double t) const {
  const Vec2 on_chord = lerp(from, to, t);
  const double value = t * (t - 1) * along;
  if (value == 0) return on_chord;
  const double discriminant = slope * slope - 4 * across * value;
  double offset = 0;
  if (discriminant > 0) {
    offset = -2 * value / (slope + std::copysign(std::sqrt(discriminant), slope));
  } else if (across != 0) {
    offset = -slope / (2 * across);  // where a pair of lines cross
  }
  // Rounding can push the tip of a very thin conic out of the triangle.
  return on_chord + first_exit(on_chord, offset * conjugate).fraction * offset * conjugate;
}

std::vector<Strand> zero_strands(const QuadraticValues& values) {
  const auto [low, high] = values.bounds();
  if (low >= 0 || high < 0) return {};
  return Tracer(values).strands();
}

}  // namespace denkai::post
