#include "core/model/boundary_value.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "core/geometry/bisection.h"
#include "core/linalg/legendre.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

using geometry::Curve;

constexpr int survey_points = 4096;
constexpr int panel_points = 16;
constexpr int max_panels = 400;
constexpr int max_marks = 2000;

}  // namespace

BoundaryValue::BoundaryValue(const v1::BoundaryValue& given, const Path& path,
                             const Constants& parameters, const Setup& device)
    : origin_(device.center()), unit_(device.unit), margin_(4 * device.resolution()) {
  path.require(given.kind_case() != v1::BoundaryValue::KIND_NOT_SET);
  if (given.has_constant()) {
    *this = BoundaryValue(path.amount(given.constant()));
    return;
  }
  const v1::Expression& source = given.expression();
  if (source.has_scale()) factor_ = (path / "expression.scale").amount(source.scale());
  std::vector<std::string> variables =
      device.axisymmetric ? std::vector<std::string>{"r", "z"} : std::vector<std::string>{"x", "y"};
  if (device.dimensions == 3) variables.emplace_back("z");
  try {
    expression_.emplace(source.text(), parameters, variables);
  } catch (const ExpressionError& error) {
    (path / "expression").refuse(Reason::invalid_expression, error.what());
  }
  if (!expression_->uses(0) && !expression_->uses(1) && !expression_->uses(2)) {
    *this = BoundaryValue(path.amount(at(Vec3{})));
  }
}

std::array<double, 2> BoundaryValue::coordinates(Vec2 p) const {
  return {(p.x + origin_.x) / unit_, (p.y + origin_.y) / unit_};
}

double BoundaryValue::at(Vec3 p) const {
  if (!expression_) return factor_;
  const auto [x, y, z] = (p + origin_) / unit_;
  return factor_ * expression_->evaluate(std::array{x, y, z});
}

void BoundaryValue::survey(const std::vector<Vec3>& points, const Setup& device, const Path& path) {
  for (const Vec3 p : points) {
    if (!std::isfinite(at(p))) {
      path.refuse(Reason::invalid_value,
                  fmt::format("the value is undefined or unbounded at {}", device.quote(p)));
    }
    largest_ = std::max(largest_, std::abs(at(p)));
  }
  largest_ = path.number(largest_);
}

/// `end` is the curve's parameter, 0 or 1.
double BoundaryValue::limit(const Curve& curve, double end) const {
  const double step = std::min(margin_ / norm(curve.velocity(end)), 0.5);
  const double within = at(curve.at(std::abs(end - step)));
  const double there = at(curve.at(end));
  return std::abs(there - within) <= 1e-3 * largest_ ? there : within;
}

double BoundaryValue::on(const Curve& curve, Vec2 p) const {
  if (!expression_) return factor_;
  for (const double end : {0.0, 1.0}) {
    if (distance(p, curve.at(end)) >= margin_) continue;
    const double bound = limit(curve, end);
    return std::abs(at(p) - bound) <= 1e-3 * largest_ ? at(p) : bound;
  }
  return at(p);
}

double BoundaryValue::slope(const Curve& curve, double end) const {
  const double speed = norm(curve.velocity(end));
  const double step = std::clamp(1e3 * margin_ / speed, 1e-5, 1e-3);
  const auto rise = [&](double steps) {
    return at(curve.at(std::abs(end - steps * step))) - limit(curve, end);
  };
  const double change = 2 * rise(1) - rise(2) / 2;
  if (std::abs(change) < 1e-9 * largest_) return 0;
  // A power of the distance other than the first has no slope, or an infinite one.
  const double decade = rise(10) / rise(1);
  if (std::abs(rise(100) / rise(10) / decade - 1) < 0.02 && std::abs(decade - 10) > 0.5) {
    return decade > 10 ? 0 : geometry::Box::far;
  }
  return change / (step * speed);
}

/// Of the expression, without its factor.
Interval BoundaryValue::enclose(const Curve& curve, double from, double to) const {
  const geometry::Box box = curve.piece(from, to).bounds();
  const auto [left, bottom] = coordinates(box.low);
  const auto [right, top] = coordinates(box.high);
  return expression_->enclose(std::array<Interval, 2>{{{left, right}, {bottom, top}}});
}

/// Looks for a feature that fits between two samples, by following the half in which interval
/// arithmetic allows more than the ends explain. Returns its two flanks and a point on it.
std::vector<double> BoundaryValue::spike(const Curve& curve, double from, double to) {
  const auto value = [&](double t) {
    return expression_->evaluate(coordinates(curve.at(std::clamp(t, 1e-9, 1 - 1e-9))));
  };
  const auto excess = [&](double a, double b) {
    const auto [low, high] = enclose(curve, a, b);
    return std::max(high - std::max(value(a), value(b)), std::min(value(a), value(b)) - low);
  };
  const double width = to - from;
  const double trend = std::abs(value(from - width) - value(from)) +
                       std::abs(value(from) - value(to)) + std::abs(value(to) - value(to + width));
  const double notable = 2 * trend + 1e-10 * largest_ / std::abs(factor_);
  const double base = value(from);
  const double least = margin_ / norm(curve.velocity(from));
  while (to - from > least && excess(from, to) > notable) {
    const double middle = (from + to) / 2;
    const double height = std::abs(value(middle) - base);
    if (height > notable) {
      double reach = (to - from) / 2;
      const auto off_it = [&](double t) { return std::abs(value(t) - value(middle)) > height / 2; };
      while (reach > least && off_it(middle - reach / 2) && off_it(middle + reach / 2)) reach /= 2;
      largest_ = std::max(largest_, std::abs(factor_) * (std::abs(base) + height));
      return {middle - reach, middle, middle + reach};
    }
    (excess(from, middle) > excess(middle, to) ? to : from) = middle;
  }
  return {};
}

/// Follows the halves that interval arithmetic cannot bound, and sees whether the value grows.
std::optional<double> BoundaryValue::pole(const Curve& curve, double from, double to) const {
  const auto suspect = [&](double a, double b) {
    return !std::isfinite(enclose(curve, a, b).high);
  };
  if (!suspect(from, to)) return std::nullopt;
  const double least = margin_ / norm(curve.velocity(from));
  while (to - from > least) {
    const double middle = (from + to) / 2;
    (suspect(from, middle) ? to : from) = middle;
  }
  const double side = from < 0.5 ? least : -least;
  const double growth = at(curve.at(from + 2 * side)) - at(curve.at(from + 200 * side));
  if (std::abs(growth) <= 1e-2 * largest_) return std::nullopt;
  return from;
}

void BoundaryValue::add_marks(const Curve& curve, double from, double to,
                              std::vector<Vec2>& marks) {
  const auto branch = [&](double t) { return expression_->branch(coordinates(curve.at(t))); };
  std::vector<double> stops = spike(curve, from, to);
  for (const double t : stops) marks.push_back(curve.at(t));
  stops.push_back(to);
  const double least = margin_ / norm(curve.velocity(from));
  for (const double stop : stops) {
    // One change of branch may hide another behind it.
    for (int found = 0; found < 8 && from < stop && branch(from) != branch(stop); ++found) {
      from = geometry::bisect(from, stop, branch);
      marks.push_back(curve.at(from));
      from += least;
    }
    from = stop;
  }
}

void BoundaryValue::survey(const std::vector<int>& faces, const Device& device, const Path& path,
                           std::vector<Vec2>& marks) {
  if (!expression_) return;
  const auto refuse = [&](Vec2 p) {
    path.refuse(Reason::invalid_value,
                fmt::format("the value is undefined or unbounded at {}", device.quote(p)));
  };
  length_ = 0;
  for (const int face : faces) length_ += device.curve(face).length();
  const auto pieces = [&](const Curve& curve) {
    return 8 + static_cast<int>(survey_points * curve.length() / length_);
  };
  for (const int face : faces) {
    const Curve& curve = device.curve(face);
    for (int i = 0, count = pieces(curve); i < count; ++i) {
      // Off the round fractions, where a value such as abs(x) / x has none.
      const Vec2 p = curve.at((i + 1 / pi) / count);
      if (!std::isfinite(at(p))) refuse(p);
      largest_ = std::max(largest_, std::abs(at(p)));
    }
  }
  largest_ = path.number(largest_);

  for (const int face : faces) {
    const Curve& curve = device.curve(face);
    // Two vertices, so that a closed curve's two ends can be told apart.
    if (curve.closed()) marks.insert(marks.end(), {curve.at(0), curve.at(0.5)});
    // The ends of these stretches avoid round fractions too.
    for (int i = 0, count = pieces(curve); i <= count; ++i) {
      const double from = std::max((i - 1 / pi) / count, 0.0);
      const double to = std::min((i + 1 - 1 / pi) / count, 1.0);
      if (const auto t = pole(curve, from, to)) refuse(curve.at(*t));
      add_marks(curve, from, to, marks);
    }
    path.limit(std::ssize(marks), max_marks, "kinks and jumps in conditions' values");
  }
}

std::vector<BoundaryValue::Sample> BoundaryValue::sample(
    const Curve& curve, const std::function<Vec2(double)>& position) const {
  int count = 1;
  if (expression_) {
    const double share = distance(position(0), position(1)) / length_;
    count += static_cast<int>(share * survey_points / panel_points);
  }
  std::deque<std::pair<double, double>> panels;
  for (int i = 0; i < count; ++i) panels.emplace_back(1.0 * i / count, 1.0 / count);

  std::vector<Sample> samples;
  std::array<double, panel_points> legendre{};
  for (; !panels.empty(); panels.pop_front()) {
    const auto [from, width] = panels.front();
    Vec2 tail;  // the last two Legendre coefficients
    for (const auto [t, weight] : linalg::gauss(panel_points)) {
      const double value = on(curve, position(from + t * width));
      samples.push_back({from + t * width, weight * width, value});
      linalg::legendre(2 * t - 1, legendre);
      tail += weight * value * Vec2{legendre[panel_points - 2], legendre[panel_points - 1]};
    }
    if (norm(tail) * width > 1e-14 * largest_ && ++count < max_panels) {
      samples.resize(samples.size() - panel_points);
      panels.emplace_back(from, width / 2);
      panels.emplace_back(from + width / 2, width / 2);
    }
  }
  return samples;
}

}  // namespace denkai::model
