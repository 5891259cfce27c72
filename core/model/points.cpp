#include "core/model/points.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/mesh/locator.h"
#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

constexpr int max_points = 1000;
/// Of the device's size.
constexpr double widest_guide = 0.01;

Vec2 position_of(const v1::Problem& problem, int i, const Device& device) {
  const v1::PointCondition& given = problem.points(i);
  return device.point(given.at(), Path("points")[i] / "at", given.has_at()).xy();
}

/// To the nearest thing that does not touch the point.
double clearance(Vec2 point, const std::vector<Vec2>& others, const Device& device) {
  double least = geometry::Box::far;
  const auto keep_from = [&](double gap) {
    if (gap > 100 * device.layout.tolerance) least = std::min(least, gap);
  };
  for (const geometry::Figure& figure : device.figures) {
    for (const auto& [curve, part] : figure.strokes) {
      keep_from(curve.distance_to(point));
      keep_from(distance(curve.start(), point));
      keep_from(distance(curve.end(), point));
    }
  }
  for (const Vec2 other : others) keep_from(distance(other, point));
  if (device.axisymmetric) keep_from(point.x);
  return least;
}

double value_of(const v1::PointCondition& given, Vec2 position, const Device& device,
                const Path& path) {
  if (given.has_potential()) return (path / "potential").amount(given.potential());
  if (given.kind_case() == v1::PointCondition::KIND_NOT_SET) {
    path.refuse(Reason::missing_field, "a point needs a potential, a charge or a current");
  }
  const bool electrostatic = !device.conduction && !device.magnetic;
  const Path at = path / (given.has_charge() ? "charge" : "current");
  if (given.has_charge() != electrostatic) {
    at.refuse(Reason::not_applicable, fmt::format(R"(in this job, a point source is a "{}")",
                                                  electrostatic ? "charge" : "current"));
  }
  if (device.swirls() && position.x <= device.layout.tolerance) {
    at.refuse(Reason::ill_posed, "a current on the axis makes a loop of no size");
  }
  const double amount = at.amount(given.has_charge() ? given.charge() : given.current());
  return device.magnetic ? amount * device.weight(position) : amount;
}

}  // namespace

std::vector<geometry::Curve> guides_round_points(const v1::Problem& problem, const Device& device) {
  Path("points").limit(problem.points_size(), max_points, "points");
  std::vector<Vec2> sources;
  for (int i = 0; i < problem.points_size(); ++i) {
    if (!problem.points(i).has_potential()) sources.push_back(position_of(problem, i, device));
  }
  std::vector<geometry::Curve> guides;
  for (const Vec2 point : sources) {
    const double radius =
        std::min(widest_guide * device.size, clearance(point, sources, device) / 3);
    guides.push_back(geometry::Curve::whole(geometry::Conic::circle(point, radius)));
  }
  return guides;
}

std::vector<PointCondition> read_points(const v1::Problem& problem, const Device& device,
                                        const Conditions& conditions, const mesh::Mesh& mesh) {
  std::vector<PointCondition> points;
  if (problem.points().empty()) return points;
  if (conditions.polarised()) {
    Path("points").refuse(
        Reason::not_applicable,
        R"("points" cannot go with polarised electrodes. Draw a small electrode)");
  }
  const mesh::Locator locator(mesh, device.layout.tolerance);
  std::set<std::string> taken;
  for (int i = 0; i < problem.points_size(); ++i) {
    const v1::PointCondition& given = problem.points(i);
    const Path path = Path("points")[i];
    (path / "name").claim(given.name(), taken);
    PointCondition& point = points.emplace_back();
    point.position = position_of(problem, i, device);
    point.pin = given.has_potential();
    point.value = value_of(given, point.position, device, path) *
                  read_phase(given.phase(), device, path / "phase");
    for (const mesh::Location& location : locator.find(point.position)) {
      point.regions.push_back(mesh[location.triangle].region);
    }
    if (!point.regions.empty()) continue;
    (path / "at")
        .refuse(Reason::outside_domain,
                fmt::format("the point {} at {} is outside the domain", in_quotes(given.name()),
                            device.quote(point.position)));
  }
  return points;
}

}  // namespace denkai::model
