#include "core/grid3d/splitting.h"

#include <fmt/core.h>

#include <numeric>

#include "core/grid3d/levels.h"
#include "core/grid3d/painting.h"

namespace denkai::grid3d {
namespace {

using geometry::Solid;

/// How far from a solid's true surface the grid's may lie.
double margin_for(const Solid& solid, const Lattice& lattice) {
  const bool planar = std::ranges::all_of(solid.form().patches, &geometry::Patch::planar);
  return (planar ? 1e-5 : 0.35) * norm(lattice.step);
}

void trace(const Solid& solid, const Lattice& lattice, Index first, Index last,
           std::vector<int> patches, Footprint& footprint) {
  const Vec3 low = lattice.position(lattice.coordinates(lattice.node(first)));
  const Vec3 high = lattice.position(lattice.coordinates(lattice.node(last)));
  const Vec3 center = lerp(low, high, 0.5);
  const double margin = margin_for(solid, lattice);
  if (!solid.bounds().grown(margin).meets({low, high})) return;
  std::erase_if(patches, [&](int patch) {
    return solid.distance_to(patch, center) > distance(low, center) + margin;
  });
  if (patches.empty()) {
    if (solid.contains(center)) footprint.inside.push_back({first, last});
    return;
  }
  int axis = 0;
  for (const int a : {1, 2}) {
    if (last[a] - first[a] > last[axis] - first[axis]) axis = a;
  }
  if (last[axis] - first[axis] == 1) {
    footprint.near.push_back({lattice.node(first), std::move(patches)});
    return;
  }
  Index end = last;
  Index start = first;
  start[axis] = end[axis] = (first[axis] + last[axis]) / 2;
  trace(solid, lattice, first, end, patches, footprint);
  trace(solid, lattice, start, last, std::move(patches), footprint);
}

/// Puts a node on each edge that crosses one patch, and bisects every piece that has such an edge.
class Cutter {
 public:
  Cutter(CutGrid& grid, const Solid& solid, int patch)
      : grid_(grid),
        solid_(solid),
        patch_(patch),
        margin_(margin_for(solid, grid.lattice)),
        levels_(grid, {&solid, patch}),
        first_new_(grid.size()) {}

  void mark(const Footprint::Near& near) {
    grid_.for_each_piece(near.cell, [&](const Piece& piece) {
      std::array<double, 4> levels{};
      for (int k = 0; k < 4; ++k) levels[k] = levels_(piece.nodes[k]);
      if (std::ranges::min(levels) >= 0 || std::ranges::max(levels) <= 0) return;
      if (near.patches.size() > 1 && !reaches(piece)) return;
      for (const auto [i, j] : geometry::edge_corners) {
        if (levels[i] * levels[j] < 0) add_node(piece.nodes[i], piece.nodes[j]);
      }
    });
  }

  void divide() {
    std::ranges::sort(cells_);
    cells_.erase(std::unique(cells_.begin(), cells_.end()), cells_.end());
    for (const int cell : cells_) {
      std::vector<Piece>& pieces = open_cell(grid_, cell).pieces;
      for (std::size_t k = 0; k < pieces.size();) {
        if (const std::optional<Piece> other = bisect(pieces[k])) {
          pieces.push_back(*other);
        } else {
          ++k;
        }
      }
    }
  }

 private:
  struct Crossing {
    int node = 0;
    /// From the edge's middle. The farthest is cut first, so that neighbours agree.
    double offset = 0;
  };

  static std::uint64_t key(int a, int b) {
    return static_cast<std::uint64_t>(std::min(a, b)) << 32 | static_cast<unsigned>(std::max(a, b));
  }

  [[nodiscard]] bool reaches(const Piece& piece) const {
    const geometry::Tetrahedron shape = grid_.shape(piece.nodes);
    double radius = 0;
    for (const Vec3 corner : shape.corners)
      radius = std::max(radius, distance(corner, shape.center()));
    return solid_.distance_to(patch_, grid_.position(piece.nodes[0]) + shape.center()) <=
           radius + margin_;
  }

  void add_node(int a, int b) {
    const double t = levels_(a) / (levels_(a) - levels_(b));
    if (!crossings_.try_emplace(key(a, b), Crossing{grid_.size(), std::abs(t - 0.5)}).second)
      return;
    const Vec3 at = lerp(grid_.coordinates(a), grid_.coordinates(b), t);
    grid_.extra.push_back(at);
    Index first{};
    Index last{};
    for (int axis = 0; axis < 3; ++axis) {
      first[axis] = std::max(static_cast<int>(std::ceil(at[axis])) - 1, 0);
      last[axis] = std::min(static_cast<int>(at[axis]) + 1, grid_.lattice.cells[axis]);
    }
    for_each_index(first, last, [&](Index cell) { cells_.push_back(grid_.lattice.node(cell)); });
  }

  /// Leaves one half in the piece's place, and returns the other.
  [[nodiscard]] std::optional<Piece> bisect(Piece& piece) const {
    const Crossing* best = nullptr;
    std::array<int, 2> ends{};
    for (const auto& edge : geometry::edge_corners) {
      const int a = piece.nodes[edge[0]];
      const int b = piece.nodes[edge[1]];
      const auto found =
          std::max(a, b) < first_new_ ? crossings_.find(key(a, b)) : crossings_.end();
      if (found == crossings_.end()) continue;
      const Crossing& own = found->second;
      if (best == nullptr ||
          std::pair(own.offset, own.node) > std::pair(best->offset, best->node)) {
        best = &own;
        ends = edge;
      }
    }
    if (best == nullptr) return std::nullopt;
    Piece other = piece;
    piece.nodes[ends[0]] = other.nodes[ends[1]] = best->node;
    return other;
  }

  CutGrid& grid_;
  const Solid& solid_;
  int patch_;
  double margin_;
  Levels levels_;
  int first_new_;
  std::unordered_map<std::uint64_t, Crossing> crossings_;
  std::vector<int> cells_;
};

}  // namespace

CutCell& open_cell(CutGrid& grid, int cell) {
  if (grid.cut_cell(cell) == nullptr) {
    CutCell opened{cell};
    grid.for_each_piece(cell, [&](const Piece& piece) { opened.pieces.push_back(piece); });
    grid.contents[cell] = -2 - static_cast<int>(grid.cut.size());
    grid.cut.push_back(std::move(opened));
  }
  return grid.cut[-2 - grid.contents[cell]];
}

CutGrid split(const model3d::Draft& draft, const Lattice& lattice, std::uint64_t limit,
              const Crew& crew) {
  CutGrid grid{lattice, {}, std::vector<int>(lattice.size(), -1)};
  std::vector<Footprint> footprints;
  for (const Solid& solid : draft.assembly.solids) {
    std::vector<int> patches(solid.patches());
    std::iota(patches.begin(), patches.end(), 0);
    Footprint& footprint = footprints.emplace_back();
    trace(solid, lattice, {}, lattice.cells, patches, footprint);
    for (const int patch : patches) {
      crew.check();
      Cutter cutter(grid, solid, patch);
      for (const Footprint::Near& near : footprint.near) {
        if (std::ranges::binary_search(near.patches, patch)) cutter.mark(near);
      }
      if (grid.extra.size() > limit) {
        throw SolveError(fmt::format(
            R"(cutting the grid along so many surfaces takes over {} nodes. Use "method: fem")",
            limit));
      }
      cutter.divide();
    }
  }
  model3d::Skin skin = paint(draft.assembly, footprints, grid, crew);
  grid.model = std::make_shared<const model3d::Model>(
      model3d::make_model(draft, std::move(skin), crew.stop));
  return grid;
}

}  // namespace denkai::grid3d
