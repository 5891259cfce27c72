#include "core/bem3d/boundary.h"

#include <algorithm>

#include "core/bem3d/moments.h"
#include "core/bem3d/seams.h"
#include "core/disjoint_sets.h"
#include "core/hmatrix/clusters.h"

namespace denkai::bem3d {
namespace {

using geometry::face_of;

/// Off every line of symmetry.
constexpr Vec2 anywhere{0.437, 0.571};
/// What the tiles leave of a net source that should be zero, at worst.
constexpr double imbalance = 1e-6;

std::vector<geometry::Box3Tree::Item> boxes_of(const std::vector<Tile>& tiles) {
  std::vector<geometry::Box3Tree::Item> items;
  items.reserve(tiles.size());
  for (const Tile& tile : tiles) items.push_back({tile.box, 0, static_cast<int>(items.size())});
  return items;
}

/// Of a function of the point, and of the normal on one side.
double integral_over(const Tile& tile, int side,
                     const std::function<double(Vec3, Vec3)>& function) {
  const auto turned = [&](Vec3 p, Vec3 normal) {
    return function(p, side == 0 ? normal : -normal);
  };
  return integrate(Panel(tile, {.orders = {1, 1}}), false, turned)[0];
}

/// Joins the sides of the faces that look at each other round a seam.
void join_round(const Seams& seams, const Seam& seam, const std::vector<bool>& kept,
                DisjointSets& sets) {
  const Vec3 along = unit(seam.ends[1] - seam.ends[0]);
  const Vec3 first = perpendicular(along);
  // By angle, the side that looks counter-clockwise.
  std::vector<std::pair<double, int>> rays;
  for (const auto [f, k] : seam.leaves) {
    const model3d::Facet& facet = seams.facet(f);
    if (!kept[facet.pane]) continue;
    const bool forward = facet.nodes[k] == seam.nodes[0];
    // Where the true surfaces are tangent, the facets decide.
    const Vec3 normal =
        seams.surface(f).level(seam.middle).normal + 1e-3 * unit(facet.vector_area());
    const Vec3 inward = cross(normal, forward ? along : -along);
    rays.emplace_back(std::atan2(dot(inward, cross(along, first)), dot(inward, first)),
                      2 * seams.cover().faces[f] + (forward ? 0 : 1));
  }
  std::ranges::sort(rays);
  for (std::size_t k = 0; k < rays.size(); ++k) {
    sets.join(rays[k].second, rays[(k + 1) % rays.size()].second ^ 1);
  }
}

}  // namespace

Boundary::Boundary(Tiling tiling) : tiling_(std::move(tiling)), tree_(boxes_of(tiling_.tiles)) {
  find_shells();
  find_parts();
  find_cells();
  check_islands(model(), cells_, imbalance, tiling_.model->warnings);
  for (const Tile& tile : tiles()) {
    for (const int side : {0, 1}) thin_.push_back(probe_thinness(tile, side));
  }
}

bool Boundary::joins(const Tile& tile) const {
  return shell_of(tile, 0) >= 0 && shell_of(tile, 1) >= 0 && !conditions().slits[tile.pane];
}

void Boundary::find_shells() {
  const Seams seams(tiling_.cover, model());
  shell_numbers_.assign(2 * tiling_.cover.areas.size(), -1);
  DisjointSets sets(static_cast<int>(shell_numbers_.size()));
  for (const auto& [nodes, seam] : seams.all()) join_round(seams, seam, tiling_.kept, sets);
  std::map<int, int> numbers;
  std::vector<int> first_faces;
  for (int t = 0; t < std::ssize(tiles()); ++t) {
    for (const int side : {0, 1}) {
      const int face = face_of(tiles()[t].pane, side);
      if (!assembly().in_domain(face)) continue;
      const int own = 2 * tiles()[t].face + side;
      const auto [entry, is_new] = numbers.try_emplace(sets.find(own), shells_.size());
      if (is_new) {
        shells_.emplace_back();
        shell_sides_.emplace_back();
        first_faces.push_back(face);
      }
      const int shell = shell_numbers_[own] = entry->second;
      shell_sides_[shell].push_back(2 * t + side);
      const int c = conditions().conductor_on(face);
      if (c < 0 || c != conditions().conductor_on(first_faces[shell]) ||
          conditions().list[c].value.varies()) {
        shells_[shell].level = false;
      }
      if (assembly().media[assembly().owner(face)] !=
          assembly().media[assembly().owner(first_faces[shell])]) {
        throw SolveError("the faces near " + assembly().quote(tiles()[t].at(anywhere).point) +
                         R"( do not close round a region. Use "method: fem")");
      }
    }
  }
}

bool Boundary::encloses(int shell, Vec3 p) const {
  static const Quadrature rough(1e-3);
  const Target target{p, 1};
  Box3 box;
  for (const int own : shell_sides_[shell]) box.add(tiles()[own / 2].box);
  if (!box.contains(p)) return false;
  double winding = 0;
  for (const int own : shell_sides_[shell]) {
    const Panel panel(tiles()[own / 2], {.orders = {1, 1}});
    double angle = 0;
    add_moments(rough, {&panel, false, true}, {&target, 1}, {&angle, 1, 1});
    winding += own % 2 == 0 ? angle : -angle;
  }
  return winding > 0.5;
}

/// An inner shell belongs to the smallest outer one round it.
void Boundary::find_parts() {
  Vector volumes(shells_.size());
  const auto point_on = [&](int shell) {
    return tiles()[shell_sides_[shell][0] / 2].at(anywhere).point;
  };
  const auto add_part = [&](int shell, bool open) {
    const int own = shell_sides_[shell][0];
    const int region = assembly().owner(face_of(tiles()[own / 2].pane, own % 2));
    parts_.push_back({region, assembly().mean_coefficient(region), open});
    return static_cast<int>(parts_.size()) - 1;
  };
  for (int shell = 0; shell < std::ssize(shells_); ++shell) {
    const Vec3 center = point_on(shell);
    double area = 0;
    for (const int own : shell_sides_[shell]) {
      volumes[shell] += integral_over(tiles()[own / 2], own % 2, [&](Vec3 p, Vec3 normal) {
        return dot(center - p, normal) / 3;
      });
      area += tiles()[own / 2].area();
    }
    shells_[shell].outer = volumes[shell] > 1e-9 * area * std::sqrt(area);
    if (!shells_[shell].outer) continue;
    shells_[shell].part = add_part(shell, false);
    parts_.back().wrapped = !shells_[shell].level;
    nest_.push_back(shell);
  }
  std::ranges::stable_sort(nest_, {}, [&](int shell) { return volumes[shell]; });
  int open = -1;
  for (int shell = 0; shell < std::ssize(shells_); ++shell) {
    if (shells_[shell].outer) continue;
    const auto round = std::ranges::find_if(nest_, [&](int outer) {
      return volumes[outer] > -(1 + 1e-7) * volumes[shell] && encloses(outer, point_on(shell));
    });
    if (round == nest_.end() && !assembly().unbounded()) {
      throw SolveError("no wall is found round " + assembly().quote(point_on(shell)));
    }
    if (round == nest_.end() && open < 0) open = add_part(shell, true);
    shells_[shell].part = round == nest_.end() ? open : shells_[*round].part;
  }
}

void Boundary::find_cells() {
  DisjointSets sets(static_cast<int>(parts_.size()));
  for (const Tile& tile : tiles()) {
    if (joins(tile)) sets.join(part_of(tile, 0), part_of(tile, 1));
  }
  std::map<int, int> numbers;
  int open = -1;
  for (int p = 0; p < std::ssize(parts_); ++p) {
    parts_[p].cell = numbers.try_emplace(sets.find(p), numbers.size()).first->second;
    if (parts_[p].open) open = parts_[p].cell;
  }
  cells_.list.resize(numbers.size());
  for (const Tile& tile : tiles()) {
    for (const int side : {0, 1}) {
      if (part_of(tile, side) < 0) continue;
      const int face = face_of(tile.pane, side);
      model3d::Parts::Part& cell = cells_.list[parts_[part_of(tile, side)].cell];
      cell.region = assembly().owner(face);
      cell.point = tile.at(anywhere).point;
      if (!conditions().is(face, model::Condition::Kind::flux)) continue;
      const auto source = [&](Vec3 p, Vec3 /*normal*/) {
        return conditions().share(face) * conditions().on(face)->value.at(p);
      };
      cell.net += integral_over(tile, side, source);
      cell.gross +=
          integral_over(tile, side, [&](Vec3 p, Vec3 n) { return std::abs(source(p, n)); });
    }
  }
  for (int f = 0; const model3d::Facet& facet : model().skin.facets()) {
    std::array<int, 2>& beside = cells_.beside.emplace_back();
    for (const int side : {0, 1}) {
      const int shell = shell_numbers_[2 * tiling_.cover.faces[f] + side];
      beside[side] = assembly().is_open(face_of(facet.pane, side)) ? open
                     : shell < 0                                   ? -1
                                 : parts_[shells_[shell].part].cell;
    }
    ++f;
  }
}

bool Boundary::probe_thinness(const Tile& tile, int side) const {
  if (part_of(tile, side) < 0) return false;
  const model3d::Medium& own = assembly().media[parts_[part_of(tile, side)].region];
  const auto is_like = [&](int region) { return region >= 0 && assembly().media[region] == own; };
  if (is_like(assembly().owner(face_of(tile.pane, 1 - side)))) return false;
  for (const Vec2 uv : {anywhere, Vec2{0.2, 0.25}, Vec2{0.8, 0.75}}) {
    const Vec3 behind = (side == 0 ? -1 : 1) * tile.breadth * tile.normal(uv);
    for (const double depth : {0.05, 1e-2, 1e-3, 1e-4}) {
      if (is_like(assembly().owner_at(tile.at(uv).point + depth * behind))) return true;
    }
  }
  return false;
}

Boundary::Foot Boundary::foot_of(Vec3 p, int part) const {
  Foot best;
  const auto gap_to = [&](int t) {
    const Tile& tile = tiles()[t];
    if ((part >= 0 && part_of(tile, 0) != part && part_of(tile, 1) != part) ||
        hmatrix::gap_between(tile.box, {p, p}) >= best.distance) {
      return geometry::Box::far;
    }
    const Vec2 uv = tile.foot_of(p);
    const Vec3 point = tile.at(uv).point;
    if (distance(p, point) < best.distance) best = {t, uv, point, distance(p, point)};
    return distance(p, point);
  };
  std::ignore = tree_.least(p, 1, geometry::Box::far, gap_to);
  return best;
}

int Boundary::part_at(Vec3 p, int region) const {
  const auto is_like = [&](const Part& part) {
    return assembly().media[part.region] == assembly().media[region];
  };
  auto found = std::ranges::find_if(parts_, is_like);
  if (std::ranges::count_if(parts_, is_like) > 1) {
    for (const int shell : nest_) {
      if (is_like(parts_[shells_[shell].part]) && encloses(shell, p)) return shells_[shell].part;
    }
    if (parts_.back().open) found = parts_.end() - 1;
  }
  return static_cast<int>(found - parts_.begin());
}

}  // namespace denkai::bem3d
