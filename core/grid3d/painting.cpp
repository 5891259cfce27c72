#include "core/grid3d/painting.h"

#include <fmt/core.h>

#include <map>
#include <numeric>

#include "core/geometry/polyhedron.h"
#include "core/grid3d/levels.h"

namespace denkai::grid3d {
namespace {

using geometry::Solid;
using model3d::Source;

/// At least those within reach; but of a faceted solid none, if those are all plane, since the grid
/// has them exactly.
std::vector<int> doubtful_patches(const Solid& solid, Vec3 p, double reach) {
  std::vector<int> patches;
  const geometry::Polyhedron* const polyhedron = solid.form().polyhedron.get();
  if (polyhedron == nullptr) {
    patches.resize(solid.patches());
    std::iota(patches.begin(), patches.end(), 0);
    return patches;
  }
  const Vec3 local = solid.placement().undo(p);
  polyhedron->tree().find(geometry::Box3{local, local}.grown(reach), [&](int triangle) {
    const int patch = polyhedron->patch_of(triangle);
    if (std::ranges::count(patches, patch) == 0) patches.push_back(patch);
    return false;
  });
  if (std::ranges::all_of(patches, [&](int patch) { return solid.patch(patch).planar; })) return {};
  return patches;
}

/// Whether a point is inside a solid as the grid has it. It is moved to where the nearest patches'
/// true levels are what `level_of` gives for the grid's.
template <class LevelOf>
bool covers(const Solid& solid, Vec3 p, double reach, const LevelOf& level_of) {
  std::vector<std::pair<double, int>> nearest;
  for (const int patch : doubtful_patches(solid, p, reach)) {
    const double gap = solid.distance_to(patch, p);
    if (gap < reach) nearest.emplace_back(gap, patch);
  }
  std::ranges::sort(nearest);
  std::vector<geometry::Surface> targets;
  bool misjudged = false;
  std::array<int, 2> room{2, solid.form().polyhedron ? 3 : 1};  // for sides, and for all else
  for (const auto& [gap, patch] : nearest) {
    if (room[solid.patch(patch).chain.empty() ? 1 : 0]-- <= 0) continue;
    targets.push_back({&solid, patch, level_of(patch)});
    misjudged = misjudged || (targets.back().offset > 0) != (solid.level(patch, p).value > 0);
  }
  return solid.contains(misjudged ? project(targets, p, reach) : p);
}

/// One side of a facet: a piece, or what lies beyond the lattice.
struct Flank {
  int cell = -1;
  int piece = 0;

  friend auto operator<=>(const Flank&, const Flank&) = default;
};

struct Record {
  /// Counter-clockwise seen from the first flank.
  std::array<int, 3> nodes{};
  std::array<Flank, 2> flanks;
  std::vector<Source> sources;
};

class Painter {
 public:
  Painter(const model3d::Assembly& assembly, CutGrid& grid)
      : assembly_(assembly), grid_(grid), reach_(norm(grid.lattice.step)) {}

  void paint(int solid, const Footprint& footprint) {
    for (const auto& [first, last] : footprint.inside) {
      for_each_index(first, last, [&](Index at) { fill(grid_.lattice.node(at), solid); });
    }
    levels_.clear();
    sightings_.clear();
    for (const Footprint::Near& near : footprint.near) paint_cell(solid, near);
    std::ranges::sort(sightings_);
    for (auto first = sightings_.begin(); first != sightings_.end(); ++first) {
      const bool paired = first + 1 != sightings_.end() && first[1].key == first->key;
      if (paired || is_on_hull(first->key)) record(solid, *first, paired ? &first[1] : nullptr);
      if (paired) ++first;
    }
  }

  [[nodiscard]] model3d::Skin finish() {
    model3d::Skin skin;
    for (auto& [key, found] : records_) {
      const Record& record = found;
      const std::array owners{owner(record, 0), owner(record, 1)};
      const bool is_outside = !assembly_.fills(owners[0]) && !assembly_.fills(owners[1]);
      if (is_outside && record.sources.size() == 1) continue;
      std::vector<Source> sources = record.sources;
      std::erase_if(sources,
                    [&](const Source& own) { return is_buried(record, own.solid, owners); });
      const model3d::Facet facet = facet_of(record);
      check_coincident(facet, sources);
      if (is_outside || sources.empty()) continue;
      skin.add(facet, std::move(sources), owners, norm(facet.vector_area()));
    }
    return skin;
  }

 private:
  /// A facet that lies on a patch, from one of its pieces.
  struct Sighting {
    std::array<int, 3> key{};
    Flank flank;
    std::array<int, 3> nodes{};
    int patch = 0;
    bool inside = false;

    friend auto operator<=>(const Sighting&, const Sighting&) = default;
  };

  Levels& levels(int solid, int patch) {
    return levels_
        .try_emplace({solid, patch}, grid_, geometry::Surface{&assembly_.solids[solid], patch})
        .first->second;
  }

  void fill(int cell, int solid) {
    if (grid_.cut_cell(cell) == nullptr) {
      grid_.contents[cell] = solid;
    } else {
      for (Piece& piece : open_cell(grid_, cell).pieces) piece.region = solid;
    }
  }

  [[nodiscard]] Piece piece_at(Flank flank) const {
    if (const CutCell* cell = grid_.cut_cell(flank.cell)) return cell->pieces[flank.piece];
    return {grid_.lattice.tetrahedron(flank.cell, flank.piece), grid_.contents[flank.cell]};
  }

  [[nodiscard]] model3d::Facet facet_of(const Record& record) const {
    model3d::Facet facet{record.nodes};
    for (int k = 0; k < 3; ++k) facet.corners[k] = grid_.position(record.nodes[k]);
    return facet;
  }

  /// The grid takes surfaces for one that are nearly so, which would close a gap between them.
  void check_coincident(const model3d::Facet& facet, const std::vector<Source>& sources) const {
    if (norm(facet.vector_area()) < 0.01 * std::pow(grid_.lattice.shortest_step(), 2)) return;
    const auto level = [&](const Source& own) {
      return (own.reversed ? -1 : 1) * assembly_.surface(own).level(facet.center()).value;
    };
    for (std::size_t k = 1; k < sources.size(); ++k) {
      const double gap = std::abs(level(sources[k]) - level(sources[0]));
      if (gap <= assembly_.tolerance || gap > 1e-5 * reach_) continue;
      throw SolveError(fmt::format(
          R"({} and {} are {:.2g} m apart at {}, which is too close for a grid to tell them )"
          R"(apart. Make them meet, or use "method: fem")",
          assembly_.describe(sources[0].solid), assembly_.describe(sources[k].solid), gap,
          assembly_.quote(facet.center())));
    }
  }

  bool covers_piece(int solid, const Piece& piece) {
    const Vec3 center = grid_.position(piece.nodes[0]) + grid_.shape(piece.nodes).center();
    return covers(assembly_.solids[solid], center, reach_,
                  [&](int patch) { return levels(solid, patch).mean(piece.nodes); });
  }

  /// Just beyond a facet on the lattice's hull.
  bool covers_beyond(int solid, const Record& record) {
    const Solid& own = assembly_.solids[solid];
    const model3d::Facet facet = facet_of(record);
    const Vec3 center = facet.center();
    const Vec3 step = -1e-5 * grid_.lattice.shortest_step() * unit(facet.vector_area());
    if (!own.bounds().contains(center + step)) return false;
    return covers(own, center + step, reach_, [&](int patch) {
      return levels(solid, patch).at(grid_.lattice.coordinates(center)) +
             dot(own.level(patch, center).normal, step);
    });
  }

  void paint_cell(int solid, const Footprint::Near& near) {
    std::vector<bool> inside;
    grid_.for_each_piece(near.cell, [&](const Piece& piece) {
      const Flank flank{near.cell, static_cast<int>(inside.size())};
      inside.push_back(near.patches.size() == 1
                           ? levels(solid, near.patches[0]).mean(piece.nodes) < 0
                           : covers_piece(solid, piece));
      sight(solid, near.patches, piece, flank, inside.back());
    });
    const std::ptrdiff_t count = std::count(inside.begin(), inside.end(), true);
    if (count == std::ssize(inside)) {
      fill(near.cell, solid);
    } else if (count > 0) {
      std::vector<Piece>& pieces = open_cell(grid_, near.cell).pieces;
      for (std::size_t k = 0; k < pieces.size(); ++k) {
        if (inside[k]) pieces[k].region = solid;
      }
    }
    if (grid_.cut_cell(near.cell) == nullptr) return;
    for (const int patch : near.patches)
      open_cell(grid_, near.cell).surfaces.push_back({solid, patch});
  }

  void sight(int solid, const std::vector<int>& patches, const Piece& piece, Flank flank,
             bool inside) {
    std::array<std::optional<Sighting>, 4> found;
    for (const int patch : patches) {
      Levels& level = levels(solid, patch);
      std::array<bool, 4> on{};
      for (int k = 0; k < 4; ++k) on[k] = level(piece.nodes[k]) == 0;
      for (int opposite = 0; opposite < 4; ++opposite) {
        const auto [a, b, c] = geometry::facet_corners[opposite];
        if (!on[a] || !on[b] || !on[c]) continue;
        const std::array nodes{piece.nodes[a], piece.nodes[b], piece.nodes[c]};
        // Two patches may lie in one plane.
        const auto gap = [&](int own) {
          return assembly_.solids[solid].distance_to(own, facet_of({nodes}).center());
        };
        if (found[opposite] && gap(found[opposite]->patch) <= gap(patch)) continue;
        found[opposite] = {nodes, flank, nodes, patch, inside};
        std::ranges::sort(found[opposite]->key);
      }
    }
    for (const auto& sighting : found) {
      if (sighting) sightings_.push_back(*sighting);
    }
  }

  [[nodiscard]] bool is_on_hull(const std::array<int, 3>& nodes) const {
    for (int axis = 0; axis < 3; ++axis) {
      for (const int end : {0, grid_.lattice.cells[axis]}) {
        const auto there = [&](int node) { return grid_.coordinates(node)[axis] == end; };
        if (std::ranges::all_of(nodes, there)) return true;
      }
    }
    return false;
  }

  void record(int solid, const Sighting& front, const Sighting* back) {
    Record seen{front.nodes, {front.flank, back != nullptr ? back->flank : Flank{}}};
    if (front.inside == (back != nullptr ? back->inside : covers_beyond(solid, seen))) return;
    records_.try_emplace(front.key, std::move(seen))
        .first->second.sources.push_back({solid, front.patch, front.inside});
  }

  int owner(const Record& record, int side) {
    if (record.flanks[side].cell >= 0) return piece_at(record.flanks[side]).region;
    int solid = static_cast<int>(assembly_.solids.size()) - 1;
    while (solid >= 0 && (assembly_.fills(solid) || !covers_beyond(solid, record))) --solid;
    return solid;
  }

  /// Whether a later solid than this has both sides.
  bool is_buried(const Record& record, int solid, const std::array<int, 2>& owners) {
    const Vec3 near = grid_.position(record.nodes[0]);
    for (int later = std::ranges::min(owners); later > solid; --later) {
      const auto has = [&](int side) {
        if (owners[side] == later) return true;
        if (!assembly_.solids[later].bounds().grown(reach_).contains(near)) return false;
        const Flank flank = record.flanks[side];
        return flank.cell < 0 ? covers_beyond(later, record) : covers_piece(later, piece_at(flank));
      };
      if (has(0) && has(1)) return true;
    }
    return false;
  }

  const model3d::Assembly& assembly_;
  CutGrid& grid_;
  double reach_;
  /// By solid and patch.
  std::map<std::pair<int, int>, Levels> levels_;
  std::vector<Sighting> sightings_;
  std::map<std::array<int, 3>, Record> records_;
};

}  // namespace

model3d::Skin paint(const model3d::Assembly& assembly, std::span<const Footprint> footprints,
                    CutGrid& grid, const Crew& crew) {
  Painter painter(assembly, grid);
  for (int solid = 0; solid < std::ssize(footprints); ++solid) {
    crew.check();
    painter.paint(solid, footprints[solid]);
  }
  return painter.finish();
}

}  // namespace denkai::grid3d
