#include "core/model/enclosures.h"

#include <fmt/core.h>

#include <algorithm>

#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

/// The ends of lines that meet no other, of which one may be the gap in an outline.
std::vector<Vec2> loose_ends(const geometry::Arrangement& arrangement) {
  std::vector<int> degrees(arrangement.vertices.size());
  for (const geometry::Arrangement::Edge& edge : arrangement.edges) {
    ++degrees[edge.from];
    ++degrees[edge.to];
  }
  std::vector<Vec2> ends;
  for (std::size_t v = 0; v < degrees.size(); ++v) {
    if (degrees[v] == 1) ends.push_back(arrangement.vertices[v]);
  }
  return ends;
}

}  // namespace

Enclosures::Enclosures(const v1::Problem& problem, const std::vector<Drawing>& drawings,
                       const Device& device, const std::stop_token& stop)
    : device_(&device) {
  if (std::ranges::none_of(problem.geometry(), &v1::Shape::has_region)) return;
  std::vector<geometry::Curve> curves;
  for (int i = 0; i < problem.geometry_size(); ++i) {
    for (int copy = 0; copy < drawings[i].copies() && problem.geometry(i).has_lines(); ++copy) {
      for (const geometry::Stroke& stroke : drawings[i].place(copy, device.origin).strokes) {
        curves.push_back(stroke.curve);
      }
    }
  }
  if (device.axisymmetric) curves.emplace_back(Vec2{0, -2 * device.size}, Vec2{0, 2 * device.size});
  try {
    plots_.emplace(curves, device.layout.tolerance, stop);
  } catch (const geometry::GeometryError& error) {
    Path("geometry").refuse(Reason::limit_exceeded, fmt::format("the geometry {}", error.what()));
  }
}

geometry::Figure Enclosures::around(Vec2 point, const Path& path) const {
  const double tolerance = device_->layout.tolerance;
  for (const geometry::Arrangement::Edge& edge : plots_->arrangement().edges) {
    if (edge.curve.distance_to(point) > tolerance) continue;
    path.refuse(
        Reason::invalid_shape,
        fmt::format("the point {} lies on a line. Move it into the region that it stands for",
                    device_->quote(point)));
  }
  const int plot = plots_->at(point);
  if (plot < 0) {
    std::vector<Vec2> ends = loose_ends(plots_->arrangement());
    std::erase_if(ends, [&](Vec2 end) { return norm(end) > 1.9 * device_->size && end.x == 0; });
    const auto nearest =
        std::ranges::min_element(ends, {}, [&](Vec2 end) { return distance(end, point); });
    path.refuse(Reason::invalid_shape,
                fmt::format(R"(no "lines" enclose the point {}{})", device_->quote(point),
                            ends.empty() ? "" : ". One ends loose at " + device_->quote(*nearest)));
  }
  std::vector<bool> chosen(plots_->count());
  chosen[plot] = true;
  return plots_->figure(chosen);
}

}  // namespace denkai::model
