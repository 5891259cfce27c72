#include "core/model/open_space.h"

#include <fmt/core.h>

#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

/// At least 2, and no round number, so that no round level's contour runs along the boundary.
constexpr double clearance = 2.13;
constexpr double max_probe_distance = 1e5;  // in device sizes

void add_samples(const geometry::Figure& figure, std::vector<Vec2>& points) {
  for (const geometry::Stroke& stroke : figure.strokes) {
    const int pieces = stroke.curve.straight() ? 1 : 16;
    for (int i = 0; i <= pieces; ++i) points.push_back(stroke.curve.at(1.0 * i / pieces));
  }
}

}  // namespace

std::vector<Vec3> probe_points(const v1::Problem& problem, const Setup& device, double farthest) {
  std::vector<Vec3> points;
  for (int i = 0; i < problem.outputs_size(); ++i) {
    const v1::Output& output = problem.outputs(i);
    const auto add = [&](bool present, const v1::Vector& given, const char* field) {
      if (!present) return;
      const Path path = Path("outputs")[i] / field;
      points.push_back(device.point(given, path));
      if (norm(points.back()) > farthest * device.size) {
        path.refuse(Reason::limit_exceeded,
                    fmt::format("the point is more than {:g} times the device's size away from it",
                                farthest));
      }
    };
    add(output.has_potential(), output.potential(), "potential");
    add(output.has_field(), output.field(), "field");
    add(output.has_flux_density(), output.flux_density(), "flux_density");
    add(output.profile().has_from(), output.profile().from(), "profile.from");
    add(output.profile().has_to(), output.profile().to(), "profile.to");
  }
  return points;
}

OpenSpace make_open_space(const v1::Problem& problem, const std::vector<Drawing>& drawings,
                          const Material& material, const Device& device) {
  const Tensor k = device.coefficient(material);
  if (device.axisymmetric && k.xy != 0) {
    Path("outside").refuse(Reason::not_applicable,
                           "the material outside must have its principal axes along r and z");
  }
  const Vec2 field = Path("applied_field").point(problem.applied_field());
  if (device.axisymmetric && field.x != 0) {
    Path("applied_field")
        .refuse(Reason::invalid_value,
                fmt::format("an axisymmetric applied field runs along z: [0, {}z]",
                            device.magnetic ? "B" : "E"));
  }

  std::vector<Vec2> points;
  for (const Vec3 p : probe_points(problem, device, max_probe_distance)) points.push_back(p.xy());
  for (int i = 0; i < problem.points_size(); ++i) {
    const Path path = Path("points")[i] / "at";
    points.push_back(device.point(problem.points(i).at(), path).xy());
    if (norm(points.back()) > max_probe_distance * device.size) {
      path.refuse(Reason::limit_exceeded, "the point is too far from the shapes");
    }
  }
  for (const Drawing& drawing : drawings) {
    for (int copy = 0; copy < drawing.copies(); ++copy) {
      add_samples(drawing.place(copy, device.origin), points);
    }
  }
  const Tensor to_isotropic = k.isotropizer();
  double radius = 0;
  for (const Vec2 p : points) radius = std::max(radius, clearance * norm(to_isotropic * p));

  const Vec2 first = k.xy == 0 ? Vec2{1, 0} : k.major_axis();
  const Vec2 second = left_of(first);
  return {{{},
           radius / norm(to_isotropic * first) * first,
           radius / norm(to_isotropic * second) * second},
          field};
}

}  // namespace denkai::model
