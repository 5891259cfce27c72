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
                             const Constants& parameters, const Device& device)
    : origin_(device.origin), unit_(device.unit), margin_(4 * device.layout.tolerance) {
  path.require(given.kind_case() != v1::BoundaryValue::KIND_NOT_SET);
  if (given.has_constant()) {
    *this = BoundaryValue(path.amount(given.constant()));
    return;
  }
  const v1::Expression& source = given.expression();
  if (source.has_scale()) factor_ = (path / "expression.scale").amount(source.scale());
  const std::vector<std::string> variables =
      device.axisymmetric ? std::vector<std::string>{"r", "z"} : std::vector<std::string>{"x", "y"};
  try {
    expression_.emplace(source.text(), parameters, variables);
  } catch (const ExpressionError& error) {
    (path / "expression").refuse(Reason::invalid_expression, error.what());
  }
  if (!expression_->uses(0) && !expression_->uses(1)) *this = BoundaryValue(path.amount(at({})));
}

std::array<double, 2> BoundaryValue::coordinates(Vec2 p) const {
  return {(p.x + origin_.x) / unit_, (p.y + origin_.y) / unit_};
}

double BoundaryValue::at(Vec2 p) const {
  return expression_ ? factor_ * expression_->evaluate(coordinates(p)) : factor_;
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

/// Follows the halves that interval arithmetic cannot bound, and sees whether the value grows.
std::optional<double> BoundaryValue::pole(const Curve& curve, double from, double to) const {
  const auto suspect = [&](double a, double b) {
    const geometry::Box box = curve.piece(a, b).bounds();
    const auto [left, bottom] = coordinates(box.low);
    const auto [right, top] = coordinates(box.high);
    const std::array<Interval, 2> ranges{{{left, right}, {bottom, top}}};
    return !expression_ || !std::isfinite(expression_->enclose(ranges).high);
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
    const auto branch = [&, &expression = *expression_](double t) {
      return expression.branch(coordinates(curve.at(t)));
    };
    // Two vertices, so that a closed curve's two ends can be told apart.
    if (curve.closed()) marks.insert(marks.end(), {curve.at(0), curve.at(0.5)});
    for (int i = 0, count = pieces(curve); i < count; ++i) {
      const double from = 1.0 * i / count;
      const double to = (i + 1.0) / count;
      if (const auto t = pole(curve, from, to)) refuse(curve.at(*t));
      if (branch(from) != branch(to)) marks.push_back(curve.at(geometry::bisect(from, to, branch)));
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
