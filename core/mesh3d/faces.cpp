#include "core/mesh3d/faces.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "core/gmsh/gmsh.h"
#include "core/mesh3d/names.h"

namespace denkai::mesh3d {
namespace {

using geometry::Solid;
using geometry::Vec2;
using gmsh::Out;
using model3d::Assembly;
using model3d::Source;

/// How well OpenCASCADE's quadrature agrees with itself, on a surface and on its pieces.
constexpr double area_tolerance = 2e-3;

/// A point well inside a face, found by stepping in from its edges. The fractions are odd ones, so
/// as to miss any place where another surface touches.
std::optional<Vec3> point_within(int face) {
  const auto [low, high] = parameters_of(face);
  const Vec2 span = high - low;
  const auto stretched = [&](Vec2 v) { return Vec2{v.x * span.x, v.y * span.y}; };

  std::vector<std::pair<Vec2, Vec2>> starts;
  for (const int curve : boundary_of(face)) {
    Out<double> from;
    Out<double> to;
    DENKAI_GMSH(ModelGetParametrizationBounds, 1, curve, from, to);
    Out<double> uv;
    const std::vector along{std::lerp(from[0], to[0], 0.4371), std::lerp(from[0], to[0], 0.4372)};
    DENKAI_GMSH(ModelReparametrizeOnSurface, 1, curve, along, face, uv, 0);
    const Vec2 tangent{(uv[2] - uv[0]) / span.x, (uv[3] - uv[1]) / span.y};
    if (!(norm(tangent) > 0)) continue;
    for (const double side : {1, -1}) {
      starts.emplace_back(Vec2{uv[0], uv[1]}, side * stretched(left_of(unit(tangent))));
    }
  }
  for (int halvings = 0; halvings < 28; ++halvings) {
    const double step = std::ldexp(0.2871, -halvings);
    for (const auto& [start, inward] : starts) {
      const Vec2 uv = start + step * inward;
      const bool in_range = low.x < uv.x && uv.x < high.x && low.y < uv.y && uv.y < high.y;
      if (in_range && holds(face, uv) && holds(face, uv + step / 2 * inward) &&
          holds(face, uv - step / 2 * inward)) {
        return gmsh::value(2, face, {uv.x, uv.y});
      }
    }
  }
  return {};
}

/// Tells faces by our own geometry, and not by what the booleans say of them.
class Painter {
 public:
  Painter(const Assembly& assembly, const Cut& cut)
      : assembly_(assembly),
        reach_(2 * std::max(assembly.tolerance, cut.fuzz * assembly.size)),
        solids_(bounds_of(assembly)),
        areas_(assembly.solids.size()) {}

  /// Fills in its sources and owners, and says if it is to be seen.
  bool identify(Face& face) {
    int topmost = -1;
    solids_.find(Box3{face.point, face.point}.grown(reach_), [&](int solid) {
      if (const int patch = patch_at(assembly_.solids[solid], face.point); patch >= 0) {
        face.sources.push_back({solid, patch});
        areas_[solid] += face.area;
      } else if (assembly_.solids[solid].contains(face.point)) {
        topmost = std::max(topmost, solid);
      }
      return false;
    });
    if (face.sources.empty()) throw Failure("the booleans moved a face", face.point);
    return settle(assembly_, topmost, face);
  }

  /// That the faces cover every solid's surface, and only once.
  void check(const std::vector<double>& whole) const {
    for (int solid = 0; solid < std::ssize(whole); ++solid) {
      if (std::abs(areas_[solid] - whole[solid]) <= area_tolerance * whole[solid]) continue;
      throw Failure(fmt::format("the booleans left {:.1f}% of the surface of {}",
                                100 * areas_[solid] / whole[solid], assembly_.describe(solid)));
    }
  }

 private:
  static std::vector<Box3Tree::Item> bounds_of(const Assembly& assembly) {
    std::vector<Box3Tree::Item> items;
    items.reserve(assembly.solids.size());
    for (const Solid& solid : assembly.solids) {
      items.push_back(
          {solid.bounds().grown(solid.form().slack), 0, static_cast<int>(items.size())});
    }
    return items;
  }

  [[nodiscard]] int patch_at(const Solid& solid, Vec3 p) const {
    return solid.patch_at(p, reach_ + (solid.form().step ? solid.form().slack : 0));
  }

  const Assembly& assembly_;
  double reach_;
  Box3Tree solids_;
  std::vector<double> areas_;
};

}  // namespace

bool settle(const Assembly& assembly, int topmost, Face& face) {
  std::erase_if(face.sources, [&](const Source& source) { return source.solid < topmost; });
  std::ranges::sort(face.sources);
  face.owners = {topmost, topmost};
  const auto normal = [&](const Source& source) {
    return assembly.surface(source).level(face.point).normal;
  };
  for (Source& source : face.sources) {
    source.reversed = dot(normal(source), normal(face.sources.front())) < 0;
    if (!assembly.is_sheet(source.solid)) face.owners[source.reversed ? 0 : 1] = source.solid;
  }
  return !face.sources.empty() &&
         (assembly.fills(face.owners[0]) || assembly.fills(face.owners[1]));
}

std::vector<int> boundary_of(int face) {
  Out<int> boundary;
  DENKAI_GMSH(ModelGetBoundary, std::vector{2, face}, boundary, 0, 0, 0);
  return gmsh::tags_of(boundary, 1);
}

geometry::Box parameters_of(int face) {
  Out<double> low;
  Out<double> high;
  DENKAI_GMSH(ModelGetParametrizationBounds, 2, face, low, high);
  return {{low[0], low[1]}, {high[0], high[1]}};
}

bool holds(int face, Vec2 uv) {
  return DENKAI_GMSH(ModelIsInside, 2, face, std::vector{uv.x, uv.y}) != 0;
}

std::vector<Face> paint(const Assembly& assembly, const Framework& framework, const Cut& cut) {
  gmsh::start();
  const std::vector<double> areas = make_fragments(assembly, framework, cut);
  const double scale = gmsh::scale_for(assembly.size);
  Painter painter(assembly, cut);
  Out<int> all;
  DENKAI_GMSH(ModelGetEntities, all, 2);
  std::vector<Face> faces;
  for (const int tag : gmsh::tags_of(all, 2)) {
    const std::optional<Vec3> point = point_within(tag);
    if (!point) throw Failure("the booleans left a face with no inside");
    Face face{.tag = tag, .point = *point / scale};
    DENKAI_GMSH(ModelOccGetMass, 2, tag, &face.area);
    face.area /= scale * scale;
    if (painter.identify(face)) faces.push_back(std::move(face));
  }
  painter.check(areas);
  return faces;
}

Message pack(const std::vector<Face>& faces) {
  Message message = Message::of(faces.size());
  for (const Face& face : faces) {
    message.put(face.tag);
    message.put(face.sources);
    message.put(face.owners);
    message.put(face.area);
    message.put(face.point);
  }
  return message;
}

std::vector<Face> unpack_faces(Message message) {
  std::vector<Face> faces(message.take<std::size_t>());
  for (Face& face : faces) {
    face = {message.take<int>(), message.take_list<Source>(), message.take<std::array<int, 2>>(),
            message.take<double>(), message.take<Vec3>()};
  }
  return faces;
}

}  // namespace denkai::mesh3d
