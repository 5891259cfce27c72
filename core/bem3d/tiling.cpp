#include "core/bem3d/tiling.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/bem3d/checker.h"
#include "core/bem3d/patchwork.h"
#include "core/bem3d/reach.h"
#include "core/mesh3d/mesher.h"

namespace denkai::bem3d {
namespace {

using Spots = std::vector<mesh3d::Sizing::Spot>;

/// In radians, along a facet's edge.
constexpr double facet_turn = 0.9;
constexpr int most_covers = 7;

bool is_read(const model3d::Assembly& assembly, const model::Quantity& quantity, int face) {
  const int twin = geometry::twin_of(face);
  if (const auto* energy = std::get_if<model::Energy>(&quantity)) {
    const int own = assembly.owner(face);
    const int other = assembly.owner(twin);
    return energy->regions[own] &&
           (!energy->regions[other] ||
            (!energy->loss && assembly.permittivity(own) != assembly.permittivity(other)));
  }
  if (const auto* force = std::get_if<model::Force>(&quantity)) {
    return force->surface[face] || force->lining[face];
  }
  if (const auto* peak = std::get_if<model::Peak>(&quantity)) return peak->faces[face];
  const auto* flux = std::get_if<model::Flux>(&quantity);
  return flux != nullptr && flux->faces[face];
}

std::vector<bool> panes_to_keep(const model3d::Model& model) {
  std::vector<bool> kept(model.assembly.panes.size());
  for (int face = 0; face < model.assembly.face_count(); ++face) {
    if (model.assembly.is_open(face)) continue;
    const auto reads = [&](const model::Output& output) {
      return is_read(model.assembly, output.quantity, face);
    };
    if (!transparent(model, face) || std::ranges::any_of(model.outputs.list, reads)) {
      kept[geometry::edge_of(face)] = true;
    }
  }
  return kept;
}

/// One face's tiles, or what its facets need first.
struct Attempt {
  std::vector<Tile> tiles;
  Spots spots;
};

/// Facets grow smoothly from curved seams, and from short ones.
Spots spots_for_seams(const Seams& seams, std::span<const int> facets) {
  Spots spots;
  for (const int f : facets) {
    const auto& [a, b, c] = seams.facet(f).corners;
    const double longest = std::max({distance(a, b), distance(b, c), distance(c, a)});
    for (int k = 0; k < 3; ++k) {
      const Seam* seam = seams.of({f, k});
      if (seam == nullptr || seam->straight()) continue;
      const double length = distance(seam->ends[0], seam->ends[1]);
      if (longest > 3 * length) spots.push_back({seam->middle, length / 2, 1.3 * length});
    }
  }
  return spots;
}

Attempt tile_face(const Seams& seams, std::span<const int> facets, double accuracy, bool first) {
  if (auto tiles = checker(seams, facets, accuracy)) return {*std::move(tiles)};
  Attempt attempt;
  if (first) attempt.spots = spots_for_seams(seams, facets);
  if (!attempt.spots.empty()) return attempt;
  for (const int f : patch_together(seams, facets, accuracy, attempt.tiles)) {
    const model3d::Facet& facet = seams.facet(f);
    for (int k = 0; k < 3; ++k) {
      const Seam* seam = seams.of({f, k});
      if (seams.surface(f).planar() && (seam == nullptr || seam->straight())) continue;
      const Vec3 to = facet.corners[(k + 1) % 3];
      const double length = distance(facet.corners[k], to);
      attempt.spots.push_back({lerp(facet.corners[k], to, 0.5), length / 2, 0.55 * length});
    }
    if (attempt.spots.empty()) {
      const double length = distance(facet.corners[0], facet.center());
      attempt.spots.push_back({facet.center(), length, length});
    }
  }
  return attempt;
}

void label(const Seams& seams, std::span<const int> facets, std::vector<Tile>& tiles) {
  const int face = seams.cover().faces[facets[0]];
  double perimeter = 0;
  for (const int f : facets) {
    for (int k = 0; k < 3; ++k) {
      if (const Seam* seam = seams.of({f, k})) perimeter += distance(seam->ends[0], seam->ends[1]);
    }
  }
  for (Tile& tile : tiles) {
    tile.face = face;
    tile.pane = seams.facet(facets[0]).pane;
    const auto [narrow, wide] = std::minmax(tile.lengths[0], tile.lengths[1]);
    const double width = seams.surface(facets[0]).planar() && perimeter > 0
                             ? 2 * seams.cover().areas[face] / perimeter
                             : 0;
    tile.breadth = std::clamp(width, narrow, wide);
  }
}

/// Returns where the cover must be finer.
Spots add_tiles(Tiling& tiling, bool first, const Crew& crew) {
  const Seams seams(tiling.cover, *tiling.model);
  std::vector<std::vector<int>> facets(tiling.cover.areas.size());
  for (int f = 0; f < std::ssize(tiling.cover.faces); ++f) {
    if (tiling.kept[seams.facet(f).pane]) facets[tiling.cover.faces[f]].push_back(f);
  }
  std::erase_if(facets, [](const std::vector<int>& own) { return own.empty(); });
  const double accuracy = std::clamp(1e-5 * tiling.model->settings.tolerance, 1e-12, 1e-8);
  std::vector<Attempt> attempts(facets.size());
  const auto work = [&](int k, int /*last*/) {
    attempts[k] = tile_face(seams, facets[k], accuracy, first);
    label(seams, facets[k], attempts[k].tiles);
  };
  crew.share(static_cast<int>(facets.size()), work, 1);
  Spots spots;
  for (Attempt& attempt : attempts) {
    std::ranges::move(attempt.tiles, std::back_inserter(tiling.tiles));
    std::ranges::copy(attempt.spots, std::back_inserter(spots));
  }
  return spots;
}

}  // namespace

Tiling make_tiling(const model3d::Draft& draft, const Crew& crew) {
  if (const auto obstacle = find_obstacle(draft)) throw *obstacle;
  mesh3d::Mesher mesher(draft.assembly, crew.stop);
  mesh3d::Sizing sizing{.turn = facet_turn};
  for (int round = 0; round < most_covers; ++round) {
    Tiling tiling{mesher.cover(sizing)};
    tiling.model =
        std::make_shared<model3d::Model>(make_model(draft, tiling.cover.skin, crew.stop));
    if (const auto obstacle = find_obstacle(*tiling.model)) throw *obstacle;
    tiling.kept = panes_to_keep(*tiling.model);
    const Spots spots = add_tiles(tiling, round == 0, crew);
    if (spots.empty()) return tiling;
    std::ranges::copy(spots, std::back_inserter(sizing.spots));
  }
  throw SolveError(
      fmt::format("the surface near {} cannot be cut into panels. Look for edges that graze each "
                  R"(other, or use "method: fem")",
                  draft.assembly.quote(sizing.spots.back().center)));
}

}  // namespace denkai::bem3d
