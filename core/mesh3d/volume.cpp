#include "core/mesh3d/volume.h"

#include <algorithm>
#include <limits>
#include <numbers>

#include "core/mesh3d/names.h"

namespace denkai::mesh3d {
namespace {

using geometry::edge_corners;
using geometry::facet_corners;
using geometry::Mat3;

/// Curving may take the Jacobian down by this factor at no cost in quality.
constexpr double allowance = 1.6;

std::array<int, 3> sorted(std::array<int, 3> nodes) {
  if (nodes[0] > nodes[1]) std::swap(nodes[0], nodes[1]);
  if (nodes[1] > nodes[2]) std::swap(nodes[1], nodes[2]);
  if (nodes[0] > nodes[1]) std::swap(nodes[0], nodes[1]);
  return nodes;
}

std::array<int, 3> facet_of(const Corners& nodes, int k) {
  return {nodes[facet_corners[k][0]], nodes[facet_corners[k][1]], nodes[facet_corners[k][2]]};
}

}  // namespace

Volume::Volume(const Shell& shell, Scaffold scaffold)
    : shell_(shell), points_(std::move(scaffold.points)), bent_(shell.points().size()) {
  for (const Shell::Edge& edge : shell.edges()) {
    if (edge.bulge != Vec3{}) bent_[edge.nodes[0]] = bent_[edge.nodes[1]] = 1;
  }
  cells_.reserve(scaffold.tetrahedra.size());
  for (const Corners& nodes : scaffold.tetrahedra) cells_.push_back({nodes});
  connect();
  orient();
  label();
}

Volume::Side Volume::side_of(int cell, int k) const {
  return {sorted(facet_of(cells_[cell].nodes, k)), cell, k};
}

/// Whether the nodes of a side run counter-clockwise, seen from within its cell.
bool Volume::faces_inward(const Side& side, const std::array<int, 3>& nodes) const {
  const std::array<int, 3> own = facet_of(cells_[side.cell].nodes, side.k);
  return own[(std::ranges::find(own, nodes[0]) - own.begin() + 1) % 3] == nodes[1];
}

std::vector<Volume::Side> Volume::sorted_sides() const {
  std::vector<Side> sides;
  sides.reserve(4 * cells_.size());
  for (int cell = 0; cell < size(); ++cell) {
    for (int k = 0; k < 4; ++k) sides.push_back(side_of(cell, k));
  }
  std::ranges::sort(sides, {}, &Side::key);
  return sides;
}

void Volume::connect() {
  const std::vector<Side> sides = sorted_sides();
  int on_hull = 0;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    if (i + 1 == sides.size() || sides[i + 1].key != sides[i].key) {
      ++on_hull;
      continue;
    }
    const Side& first = sides[i];
    const Side& second = sides[++i];
    cells_[first.cell].beside[first.k] = second.cell;
    cells_[second.cell].beside[second.k] = first.cell;
  }
  if (on_hull != 4) throw Failure("Gmsh's tetrahedra do not fit together");
}

/// By their neighbours, since some are too flat to tell by their volumes.
void Volume::orient() {
  const auto turn_over = [&](int cell) {
    std::swap(cells_[cell].nodes[0], cells_[cell].nodes[1]);
    std::swap(cells_[cell].beside[0], cells_[cell].beside[1]);
  };
  const auto largest = std::ranges::max_element(
      cells_, {}, [&](const Cell& cell) { return std::abs(shape(cell.nodes).volume()); });
  std::vector<int> pending{static_cast<int>(largest - cells_.begin())};
  if (shape(largest->nodes).volume() < 0) turn_over(pending[0]);
  std::vector<bool> seen(cells_.size());
  seen[pending[0]] = true;
  while (!pending.empty()) {
    const int cell = pending.back();
    pending.pop_back();
    for (int k = 0; k < 4; ++k) {
      const int next = cells_[cell].beside[k];
      if (next < 0 || seen[next]) continue;
      const std::array<int, 4>& beside = cells_[next].beside;
      const Side back{{}, next, static_cast<int>(std::ranges::find(beside, cell) - beside.begin())};
      if (faces_inward(back, facet_of(cells_[cell].nodes, k))) turn_over(next);
      seen[next] = true;
      pending.push_back(next);
    }
  }
}

/// Floods each region from its walls, all of which must agree.
void Volume::label() {
  std::vector<bool> seen(cells_.size());
  std::vector<int> pending;
  const auto claim = [&](int cell, int region, Vec3 where) {
    if (seen[cell] && cells_[cell].region != region) {
      throw Failure("the faces do not close round a region", where);
    }
    if (!seen[cell]) pending.push_back(cell);
    seen[cell] = true;
    cells_[cell].region = region;
  };
  const std::vector<Side> sides = sorted_sides();
  for (int triangle = 0; triangle < std::ssize(shell_.triangles()); ++triangle) {
    const auto& [nodes, face] = shell_.triangles()[triangle];
    const Vec3 where = shell_.facet(triangle).center();
    const auto both = std::ranges::equal_range(sides, sorted(nodes), {}, &Side::key);
    if (both.size() != 2) throw Failure("Gmsh could not fit tetrahedra to a face", where);
    for (const Side& side : both) {
      bool& wall = cells_[side.cell].walls[side.k];
      if (wall) throw Failure("two faces are too close together", where);
      wall = true;
      const int owner = shell_.faces()[face].owners[faces_inward(side, nodes) ? 0 : 1];
      claim(side.cell, shell_.assembly().fills(owner) ? owner : -1, where);
    }
  }
  while (!pending.empty()) {
    const Cell cell = cells_[pending.back()];
    pending.pop_back();
    for (int k = 0; k < 4; ++k) {
      if (cell.beside[k] < 0 && cell.region >= 0) throw Failure("the faces leave the domain open");
      if (cell.beside[k] < 0 || cell.walls[k]) continue;
      claim(cell.beside[k], cell.region, shape(cell.nodes).center());
    }
  }
}

double Volume::straight_quality(const Corners& nodes) const {
  const auto [a, b, c] = shape(nodes).edges();
  const double determinant = dot(a, cross(b, c));
  const double square = (dot(a, a) + dot(b, b) + dot(c, c) + dot(a - b, a - b) + dot(b - c, b - c) +
                         dot(c - a, c - a)) /
                        6;
  const double edge = std::sqrt(square);
  const double blur =
      256 * std::numeric_limits<double>::epsilon() * (shell_.assembly().size + edge);
  return determinant > blur * square ? std::numbers::sqrt2 * determinant / (edge * square)
                                     : worthless;
}

double Volume::quality(const Corners& nodes) const {
  const double straight = straight_quality(nodes);
  const auto is_bent = [&](int node) { return is_fixed(node) && bent_[node] != 0; };
  if (straight == worthless || std::ranges::count_if(nodes, is_bent) < 2) return straight;

  // The quadratic map's derivatives by each barycentric coordinate, at each corner.
  const geometry::Tetrahedron own = shape(nodes);
  std::array<std::array<Vec3, 4>, 4> slopes{own.corners, own.corners, own.corners, own.corners};
  bool curved = false;
  for (const auto [i, j] : edge_corners) {
    if (!is_bent(nodes[i]) || !is_bent(nodes[j])) continue;
    if (const Shell::Edge* const edge = shell_.edge(nodes[i], nodes[j])) {
      slopes[i][j] += 4 * edge->bulge;
      slopes[j][i] += 4 * edge->bulge;
      curved = true;
    }
  }
  if (!curved) return straight;
  std::array<Mat3, 4> jacobians;
  double least = geometry::Box::far;
  for (int k = 0; k < 4; ++k) {
    jacobians[k] = geometry::Tetrahedron{slopes[k]}.edges();
    least = std::min(least, jacobians[k].determinant());
  }
  for (const auto [i, j] : edge_corners) {
    least = std::min(least, (jacobians[i] + jacobians[j]).determinant() / 8);
  }
  return straight * std::min(1.0, allowance * least / own.edges().determinant());
}

std::span<const int> Volume::replace(std::span<const int> old, std::span<const Corners> fresh) {
  // The facets that still lack a partner: at first those of the cells round about.
  open_.clear();
  const int region = cells_[old.front()].region;
  constexpr int leaving = -2;
  for (const int cell : old) cells_[cell].region = leaving;
  for (const int cell : old) {
    for (const int next : cells_[cell].beside) {
      if (cells_[next].region == leaving) continue;
      const std::array<int, 4>& beside = cells_[next].beside;
      open_.push_back(
          side_of(next, static_cast<int>(std::ranges::find(beside, cell) - beside.begin())));
    }
  }
  for (const int cell : old) {
    cells_[cell] = {};
    vacant_.push_back(cell);
  }
  made_.clear();
  for (const Corners& nodes : fresh) {
    if (vacant_.empty()) {
      vacant_.push_back(size());
      cells_.emplace_back();
    }
    const int cell = vacant_.back();
    vacant_.pop_back();
    made_.push_back(cell);
    cells_[cell] = {.nodes = nodes, .region = region};
    for (int k = 0; k < 4; ++k) {
      const Side side = side_of(cell, k);
      const auto partner = std::ranges::find_if(open_, [&](const Side& other) {
        return other.key[0] == side.key[0] && other.key[1] == side.key[1] &&
               other.key[2] == side.key[2];
      });
      if (partner == open_.end()) {
        open_.push_back(side);
        continue;
      }
      cells_[cell].beside[k] = partner->cell;
      cells_[cell].walls[k] = cells_[partner->cell].walls[partner->k];
      cells_[partner->cell].beside[partner->k] = cell;
      *partner = open_.back();
      open_.pop_back();
    }
  }
  if (!open_.empty()) throw Failure("tetrahedra do not fit together", points_[open_[0].key[0]]);
  return made_;
}

void Volume::find_star(int node, int cell, std::vector<int>& star) const {
  star.assign(1, cell);
  for (std::size_t i = 0; i < star.size(); ++i) {
    const Cell& own = cells_[star[i]];
    for (int k = 0; k < 4; ++k) {
      if (own.nodes[k] != node && std::ranges::find(star, own.beside[k]) == star.end()) {
        star.push_back(own.beside[k]);
      }
    }
  }
}

}  // namespace denkai::mesh3d
