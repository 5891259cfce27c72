#include "core/mesh3d/triangulation.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/constants.h"
#include "core/mesh3d/failure.h"
#include "core/mesh3d/gmsh.h"

namespace denkai::mesh3d {
namespace {

using geometry::Surface;
using gmsh::Out;

/// The lesser principal radius of curvature.
double bend_at(const Surface& surface, Vec3 p) {
  const double step = 1e-3 * least_bend(surface);
  const Vec3 normal = surface.level(p).normal;
  const Vec3 u = perpendicular(normal);
  const Vec3 v = cross(normal, u);
  const auto change = [&](Vec3 along) {
    return (surface.level(p + step * along).normal - surface.level(p - step * along).normal) /
           (2 * step);
  };
  const Vec3 along_u = change(u);
  const geometry::Tensor shape{dot(along_u, u), dot(along_u, v), dot(change(v), v)};
  const double curvature =
      std::abs(shape.xx + shape.yy) / 2 + std::hypot((shape.xx - shape.yy) / 2, shape.xy);
  return std::max(1 / curvature, least_bend(surface));
}

/// Answers Gmsh's questions about lengths.
struct Ruler {
  const Lengths& lengths;
  double turn = 0;
  double scale = 1;
  /// By dimension and tag, the curved surfaces that an entity lies on.
  std::map<std::pair<int, int>, std::vector<Surface>> curved;

  static double measure(int dimension, int tag, double x, double y, double z, void* self) {
    const auto& [lengths, turn, scale, curved] = *static_cast<const Ruler*>(self);
    const Vec3 p = Vec3{x, y, z} / scale;
    double length = lengths.at(p);
    if (const auto found = curved.find({dimension, tag}); found != curved.end()) {
      for (const Surface& surface : found->second) {
        if (turn * least_bend(surface) < length) {
          length = std::min(length, turn * bend_at(surface, p));
        }
      }
    }
    return scale * length;
  }
};

void set_options(double turn, Algorithm algorithm) {
  gmsh::set("General.AbortOnError", 0);  // it has remedies of its own, and we check what comes
  gmsh::set("Mesh.Algorithm", static_cast<int>(algorithm));
  gmsh::set("Mesh.MeshOnlyVisible", 1);
  gmsh::set("Mesh.MeshSizeFromPoints", 0);
  gmsh::set("Mesh.MeshSizeExtendFromBoundary", 0);
  gmsh::set("Mesh.LcIntegrationPrecision", 1e-3);
  gmsh::set("Mesh.MinimumCirclePoints", std::ceil(2 * pi / turn));
}

/// The points half way between a curve's nodes, in the order of its segments.
std::vector<Vec3> middles_of(int curve) {
  Out<std::size_t> tags;
  Out<double> coordinates;
  Out<double> inner;
  DENKAI_GMSH(ModelMeshGetNodes, tags, coordinates, inner, 1, curve, 0, 1);
  Out<double> from;
  Out<double> to;
  DENKAI_GMSH(ModelGetParametrizationBounds, 1, curve, from, to);
  std::vector<double> stations(inner.begin(), inner.end());
  stations.insert(stations.end(), {from[0], to[0]});
  std::ranges::sort(stations);
  for (std::size_t k = 1; k < stations.size(); ++k) {
    stations[k - 1] = std::midpoint(stations[k - 1], stations[k]);
  }
  stations.pop_back();
  Out<double> places;
  DENKAI_GMSH(ModelGetValue, 1, curve, stations, places);
  std::vector<Vec3> middles;
  for (std::size_t k = 0; k < stations.size(); ++k) middles.push_back(gmsh::point_of(places, k));
  return middles;
}

Triangulation collect(const std::vector<Face>& faces, const std::vector<int>& curves,
                      double scale) {
  Triangulation result;
  const std::vector<Vec3> places = gmsh::nodes();
  std::vector<int> numbers(places.size(), -1);
  const auto number = [&](int tag) {
    if (numbers.at(tag) < 0) {
      numbers[tag] = static_cast<int>(result.points.size());
      result.points.push_back(places[tag] / scale);
    }
    return numbers[tag];
  };
  for (int face = 0; face < std::ssize(faces); ++face) {
    const std::vector<int> corners = gmsh::elements(2, faces[face].tag);
    if (corners.empty()) throw Failure("Gmsh could not mesh a face", faces[face].point);
    for (std::size_t k = 0; k < corners.size(); k += 3) {
      const std::array nodes{number(corners[k]), number(corners[k + 1]), number(corners[k + 2])};
      // Two corners may be the same pole.
      if (nodes[0] == nodes[1] || nodes[1] == nodes[2] || nodes[2] == nodes[0]) continue;
      result.triangles.push_back({nodes, face});
    }
  }
  for (const int curve : curves) {
    const std::vector<int> ends = gmsh::elements(1, curve);
    if (ends.size() < 2 || ends[0] == ends[1]) continue;
    const std::vector<Vec3> middles = middles_of(curve);
    for (std::size_t k = 0; k < ends.size(); k += 2) {
      result.segments.push_back(
          {{number(ends[k]), number(ends[k + 1])}, middles.at(k / 2) / scale});
    }
  }
  return result;
}

}  // namespace

double least_bend(const Surface& surface) {
  const bool revolved = surface.solid->form().sweep == geometry::Form::Sweep::revolved;
  return surface.solid->patch(surface.patch).bend * (revolved ? 0.25 : 1);
}

Triangulation triangulate(const model3d::Assembly& assembly, const std::vector<Face>& faces,
                          const Lengths& lengths, double turn, Algorithm algorithm) {
  Ruler ruler{lengths, turn, gmsh::scale_for(assembly.size)};
  std::vector<int> curves;
  std::vector<int> shown;
  for (const Face& face : faces) {
    const Surface surface = assembly.surface(face.sources.front());
    const auto show = [&](int dimension, int tag) {
      shown.insert(shown.end(), {dimension, tag});
      if (!surface.planar()) ruler.curved[{dimension, tag}].push_back(surface);
    };
    show(2, face.tag);
    for (const int curve : curves_of(face.tag)) {
      show(1, curve);
      curves.push_back(curve);
    }
  }
  std::ranges::sort(curves);
  curves.erase(std::ranges::unique(curves).begin(), curves.end());

  for (const int dimension : {1, 2}) {
    Out<int> all;
    DENKAI_GMSH(ModelGetEntities, all, dimension);
    DENKAI_GMSH(ModelSetVisibility, std::vector(all.begin(), all.end()), 0, 0);
  }
  DENKAI_GMSH(ModelSetVisibility, shown, 1, 0);
  set_options(turn, algorithm);
  DENKAI_GMSH(ModelMeshSetSizeCallback, &Ruler::measure, &ruler);
  DENKAI_GMSH(ModelMeshGenerate, 2);
  return collect(faces, curves, ruler.scale);
}

}  // namespace denkai::mesh3d
