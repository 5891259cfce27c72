#include "core/grid3d/merging.h"

#include <fmt/core.h>

#include <map>

#include "core/disjoint_sets.h"
#include "core/grid3d/levels.h"

namespace denkai::grid3d {
namespace {

using model::Interface;

/// Past this, the tensor can be worse than a staircase on a curved interface.
constexpr double safe_contrast = 10;

/// For each cut cell, whether it must stay split: it, or one that it shares new nodes with, holds a
/// wall or a condition that does not follow the lattice.
std::vector<bool> find_pinned(const CutGrid& grid) {
  const model3d::Model& model = *grid.model;
  const int first = grid.lattice.size();
  const int count = static_cast<int>(grid.extra.size());
  const int pinned = count + static_cast<int>(grid.cut.size());
  DisjointSets sets(pinned + 1);
  for (int c = 0; c < std::ssize(grid.cut); ++c) {
    for (const Piece& piece : grid.cut[c].pieces) {
      if (!model.assembly.fills(piece.region)) sets.join(count + c, pinned);
      for (const int node : piece.nodes) {
        if (node >= first) sets.join(node - first, count + c);
      }
    }
  }
  std::map<int, int> condition_at;
  for (const model3d::Facet& facet : model.skin.facets()) {
    const int front = geometry::face_of(facet.pane, 0);
    const int condition =
        std::max(model.conditions.of_face[front], model.conditions.of_face[front + 1]);
    const bool inner = model.assembly.in_domain(front) && model.assembly.in_domain(front + 1);
    for (const int node : facet.nodes) {
      if (node < first || (inner && condition < 0)) continue;
      const bool changes = condition_at.try_emplace(node, condition).first->second != condition;
      // The lattice's own edges are where one wall of a box meets the next.
      const Vec3 at = grid.coordinates(node);
      const auto on_hull = [&](int axis) {
        return at[axis] == 0 || at[axis] == grid.lattice.cells[axis];
      };
      if (inner || (changes && std::ranges::count_if(std::array{0, 1, 2}, on_hull) < 2)) {
        sets.join(node - first, pinned);
      }
    }
  }
  std::vector<bool> found(grid.cut.size());
  for (int c = 0; c < std::ssize(found); ++c) found[c] = sets.find(count + c) == sets.find(pinned);
  return found;
}

class Blender {
 public:
  Blender(const CutGrid& grid, Interface interface)
      : grid_(grid), assembly_(grid.model->assembly), simplices_(grid), interface_(interface) {}

  Blend blend(const CutCell& cell, int which) {
    Blend blend;
    for (const Piece& piece : cell.pieces) {
      if (piece.kuhn != which) continue;
      auto share = std::ranges::find(blend.shares, piece.region, &Blend::Share::region);
      if (share == blend.shares.end()) share = blend.shares.insert(share, {piece.region});
      share->volume += simplices_.of(piece).volume;
    }
    const double volume = simplices_.whole(which).volume;
    const auto unlike = [&](const Blend::Share& share) { return k(share) != k(blend.shares[0]); };
    if (interface_ == Interface::staircase) {
      blend.shares = {{std::ranges::max(blend.shares, {}, &Blend::Share::volume).region, volume}};
    } else if (interface_ == Interface::homogenized && std::ranges::any_of(blend.shares, unlike)) {
      const auto serves = [&](const model3d::Source& own) {
        return laminate(cell, which, own, blend);
      };
      if (std::ranges::none_of(cell.surfaces, serves)) ++averaged_;
    }
    for (const Blend::Share& share : blend.shares) {
      blend.k = blend.k + share.volume / volume * (k(share) * share.refraction);
    }
    return blend;
  }

  void warn(model::Warnings& warnings) const {
    if (contrast_ > safe_contrast * (1 + 1e-9)) {
      warnings.push_back(fmt::format(
          R"(a curved interface has a contrast of {:.3g}, and above {:g} "homogenized" can be )"
          R"(worse than a staircase. Leave "interface" out, to split the cells)",
          contrast_, safe_contrast));
    }
    if (averaged_ > 0) {
      warnings.push_back(fmt::format(
          "{} elements hold an edge, two interfaces or too strong an anisotropy for the "
          "tensor, and their materials are averaged",
          averaged_));
    }
  }

 private:
  [[nodiscard]] const Mat3& k(const Blend::Share& share) const {
    return assembly_.media[share.region].k;
  }

  /// Mifune's element, if this surface alone parts two media: the potential is linear on each side,
  /// and the normal flux continuous.
  bool laminate(const CutCell& cell, int which, const model3d::Source& source, Blend& blend) {
    Levels& level = levels_.try_emplace(source, grid_, assembly_.surface(source)).first->second;
    std::array<const Mat3*, 2> media{};
    for (const Piece& piece : cell.pieces) {
      if (piece.kuhn != which) continue;
      const Mat3*& side = media[level.mean(piece.nodes) > 0 ? 0 : 1];
      if (side != nullptr && *side != assembly_.media[piece.region].k) return false;
      side = &assembly_.media[piece.region].k;
    }
    if (media[0] == nullptr || media[1] == nullptr) return false;

    const std::array<int, 4> nodes = grid_.lattice.tetrahedron(cell.cell, which);
    Vec3 above;
    Vec3 below;
    for (int i = 0; i < 4; ++i) {
      (level(nodes[i]) > 0 ? above : below) +=
          level(nodes[i]) * simplices_.whole(which).gradients[i];
    }
    const double steepness = norm(above + below);
    above = above / steepness;
    below = below / steepness;
    const Vec3 normal = above + below;
    const std::array fluxes{*media[0] * normal, *media[1] * normal};
    const double divisor = dot(fluxes[0], below) + dot(fluxes[1], above);
    const double aligned =
        dot(fluxes[0], normal) * dot(normal, below) + dot(fluxes[1], normal) * dot(normal, above);
    if (divisor < aligned / 4) return false;

    blend.jump = (fluxes[1] - fluxes[0]) / divisor;
    for (int i = 0; i < 4; ++i) blend.levels[i] = level(nodes[i]) / steepness;
    for (Blend::Share& share : blend.shares) {
      share.refraction =
          share.refraction + Mat3::outer(k(share) == *media[0] ? below : -above, blend.jump);
    }
    if (!assembly_.surface(source).planar()) {
      const double ratio = dot(fluxes[0], normal) / dot(fluxes[1], normal);
      contrast_ = std::max({contrast_, ratio, 1 / ratio});
    }
    return true;
  }

  const CutGrid& grid_;
  const model3d::Assembly& assembly_;
  Simplices simplices_;
  Interface interface_;
  std::map<model3d::Source, Levels> levels_;
  double contrast_ = 1;
  int averaged_ = 0;
};

}  // namespace

CutGrid merge(CutGrid grid, Interface interface, model::Warnings& warnings) {
  const std::vector<bool> pinned = find_pinned(grid);
  Blender blender(grid, interface);
  bool kept_interface = false;
  for (std::size_t c = 0; c < grid.cut.size(); ++c) {
    CutCell& cell = grid.cut[c];
    for (int which = 0; which < 6 && !pinned[c]; ++which) {
      cell.blends.push_back(blender.blend(cell, which));
    }
    const Mat3* seen = nullptr;
    for (const Piece& piece : cell.pieces) {
      if (!pinned[c] || !grid.model->assembly.fills(piece.region)) continue;
      const Mat3& k = grid.model->assembly.media[piece.region].k;
      kept_interface = kept_interface || (seen != nullptr && *seen != k);
      seen = &k;
    }
  }
  blender.warn(warnings);
  if (kept_interface) {
    warnings.emplace_back(
        R"(an interface meets a wall or an electrode off the grid, so its cells are split, )"
        R"(whatever "interface" says)");
  }
  return grid;
}

void fill_in(const CutGrid& grid, std::vector<double>& u) {
  const Simplices simplices(grid);
  const int first = grid.lattice.size();
  std::vector<int> counts(grid.extra.size());
  for (const CutCell& cell : grid.cut) {
    if (cell.blends.empty()) continue;
    for (const Piece& piece : cell.pieces) {
      const Blend& blend = cell.blends[piece.kuhn];
      const std::array<int, 4> corners = grid.lattice.tetrahedron(cell.cell, piece.kuhn);
      const Simplex& whole = simplices.whole(piece.kuhn);
      const double jump = dot(blend.jump, whole.gradient(corners, u));
      for (const int node : piece.nodes) {
        if (node < first) continue;
        const Vec3 offset = grid.lattice.span(grid.coordinates(node) - grid.coordinates(cell.cell));
        double value = 0;
        double level = 0;
        for (int i = 0; i < 4; ++i) {
          const double weight = dot(whole.gradients[i], offset) + (i == 0 ? 1 : 0);
          value += weight * (u[corners[i]] - jump * std::max(blend.levels[i], 0.0));
          level += weight * blend.levels[i];
        }
        u[node] += (value + jump * std::max(level, 0.0) - u[node]) / ++counts[node - first];
      }
    }
  }
}

}  // namespace denkai::grid3d
