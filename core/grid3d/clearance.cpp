#include "core/grid3d/clearance.h"

#include <map>
#include <set>

#include "core/grid3d/levels.h"

namespace denkai::grid3d {
namespace {

using geometry::Surface;
using model3d::Assembly;
using model3d::Source;
using Pairs = std::set<std::pair<Source, Source>>;

Source unsigned_source(Source source) { return {source.solid, source.patch}; }

std::set<Source> surfaces_at(const Assembly& assembly, const model::Corner& corner) {
  std::set<Source> meeting;
  for (const int face : corner.faces) {
    for (const Source& source : assembly.panes[face / 2].sources) {
      meeting.insert(unsigned_source(source));
    }
  }
  return meeting;
}

/// Those that share a crease, both ways round.
Pairs crossing_surfaces(const model3d::Model& model) {
  Pairs crossing;
  for (const model::Corner& corner : model.creases.corners) {
    const std::set<Source> meeting = surfaces_at(model.assembly, corner);
    for (const Source& a : meeting) {
      for (const Source& b : meeting) crossing.emplace(a, b);
    }
  }
  return crossing;
}

/// Whether a boundary between media runs from a point of an edge to one straight across from it.
bool is_bridged(const Assembly& assembly, Vec3 from, Vec3 to, Vec3 along) {
  const auto medium = [&](double side) {
    const int owner = assembly.owner_at(lerp(from, to, 0.5) + side * cross(along, to - from));
    return owner < 0 ? Mat3{} : assembly.media[owner].k;
  };
  return medium(0.4) != medium(-0.4);
}

/// Whether the gap between two surfaces changes by its own width, within `reach` of a point on one.
bool flares(const Surface& own, const Surface& other, Vec3 foot, double reach) {
  const Vec3 normal = own.level(foot).normal;
  const Vec3 u = reach * perpendicular(normal);
  const double gap = other.level(foot).value;
  return std::ranges::any_of(std::array{u, -u, cross(normal, u), cross(u, normal)}, [&](Vec3 step) {
    const Vec3 beside = project(std::array{own}, foot + step, reach);
    return std::abs(other.level(beside).value - gap) > std::abs(gap);
  });
}

}  // namespace

std::vector<Source> visible_surfaces(const model3d::Model& model) {
  std::set<Source> visible;
  for (int pane = 0; pane < std::ssize(model.assembly.panes); ++pane) {
    if (transparent(model, 2 * pane)) continue;
    for (const Source& source : model.assembly.panes[pane].sources) {
      visible.insert(unsigned_source(source));
    }
  }
  return {visible.begin(), visible.end()};
}

Crowding find_crowding(const CutGrid& grid) {
  const model3d::Model& model = *grid.model;
  const Assembly& assembly = model.assembly;
  const double step = grid.lattice.longest_step();
  const std::vector<Source> visible = visible_surfaces(model);
  const Pairs crossing = crossing_surfaces(model);
  Crowding worst = Crowding::none;
  std::set<std::pair<int, Index>> seen;
  for (const model3d::Crease& crease : model.creases.list) {
    const model::Corner& corner = model.creases.corners[crease.corner];
    const Vec3 middle = lerp(crease.ends[0], crease.ends[1], 0.5);
    if (!corner.field_unbounded() ||
        !seen.emplace(crease.corner, grid.lattice.cell_at(grid.lattice.coordinates(middle)))
             .second) {
      continue;
    }
    const std::set<Source> own = surfaces_at(assembly, corner);
    std::vector<Surface> meeting;
    meeting.reserve(own.size());
    for (const Source& source : own) meeting.push_back(assembly.surface(source));
    const bool is_tip = crease.ends[0] == crease.ends[1];
    const Vec3 point = is_tip ? middle : project(meeting, middle, step);
    const Vec3 along = is_tip ? Vec3{} : unit(crease.ends[1] - crease.ends[0]);
    for (const Source& other : visible) {
      const geometry::Solid& solid = assembly.solids[other.solid];
      if (own.contains(other) || !solid.bounds().grown(step).contains(point)) continue;
      const double apart = solid.distance_to(other.patch, point);
      if (apart >= step || apart < 10 * assembly.tolerance) continue;
      const auto [gap, normal] = solid.level(other.patch, point);
      const auto crosses = [&](const Source& mine) { return crossing.contains({mine, other}); };
      const bool ends_there =
          std::abs(dot(along, normal)) > 0.1 && std::ranges::any_of(own, crosses);
      const auto goes_on = [&, facing = normal](const Surface& mine) {
        return mine.solid == &solid && dot(mine.level(point).normal, facing) > 0.5;
      };
      // The facets round a vertex face much the same way, and are no obstacle to each other.
      if (ends_there || (solid.form().polyhedron && std::ranges::any_of(meeting, goes_on)))
        continue;
      if (!is_bridged(assembly, point, point - gap * normal, along)) {
        return Crowding::another_surface;
      }
      worst = Crowding::thin_plate;
    }
  }
  return worst;
}

/// Surfaces that cross are left out, since the gap beside their crease is no narrower than drawn.
std::vector<Throat> find_throats(const CutGrid& grid) {
  const model3d::Model& model = *grid.model;
  const Assembly& assembly = model.assembly;
  const Lattice& lattice = grid.lattice;
  const double step = lattice.longest_step();
  const std::vector<Source> visible = visible_surfaces(model);
  const Pairs crossing = crossing_surfaces(model);
  std::map<int, Throat> by_cell;
  for (const model3d::Facet& facet : model.skin.facets()) {
    const Source own = unsigned_source(assembly.panes[facet.pane].sources.front());
    if (assembly.surface(own).planar() || !std::ranges::binary_search(visible, own)) continue;
    const Vec3 at = lattice.coordinates(facet.center());
    const CutCell* cell = grid.cut_cell(lattice.node(lattice.cell_at(at)));
    if (cell == nullptr) continue;
    for (const Source& other : cell->surfaces) {
      if (other == own || !std::ranges::binary_search(visible, other) ||
          crossing.contains({own, other})) {
        continue;
      }
      const Vec3 foot = project(std::array{assembly.surface(own)}, facet.center(), step);
      const auto [gap, facing] = assembly.surface(other).level(foot);
      if (std::abs(dot(assembly.surface(own).level(foot).normal, facing)) <= 0.95 ||
          assembly.solids[other.solid].distance_to(other.patch, foot) > 2 * std::abs(gap)) {
        continue;
      }
      const double shown = Levels(grid, assembly.surface(other)).at(at);
      const bool is_widened = std::abs(shown - gap) > std::abs(gap) + 1e-5 * step;
      if (!is_widened && !flares(assembly.surface(own), assembly.surface(other), foot, 2 * step)) {
        continue;
      }
      Throat& throat = by_cell[cell->cell];
      if (!throat.is_widened) throat = {foot, is_widened};
    }
  }
  std::vector<Throat> throats;
  throats.reserve(by_cell.size());
  for (const auto& [cell, throat] : by_cell) throats.push_back(throat);
  return throats;
}

}  // namespace denkai::grid3d
