#include "client/read/dxf/arc_fit.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <utility>

namespace denkai::client::dxf {
namespace {

/// Of the spline's size: a curve this near to it is the same.
constexpr double exactness = 1e-10;

std::optional<Curve> as_line(const Bezier& span, double tolerance) {
  if (!(distance(span.start(), span.end()) > 0)) return std::nullopt;
  const bool straight = std::ranges::all_of(span.controls, [&](const ControlPoint& control) {
    return distance_to_segment(control.point, span.start(), span.end()) <= tolerance;
  });
  return straight ? std::optional(Curve(span.start(), span.end())) : std::nullopt;
}

/// Two ends, their tangents and a point between fix a conic. The stretch may be that conic.
std::optional<Curve> as_ellipse(const Bezier& span, double from, double to, double tolerance) {
  const Vec2 start = span.at(from);
  const Vec2 end = span.at(to);
  const Vec2 leaving = span.heading(from);
  const Vec2 arriving = span.heading(to);
  const double reach = cross(end - start, arriving) / cross(leaving, arriving);
  if (!(reach > 0)) return std::nullopt;
  const Vec2 apex = start + reach * leaving;
  const Vec2 p = span.at((from + to) / 2);
  // From the point's barycentric coordinates: the cosine of half the sweep.
  const double cosine = std::abs(cross(end - p, start - p)) /
                        (2 * std::sqrt(cross(apex - p, end - p) * cross(start - p, apex - p)));
  if (std::isnan(cosine) || cosine < 0.1 || cosine > 1 - 1e-6) return std::nullopt;

  const double half = std::acos(cosine);
  const double sine = std::sin(half);
  const Vec2 middle = lerp(start, end, 0.5);
  const Vec2 a = cosine / (sine * sine) * (apex - middle);
  const Curve arc = elliptic_arc(middle - cosine * a, a, (end - middle) / sine, -half, 2 * half);
  if (!(norm(stretch_of(arc)) < 1e4)) return std::nullopt;
  constexpr int samples = 12;
  for (int i = 1; i < samples; ++i) {
    if (!(arc.distance_to(span.at(std::lerp(from, to, 1.0 * i / samples))) <= tolerance)) {
      return std::nullopt;
    }
  }
  return with_ends(arc, start, end);
}

/// Empty unless the span is a line or a part of an ellipse.
std::vector<Curve> exact_curves(const Bezier& span, double tolerance) {
  if (const std::optional<Curve> line = as_line(span, tolerance)) return {*line};
  const auto [least, most] = std::ranges::minmax(span.controls, {}, &ControlPoint::weight);
  if (most.weight - least.weight < 1e-12 * most.weight) return {};
  for (const int parts : {1, 2, 4}) {
    std::vector<Curve> arcs;
    for (int i = 0; i < parts; ++i) {
      const auto arc = as_ellipse(span, 1.0 * i / parts, (i + 1.0) / parts, tolerance);
      if (arc) arcs.push_back(*arc);
    }
    if (std::ssize(arcs) == parts) return arcs;
  }
  return {};
}

/// Spans that join smoothly, as one curve whose parameter grows by 1 in each.
class Run {
 public:
  Run(std::span<const Bezier> spans, double deviation) : spans_(spans), deviation_(deviation) {}

  /// Takes the longest biarc that fits, again and again.
  void fit(ArcFit& fit, std::size_t most) const {
    const auto end = static_cast<double>(spans_.size());
    double step = 1;
    Strip whole;
    for (double from = 0; from < end && fit.curves.size() <= most;) {
      double to = farthest(from, step);
      const double halfway = (from + end) / 2;
      if (to < end && to > halfway && fits(from, halfway)) to = halfway;
      to = without_kinks(from, to);
      const std::vector<Curve> curves = candidate(from, to);
      fit.curves.insert(fit.curves.end(), curves.begin(), curves.end());
      if (curves.size() == 2) measure(curves, from, to, fit.misfit, whole);
      step = to - from;
      from = to;
    }
    if (whole.bound > 0) fit.misfit.include({.bias = whole.net / whole.bound});
  }

 private:
  /// Areas between biarcs and the spline: each one's net, and its length times its greatest width.
  struct Strip {
    double net = 0;
    double bound = 0;
  };

  void measure(const std::vector<Curve>& biarc, double from, double to, Misfit& misfit,
               Strip& whole) const {
    const int samples = 32 + static_cast<int>(8 * (to - from));
    Misfit own{.longest = std::max(biarc[0].length(), biarc[1].length())};
    double net = 0;
    for (int i = 1; i < samples; ++i) {
      const auto station = [&](double k) { return std::lerp(from, to, k / samples); };
      const Vec2 p = at(station(i));
      const Curve& arc = biarc[biarc[0].distance_to(p) < biarc[1].distance_to(p) ? 0 : 1];
      const double foot = arc.nearest(p);
      const Vec2 tangent = unit(arc.velocity(foot));
      const double offset = cross(tangent, p - arc.at(foot));
      own.include({std::abs(offset), std::abs(angle_between(tangent, heading(station(i))))});
      net += offset * distance(at(station(i - 0.5)), at(station(i + 0.5)));
    }
    whole.net += std::abs(net);
    whole.bound += own.distance * (biarc[0].length() + biarc[1].length());
    misfit.include(own);
  }

  [[nodiscard]] std::pair<const Bezier&, double> locate(double u) const {
    const std::size_t i = std::min(static_cast<std::size_t>(u), spans_.size() - 1);
    return {spans_[i], u - static_cast<double>(i)};
  }

  [[nodiscard]] Vec2 at(double u) const {
    const auto [span, t] = locate(u);
    return span.at(t);
  }

  [[nodiscard]] Vec2 heading(double u) const {
    const auto [span, t] = locate(u);
    return span.heading(t);
  }

  /// A biarc; or the chord, where the tangents are far from it, as they are across a cusp.
  [[nodiscard]] std::vector<Curve> candidate(double from, double to) const {
    const Vec2 start = at(from);
    const Vec2 end = at(to);
    const Vec2 leaving = heading(from);
    const Vec2 arriving = heading(to);
    const auto follows = [&](Vec2 tangent) { return dot(unit(end - start), unit(tangent)) > 0.5; };
    if (!follows(leaving) || !follows(arriving)) return {Curve(start, end)};
    const auto [first, second] = biarc(start, leaving, end, arriving);
    return {first, second};
  }

  [[nodiscard]] bool fits(double from, double to, double leeway = 1) const {
    const std::vector<Curve> curves = candidate(from, to);
    const int samples = 20 + static_cast<int>(8 * (to - from));
    for (int i = 1; i < samples; ++i) {
      const Vec2 p = at(std::lerp(from, to, 1.0 * i / samples));
      // The margin is for what lies between samples. A chord makes corners, so it must be tiny.
      const auto near = [&](const Curve& curve) {
        return (curves.size() == 1 ? distance(p, curve.start()) : curve.distance_to(p)) <=
               0.9 * leeway * deviation_;
      };
      if (std::ranges::none_of(curves, near)) return false;
    }
    return true;
  }

  /// By an inflection, an arc may be so flat that it becomes its chord, whose ends are corners. A
  /// longer biarc is better than that, even if it is a little farther off.
  [[nodiscard]] double without_kinks(double from, double to) const {
    const auto end = static_cast<double>(spans_.size());
    const auto bends = [&](double start, double stop) {
      return std::ranges::none_of(candidate(start, stop), &Curve::straight);
    };
    if (bends(from, to)) return to;
    for (const double factor : {0.8, 1.2, 0.6, 1.5, 2.0, 3.0}) {
      double other = std::lerp(from, to, factor);
      if (end - other < (to - from) / 2) other = end;
      if (bends(from, other) && fits(from, other, 30)) return other;
    }
    return to;
  }

  /// `step` is a first guess.
  [[nodiscard]] double farthest(double from, double step) const {
    constexpr double least_step = 1e-9;
    const auto end = static_cast<double>(spans_.size());
    double good = from;
    double bad = std::min(from + step, end);
    while (fits(from, bad)) {
      if (bad == end) return end;
      good = bad;
      bad = std::min(from + 2 * (bad - from), end);
    }
    while (bad - good > (good - from) / 32 && bad - from > least_step) {
      const double middle = (good + bad) / 2;
      (fits(from, middle) ? good : bad) = middle;
    }
    return good > from ? good : bad;
  }

  std::span<const Bezier> spans_;
  double deviation_;
};

double size_of(std::span<const Bezier> spans) {
  Box box;
  for (const Bezier& span : spans) {
    for (int i = 0; i <= 4; ++i) box.add(span.at(i / 4.0));
  }
  return box.diagonal();
}

bool runs_backward(const Spline& spline, double size) {
  const Vec2 oblique{0.8763, 0.4818};  // so that symmetry makes no tie
  const double advance = dot(spline.back().end() - spline.front().start(), oblique);
  if (std::abs(advance) > 1e-6 * size) return advance < 0;
  return dot(spline.back().at(0.5) - spline.front().at(0.5), oblique) < 0;
}

bool joins_smoothly(const Bezier& before, const Bezier& after) {
  return std::abs(angle_between(before.heading(1), after.heading(0))) < 1e-6;
}

}  // namespace

void Misfit::include(const Misfit& other) {
  distance = std::max(distance, other.distance);
  angle = std::max(angle, other.angle);
  bias = std::max(bias, other.bias);
  longest = std::max(longest, other.longest);
}

ArcFit fit_arcs(Spline spline, double accuracy, std::size_t most) {
  const double size = size_of(spline);
  std::erase_if(spline, [&](const Bezier& span) {
    return !(size_of({&span, 1}) > exactness * size);
  });
  if (spline.empty()) return {};
  const bool backward = runs_backward(spline, size);
  if (backward) {
    std::ranges::reverse(spline);
    for (Bezier& span : spline) std::ranges::reverse(span.controls);
  }

  // Far from the origin, coordinates have fewer digits to spare.
  const double noise = 1e-14 * norm(spline.front().start());
  ArcFit fit;
  auto unfitted = spline.begin();
  const auto fit_up_to = [&](Spline::iterator end) {
    if (unfitted >= end) return;
    fit.deviation = accuracy * size + noise;
    Run({unfitted, end}, fit.deviation).fit(fit, most);
    unfitted = end;
  };
  for (auto span = spline.begin(); span != spline.end() && fit.curves.size() <= most; ++span) {
    const std::vector<Curve> exact = exact_curves(*span, exactness * size + noise);
    if (!exact.empty() || (span != unfitted && !joins_smoothly(span[-1], *span))) fit_up_to(span);
    if (exact.empty()) continue;
    fit.curves.insert(fit.curves.end(), exact.begin(), exact.end());
    unfitted = span + 1;
  }
  fit_up_to(spline.end());
  fit.deviation = std::max(fit.deviation, fit.misfit.distance / 0.9);

  if (backward) {
    std::ranges::reverse(fit.curves);
    for (Curve& curve : fit.curves) curve = curve.reversed();
  }
  return fit;
}

}  // namespace denkai::client::dxf
