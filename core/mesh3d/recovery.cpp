#include "core/mesh3d/recovery.h"

#include <numeric>

#include "core/gmsh/gmsh.h"
#include "core/mesh3d/names.h"

namespace denkai::mesh3d {
namespace {

constexpr int triangle_type = 2;

/// Returns its tag. Gmsh numbers nodes from 1, and these from `first` + 1.
int add_surface(const std::vector<Vec3>& points, const std::vector<int>& corners, int first) {
  const int tag = DENKAI_GMSH(ModelAddDiscreteEntity, 2, -1, std::vector<int>{});
  std::vector<std::size_t> tags(points.size());
  std::iota(tags.begin(), tags.end(), first + 1);
  std::vector<double> coordinates;
  for (const Vec3 p : points) coordinates.insert(coordinates.end(), {p.x, p.y, p.z});
  DENKAI_GMSH(ModelMeshAddNodes, 2, tag, tags, coordinates, std::vector<double>{});
  tags.clear();
  for (const int corner : corners) tags.push_back(first + corner + 1);
  DENKAI_GMSH(ModelMeshAddElementsByType, tag, triangle_type, std::vector<std::size_t>{}, tags);
  return tag;
}

/// All faces are embedded in one volume, so that Gmsh need know nothing of regions.
Message tetrahedralize(const Shell& shell, int seed) {
  const double scale = gmsh::scale_for(shell.assembly().size);
  std::vector<Vec3> points;
  Box3 box;
  for (const Vec3 p : shell.points()) {
    points.push_back(scale * p);
    box.add(points.back());
  }
  std::vector<int> corners;
  for (const Triangle& triangle : shell.triangles()) {
    corners.insert(corners.end(), triangle.nodes.begin(), triangle.nodes.end());
  }
  const Vec3 center = box.center();
  const double reach = (4 + 0.37 * seed) * box.diagonal();
  const std::vector hull{center + reach * Vec3{1.03, 0.98, 1.01},
                         center + reach * Vec3{1, -1, -1.1}, center + reach * Vec3{-1.07, 1, -1},
                         center + reach * Vec3{-1, -0.95, 1}};

  gmsh::start();
  const int inner = add_surface(points, corners, 0);
  const int outer =
      add_surface(hull, {0, 1, 2, 0, 3, 1, 0, 2, 3, 1, 3, 2}, static_cast<int>(points.size()));
  const int loop = DENKAI_GMSH(ModelGeoAddSurfaceLoop, std::vector{outer}, -1);
  const int volume = DENKAI_GMSH(ModelGeoAddVolume, std::vector{loop}, -1);
  DENKAI_GMSH(ModelGeoSynchronize);
  DENKAI_GMSH(ModelMeshEmbed, 2, std::vector{inner}, 3, volume);
  gmsh::set("Mesh.Algorithm3D", 3);  // the initial mesh only
  gmsh::set("Mesh.Optimize", 0);
  gmsh::set("Mesh.RandomSeed", 1 + seed);
  gmsh::set("Mesh.ToleranceInitialDelaunay", 1e-14);
  gmsh::set("Mesh.AngleToleranceFacetOverlap", 1e-6);
  DENKAI_GMSH(ModelMeshGenerate, 3);

  points = gmsh::nodes();
  points.erase(points.begin());
  for (Vec3& p : points) p = p / scale;
  corners = gmsh::elements(3, volume);
  if (corners.empty()) throw Failure("Gmsh could not fit tetrahedra to the faces");
  std::vector<std::array<int, 4>> tetrahedra(corners.size() / 4);
  for (std::size_t k = 0; k < corners.size(); ++k) tetrahedra[k / 4][k % 4] = corners[k] - 1;
  return Message::of(points, tetrahedra);
}

}  // namespace

Scaffold recover(const Shell& shell, int seed, const std::stop_token& stop) {
  Process process([&](Message& /*question*/) { return tetrahedralize(shell, seed); });
  Message reply = process.ask({}, 5 + 2e-3 * static_cast<double>(shell.triangles().size()), stop);
  Scaffold scaffold{reply.take_list<Vec3>(), reply.take_list<std::array<int, 4>>()};
  std::ranges::copy(shell.points(), scaffold.points.begin());
  return scaffold;
}

}  // namespace denkai::mesh3d
