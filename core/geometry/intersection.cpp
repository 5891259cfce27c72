#include "core/geometry/intersection.h"

#include <algorithm>
#include <cmath>

#include "core/constants.h"
#include "core/geometry/bisection.h"

namespace denkai::geometry {
namespace {

double signed_distance(const Curve& carrier, Vec2 p) {
  if (!carrier.straight()) return carrier.conic().signed_distance(p);
  return cross(unit(carrier.velocity(0)), p - carrier.start());
}

/// The angles, ascending within one turn, between which `conic` nears or leaves `other` steadily.
std::vector<double> turning_angles(const Conic& conic, const Curve& other) {
  if (other.straight() || (conic.circular() && other.conic().circular())) {
    const Vec2 normal =
        other.straight() ? left_of(other.velocity(0)) : conic.center - other.conic().center;
    const double angle = std::atan2(dot(conic.b, normal), dot(conic.a, normal));
    return {angle, angle + pi};
  }
  const Conic& level = other.conic();
  const Conic centered{{}, level.a, level.b};
  const auto receding = [&](double angle) {
    return dot(level.normalized(conic.at(angle)), centered.normalized(conic.tangent(angle))) > 0;
  };
  constexpr int samples = 512;
  std::vector<double> angles;
  // The offset keeps samples off the axes, where symmetric pairs turn.
  const auto sample = [](int i) { return 2 * pi * (i + 0.3) / samples; };
  for (int i = 0; i < samples; ++i) {
    if (receding(sample(i)) != receding(sample(i + 1))) {
      angles.push_back(bisect(sample(i), sample(i + 1), receding));
    }
  }
  return angles;
}

std::vector<Vec2> conic_meetings(const Conic& conic, const Curve& other, double tolerance) {
  const auto gap = [&](double angle) { return signed_distance(other, conic.at(angle)); };
  const auto touches = [&](double angle) { return std::abs(gap(angle)) <= tolerance; };
  std::vector<double> angles = turning_angles(conic, other);
  if (std::ranges::all_of(angles, touches)) return {};

  angles.push_back(angles.front() + 2 * pi);
  const auto outside = [&](double angle) { return gap(angle) > 0; };
  std::vector<Vec2> points;
  for (std::size_t i = 1; i < angles.size(); ++i) {
    const double from = angles[i - 1];
    const double to = angles[i];
    if (touches(from)) {
      // Where two ellipses osculate, noise makes a run of turning points.
      if (i == 1 || !touches(angles[i - 2])) points.push_back(conic.at(from));
    } else if (!touches(to) && outside(from) != outside(to)) {
      points.push_back(conic.at(bisect(from, to, outside)));
    }
  }
  return points;
}

double extent(const Curve& curve) {
  return curve.straight() ? Box::far : norm(curve.conic().a) + norm(curve.conic().b);
}

/// Whether `point` is only a sighting of the place where `curve` ends on `other`. Near a tangent
/// joint, rounding can put the two far more than `tolerance` apart.
bool is_joint(Vec2 point, const Curve& curve, const Curve& other, double tolerance) {
  if (curve.closed()) return false;
  const double t = curve.nearest(point);
  return std::ranges::any_of(std::initializer_list<double>{0, 1}, [&](double end) {
    return other.distance_to(curve.at(end)) <= tolerance &&
           other.distance_to(curve.at(0.6 * t + 0.4 * end)) <= 2 * tolerance;
  });
}

}  // namespace

std::vector<Vec2> carrier_meetings(const Curve& first, const Curve& second, double tolerance) {
  if (!first.straight() || !second.straight()) {
    // Walking round the smaller one loses fewer digits.
    return extent(first) < extent(second) ? conic_meetings(first.conic(), second, tolerance)
                                          : conic_meetings(second.conic(), first, tolerance);
  }
  const double from = signed_distance(second, first.start());
  const double to = signed_distance(second, first.end());
  if (from == to || std::max(std::abs(from), std::abs(to)) <= tolerance) return {};
  return {lerp(first.start(), first.end(), from / (from - to))};
}

std::vector<Vec2> meetings(const Curve& first, const Curve& second, double tolerance) {
  std::vector<Vec2> points = carrier_meetings(first, second, tolerance);
  std::erase_if(points, [&](Vec2 p) {
    return first.distance_to(p) > tolerance || second.distance_to(p) > tolerance ||
           is_joint(p, first, second, tolerance) || is_joint(p, second, first, tolerance);
  });
  return points;
}

}  // namespace denkai::geometry
