#include "core/model/magnetization.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/constants.h"
#include "core/linalg/kernel.h"
#include "core/linalg/legendre.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

constexpr int max_points = 20'000;
constexpr double max_permeability = 1e8;

/// The spline between two knots.
struct Span {
  double low_b;
  double low_h;
  double width;
  double rise;
  double low_slope;
  double high_slope;

  [[nodiscard, gnu::always_inline]] Magnetization::Reluctivity at(double b) const {
    const double per_width = 1 / width;
    const double chord = rise * per_width;
    const double t = (b - low_b) * per_width;
    const double s = 1 - t;
    const double gain = chord / (chord + (low_slope + high_slope - 2 * chord) * t * s);
    const double mean_slope = gain * (chord * t + low_slope * s);
    // The first span starts at the origin, where the secant is the slope.
    const double divisor = b + (low_b == 0 ? 1 : 0);
    return {(low_h + (divisor - low_b) * mean_slope) / divisor,
            gain * gain * (high_slope * t * t + 2 * chord * t * s + low_slope * s * s)};
  }
};

/// Spans with an array for each number.
struct Spans {
  static constexpr std::size_t count = 64;
  std::array<double, count> low_b, low_h, width, rise, low_slope, high_slope;
};

DENKAI_KERNEL void read_off(const Spans& spans, std::span<const double> b, double* secants,
                            double* tangents) {
#pragma omp simd
  for (std::size_t i = 0; i < b.size(); ++i) {
    const Magnetization::Reluctivity there =
        Span{spans.low_b[i], spans.low_h[i],     spans.width[i],
             spans.rise[i],  spans.low_slope[i], spans.high_slope[i]}
            .at(b[i]);
    secants[i] = there.secant;
    tangents[i] = there.tangent;
  }
}

}  // namespace

Magnetization::Magnetization(const std::vector<Point>& points) : measured_(points.back().b) {
  for (const Point& point : points) knots_.push_back({point});
  find_slopes();
  const int last = static_cast<int>(knots_.size()) - 1;
  for (int i = 0; i < last; ++i) {
    const auto field = [&](double b) { return b * within(i, b).secant; };
    knots_[i + 1].energy =
        knots_[i].energy + linalg::integrate(field, knots_[i].b, knots_[i + 1].b);
  }
  const int slots = 4 * last;
  for (int slot = 0, i = 0; slot <= slots + 1; ++slot) {
    while (i + 1 < last && knots_[i + 1].b <= knots_.back().b * slot / slots) ++i;
    index_.push_back(i);
  }
}

/// Each knot's condition of continuous curvature is a quadratic in its slope, and sweeps over them
/// converge. At both ends the curve goes on as its own image, with no curvature.
void Magnetization::find_slopes() {
  const int last = static_cast<int>(knots_.size()) - 1;
  const auto width = [&](int i) { return knots_[i + 1].b - knots_[i].b; };
  const auto chord = [&](int i) { return (knots_[i + 1].h - knots_[i].h) / width(i); };
  for (int i = 0; i <= last; ++i) knots_[i].slope = chord(std::min(i, last - 1));
  bool moved = true;
  for (int sweep = 0; sweep < 100 && std::exchange(moved, false); ++sweep) {
    for (int i = 0; i <= last; ++i) {
      double square = 0;
      double linear = 0;
      double constant = 0;
      for (const int other : {i - 1, i + 1}) {
        if (other < 0 || other > last) continue;
        const int between = std::min(i, other);
        square += 1 / (width(between) * chord(between));
        linear += (knots_[other].slope / chord(between) - 1) / width(between);
        constant += chord(between) / width(between);
      }
      const double root = std::sqrt(linear * linear + 4 * square * constant);
      const double slope =
          linear > 0 ? 2 * constant / (root + linear) : (root - linear) / (2 * square);
      if (std::abs(std::exchange(knots_[i].slope, slope) - slope) > 1e-14 * slope) moved = true;
    }
  }
}

int Magnetization::interval(double b) const {
  const auto slots = static_cast<double>(index_.size() - 2);
  const auto slot = static_cast<std::size_t>(b / knots_.back().b * slots);
  // Bisection with no branch on the data, which a processor could not foresee.
  int low = index_[slot];
  for (int count = index_[slot + 1] - low + 1; count > 2; count -= count / 2)
    low += knots_[low + count / 2].b <= b ? count / 2 : 0;
  return low + static_cast<int>(knots_[low + 1].b <= b);
}

Magnetization::Reluctivity Magnetization::within(int i, double b) const {
  const Knot& low = knots_[i];
  const Knot& high = knots_[i + 1];
  return Span{low.b, low.h, high.b - low.b, high.h - low.h, low.slope, high.slope}.at(b);
}

Magnetization::Reluctivity Magnetization::at(double b) const {
  const Knot& end = knots_.back();
  if (b < end.b) return within(interval(b), b);
  return {end.h / b + (1 - end.b / b) / mu0, 1 / mu0};
}

void Magnetization::at(std::span<const double> b, std::span<double> secants,
                       std::span<double> tangents) const {
  const Knot& end = knots_.back();
  for (std::size_t first = 0; first < b.size(); first += Spans::count) {
    const std::span<const double> some = b.subspan(first, std::min(Spans::count, b.size() - first));
    Spans spans;
    int k = 0;
    for (std::size_t i = 0; i < some.size(); ++i) {
      // Past the table lies a straight span, as long as is needed.
      const bool inside = some[i] < end.b;
      if (inside) k = interval(some[i]);
      const Knot& low = inside ? knots_[k] : end;
      spans.low_b[i] = low.b;
      spans.low_h[i] = low.h;
      spans.width[i] = inside ? knots_[k + 1].b - low.b : some[i];
      spans.rise[i] = inside ? knots_[k + 1].h - low.h : some[i] / mu0;
      spans.low_slope[i] = inside ? low.slope : 1 / mu0;
      spans.high_slope[i] = inside ? knots_[k + 1].slope : 1 / mu0;
    }
    read_off(spans, some, &secants[first], &tangents[first]);
  }
}

double Magnetization::flux_density(double h) const {
  if (h >= knots_.back().h) return knots_.back().b + mu0 * (h - knots_.back().h);
  const auto high = std::ranges::upper_bound(knots_, h, {}, &Knot::h);
  const Knot& low = *std::prev(high);
  const double chord = (high->h - low.h) / (high->b - low.b);
  // The spline's equation is a quadratic in t / (1 - t).
  const double below = h - low.h;
  const double above = high->h - h;
  const double half = (low.slope * above - high->slope * below) / (2 * chord);
  const double root = std::sqrt(half * half + above * below);
  const double odds = half > 0 ? below / (root + half) : (root - half) / above;
  return std::lerp(low.b, high->b, odds / (1 + odds));
}

double Magnetization::energy_over_square(double b) const {
  const Knot& end = knots_.back();
  if (!(b < end.b)) {
    const double beyond = 1 - end.b / b;
    return (end.energy / b + end.h * beyond) / b + beyond * beyond / (2 * mu0);
  }
  if (b < 1e-16 * knots_[1].b) return knots_[0].slope / 2;
  const int i = interval(b);
  const auto field = [&](double at) { return at * within(i, at).secant; };
  return (knots_[i].energy + linalg::integrate(field, knots_[i].b, b)) / (b * b);
}

double Magnetization::least_reluctivity() const {
  double least = knots_[0].slope;
  for (std::size_t i = 1; i < knots_.size(); ++i)
    least = std::min(least, knots_[i].h / knots_[i].b);
  return least;
}

Magnetization Magnetization::effective() const {
  std::vector<double> amplitudes;
  for (double b = measured_ / 4096; b < 4096 * measured_;) {
    amplitudes.push_back(b);
    b += std::min(b / 8, b < 1.5 * measured_ ? measured_ / 200 : b);
  }
  std::vector<Point> points{{}};
  for (const double b : amplitudes) {
    const auto weighted = [&](double angle) {
      const double sine = std::sin(angle);
      return sine * sine * at(b * sine).secant;
    };
    const double kink = std::asin(std::min(measured_ / b, 1.0));
    const double h = 4 / pi * b *
                     (linalg::integrate(weighted, 0, kink, 1e-10) +
                      linalg::integrate(weighted, kink, pi / 2, 1e-10));
    if (h > points.back().h) points.push_back({b, h});
  }
  Magnetization curve(points);
  curve.measured_ = measured_;
  return curve;
}

Magnetization make_magnetization(const v1::Material& given, const Path& path) {
  const int count = given.bh_size();
  path.limit(count, max_points, "points");
  const bool descending = given.bh(0).h() > given.bh(count - 1).h();
  std::vector<Magnetization::Point> points{{}};
  for (int i = 0; i < count; ++i) {
    const int row = descending ? count - 1 - i : i;
    const Path here = path[row];
    const Magnetization::Point point{(here / "b").amount(given.bh(row).b()),
                                     (here / "h").amount(given.bh(row).h())};
    if (i == 0 && point.b == 0 && point.h == 0) continue;
    if (point.b <= points.back().b || point.h <= points.back().h) {
      here.refuse(
          Reason::invalid_value,
          fmt::format(
              "B and H must both rise {}, but {:g} A/m, {:g} T follows {:g} A/m, {:g} T{}",
              i == 0 ? "from the origin" : "from point to point", point.h, point.b, points.back().h,
              points.back().b,
              i == 0 ? R"(. Give the first magnetisation curve, and a magnet's "remanence" apart)"
                     : ""));
    }
    if (point.b > max_permeability * mu0 * point.h) {
      here.refuse(
          Reason::invalid_value,
          fmt::format("{:g} T at {:g} A/m is a relative permeability above {:g}. Each point is "
                      "H in A/m, then B in T",
                      point.b, point.h, max_permeability));
    }
    points.push_back(point);
  }
  if (points.size() < 2)
    path.refuse(Reason::invalid_value, "\"bh\" needs a point besides the origin");
  return Magnetization(points);
}

}  // namespace denkai::model
