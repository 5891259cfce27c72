#include "core/model3d/facets.h"

#include <fmt/core.h>

#include "core/geometry/faceting.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model3d {
namespace {

using model::Path;

void check_counts(const v1::Facets& given, const Path& path) {
  const auto require = [&](bool holds, const char* field, const char* wanted) {
    if (holds) return;
    (path / field).refuse(Reason::invalid_value, fmt::format(R"("{}" needs {})", field, wanted));
  };
  (path / "corners").require(!given.corners().empty());
  (path / "corners").limit(given.corners_size() / 3, max_triangles, "triangles");
  (path / "coordinates").limit(given.coordinates_size() / 3, 6L * max_triangles, "nodes");
  require(given.coordinates_size() % 3 == 0, "coordinates", "three numbers for each node");
  require(given.corners_size() % 3 == 0, "corners", "three nodes for each triangle");
  require(given.middles().empty() || given.middles_size() == given.corners_size(), "middles",
          "three nodes for each triangle, or none");
  require(given.faces().empty() || given.faces_size() == given.corners_size() / 3, "faces",
          "a number for each triangle, or none");
}

geometry::Triangles triangles_of(const v1::Facets& given, const Path& path) {
  geometry::Triangles triangles{.faces = {given.faces().begin(), given.faces().end()}};
  const Path coordinates = path / "coordinates";
  for (int k = 0; k < given.coordinates_size(); ++k) {
    if (k % 3 == 0) triangles.nodes.emplace_back();
    triangles.nodes.back()[k % 3] = coordinates.number(given.coordinates(k));
  }
  const auto node = [&](const char* field, const auto& list, int k) {
    if (list[k] >= triangles.nodes.size()) {
      (path / field)[k].refuse(Reason::invalid_value,
                               fmt::format("there is no node {}: there are {}, counted from 0",
                                           list[k], triangles.nodes.size()));
    }
    return static_cast<int>(list[k]);
  };
  triangles.corners.resize(given.corners_size() / 3);
  for (int k = 0; k < given.corners_size(); ++k) {
    triangles.corners[k / 3][k % 3] = node("corners", given.corners(), k);
  }
  triangles.bulges.resize(given.middles_size() / 3);
  for (int k = 0; k < given.middles_size(); ++k) {
    const geometry::Parabola side = triangles[k / 3].side(k % 3);
    triangles.bulges[k / 3][k % 3] =
        triangles.nodes[node("middles", given.middles(), k)] - (side.from + side.to) / 2;
  }
  return triangles;
}

}  // namespace

geometry::Form draw_facets(const v1::Facets& given, const Path& path) {
  check_counts(given, path);
  geometry::Triangles triangles = triangles_of(given, path);
  // The nodes of a mesh must stay where its other shapes have them.
  const bool of_mesh = !given.faces().empty() || !given.middles().empty();
  const double rounding = of_mesh ? 0 : rounding_within(triangles.bounds());
  return faceted(std::move(triangles), given.sheet(), rounding);
}

}  // namespace denkai::model3d
