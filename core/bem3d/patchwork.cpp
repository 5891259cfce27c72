#include "core/bem3d/patchwork.h"

#include <algorithm>
#include <memory>
#include <set>

#include "core/bem3d/chart.h"
#include "core/bem3d/fairing.h"
#include "core/linalg/legendre.h"

namespace denkai::bem3d {
namespace {

using geometry::Surface;
/// Counter-clockwise from u = v = 0. In a triangle, the last is the first.
using Nodes = std::array<int, 4>;

/// Of a quadrilateral's angles.
constexpr double least_sine = 0.45;
/// How far a tile may lie from a surface of triangles: so many times their own roughness, and this
/// much of the tolerance times its size.
constexpr double most_roughness = 4;
constexpr double most_misfit = 0.003;

/// Of the polynomials that stand for lines and surfaces of triangles.
int fair_degree(const Seams& seams) { return seams.model().settings.tolerance > 2e-4 ? 4 : 6; }

/// The mean distance between them, as far as it does not cancel.
double gap_between(const Tile& tile, const Surface& surface) {
  double net = 0;
  double gross = 0;
  for (const auto [u, u_weight] : linalg::gauss(13)) {
    for (const auto [v, v_weight] : linalg::gauss(13)) {
      const double own = u_weight * v_weight * surface.level(tile.at({u, v}).point).value;
      net += own;
      gross += std::abs(own);
    }
  }
  return std::abs(net) + gross / 4;
}

Vec3 onto(const Surface& surface, Vec3 p) {
  // From afar, a rough surface shows only its peaks.
  for (int step = 0; step < (surface.roughness() > 0 ? 2 : 1); ++step) {
    const auto [height, normal] = surface.level(p);
    p -= height * normal;
  }
  return p;
}

/// A solid's own edge, or else where the surfaces meet.
Path path_of(const Seams& seams, const Seam& seam) {
  const model3d::Assembly& assembly = seams.model().assembly;
  const auto [start, end] = seam.ends;
  std::vector<Surface> surfaces;
  std::vector<Surface> sources;
  std::set<int> solids;
  for (const Leaf leaf : seam.leaves) {
    surfaces.push_back(seams.surface(leaf.facet));
    for (const model3d::Source& source : assembly.panes[seams.facet(leaf.facet).pane].sources) {
      solids.insert(source.solid);
      sources.push_back(assembly.surface(source));
    }
  }
  const bool flat = std::ranges::stable_partition(surfaces, &Surface::planar).empty();
  if (flat && seam.straight()) return [a = start, b = end](double t) { return lerp(a, b, t); };
  for (const int solid : solids) {
    for (const Chart& chart : Chart::all_of(assembly.solids[solid])) {
      if (const auto line = chart.line_through(seam.ends, seam.middle, 10 * assembly.tolerance)) {
        return [chart, line](double t) { return chart.at(lerp(line->from, line->to, t)); };
      }
    }
  }
  const Vec3 along = unit(end - start);
  const Vec3 offset = seam.middle - lerp(start, end, 0.5);
  const Vec3 bulge = offset - dot(offset, along) * along;
  const std::optional<Surface> rim = rim_along(sources, seam.ends, assembly.tolerance);
  Path exact = [surfaces, rim, bulge, a = start, b = end](double t) {
    const Vec3 guess = lerp(a, b, t) + 4 * t * (1 - t) * bulge;
    if (t == 0 || t == 1) return guess;
    return rim ? rim->solid->onto_rim(rim->patch, guess).value_or(guess)
               : project(surfaces, guess, distance(a, b));
  };
  const bool rough = rim || std::ranges::max(surfaces, {}, &Surface::roughness).roughness() > 0;
  return rough ? faired(exact, fair_degree(seams)) : exact;
}

class Quilter {
 public:
  Quilter(const Seams& seams, std::span<const int> facets)
      : seams_(seams),
        facets_(facets),
        pane_(seams.facet(facets[0]).pane),
        surface_(seams.surface(facets[0])) {}

  std::vector<int> run(double accuracy, std::vector<Tile>& tiles) const {
    const auto fits = [&](const Nodes& nodes) {
      const auto before = std::ssize(tiles);
      if (fit_tiles(outline_of(nodes), surface_, accuracy, tiles) &&
          follow_closely(std::span(tiles).subspan(before))) {
        return true;
      }
      tiles.erase(tiles.begin() + before, tiles.end());
      return false;
    };
    std::set<int> taken;
    for (const auto& [merit, facets, nodes] : pairs()) {
      if (!taken.contains(facets[0]) && !taken.contains(facets[1]) && fits(nodes)) {
        taken.insert(facets.begin(), facets.end());
      }
    }
    std::vector<int> folded;
    for (const int f : facets_) {
      if (!taken.contains(f) && !fits(collapsed(seams_.facet(f)))) folded.push_back(f);
    }
    return folded;
  }

 private:
  struct Pair {
    double merit = 0;
    std::array<int, 2> facets{};
    Nodes nodes{};
  };

  /// Measures them too, on a surface of triangles.
  [[nodiscard]] bool follow_closely(std::span<Tile> tiles) const {
    if (surface_.roughness() == 0) return true;
    return std::ranges::all_of(tiles, [&](Tile& tile) {
      tile.roughness = gap_between(tile, surface_);
      tile.misfit += tile.roughness + surface_.deviation();
      return tile.roughness <=
             most_roughness * surface_.roughness() +
                 most_misfit * seams_.model().settings.tolerance * tile.box.diagonal();
    });
  }

  [[nodiscard]] Vec3 point(int node) const { return seams_.cover().points[node]; }
  [[nodiscard]] End along(int a, int b) const { return seams_.along(seams_.between(a, b), pane_); }

  /// The least sine of its angles; or 0 if it meets a singular edge at only a point, where a
  /// collapsed side does better.
  [[nodiscard]] double merit_of(const Nodes& nodes) const {
    double least = 1;
    for (int k = 0; k < 4; ++k) {
      const int next = nodes[(k + 1) % 4];
      const int before = nodes[(k + 3) % 4];
      const Vec3 p = point(nodes[k]);
      if (seams_.at(nodes[k]).weight > 0 && !seams_.is_vertex(nodes[k]) &&
          !along(nodes[k], next).singular() && !along(nodes[k], before).singular()) {
        return 0;
      }
      least = std::min(least, dot(cross(unit(point(next) - p), unit(point(before) - p)),
                                  surface_.level(lerp(p, point(nodes[(k + 2) % 4]), 0.01)).normal));
    }
    return least;
  }

  /// The best first.
  [[nodiscard]] std::vector<Pair> pairs() const {
    std::map<std::pair<int, int>, Leaf> waiting;
    std::vector<Pair> found;
    for (const int f : facets_) {
      const std::array<int, 3>& own = seams_.facet(f).nodes;
      for (int k = 0; k < 3; ++k) {
        if (seams_.of({f, k}) != nullptr) continue;
        const auto [entry, is_new] =
            waiting.try_emplace(std::minmax(own[k], own[(k + 1) % 3]), Leaf{f, k});
        if (is_new) continue;
        const auto [other, side] = entry->second;
        const Nodes nodes{own[k], seams_.facet(other).nodes[(side + 2) % 3], own[(k + 1) % 3],
                          own[(k + 2) % 3]};
        if (const double merit = merit_of(nodes); merit >= least_sine) {
          found.push_back({merit, {other, f}, nodes});
        }
      }
    }
    std::ranges::stable_sort(found, std::greater(), &Pair::merit);
    return found;
  }

  /// At the corner from which the solution is most nearly a function of the distance times one of
  /// the direction.
  [[nodiscard]] Nodes collapsed(const model3d::Facet& facet) const {
    const auto from = [&](int k) {
      return Nodes{facet.nodes[k], facet.nodes[(k + 1) % 3], facet.nodes[(k + 2) % 3],
                   facet.nodes[k]};
    };
    return std::ranges::max(std::array{from(0), from(1), from(2)}, {}, [&](const Nodes& nodes) {
      const int sides = (along(nodes[0], nodes[1]).singular() ? 1 : 0) +
                        (along(nodes[0], nodes[2]).singular() ? 1 : 0);
      const bool lone = seams_.at(nodes[0]).singular() && sides == 0;
      return std::tuple(sides == 2, lone, along(nodes[1], nodes[2]).singular(),
                        -distance(point(nodes[1]), point(nodes[2])));
    });
  }

  /// Remembers its points, as a tile asks for each many times.
  [[nodiscard]] Path path(int a, int b) const {
    const Seam* seam = seams_.between(a, b);
    Path exact = [this, a, b](double t) {
      const Vec3 p = lerp(point(a), point(b), t);
      return t == 0 || t == 1 || a == b ? p : onto(surface_, p);
    };
    if (seam != nullptr) {
      exact = path_of(seams_, *seam);
    } else if (surface_.roughness() > 0) {
      exact = faired(exact, fair_degree(seams_));
    }
    return [exact, backward = seam != nullptr && seam->nodes[0] != a,
            known = std::make_shared<std::map<double, Vec3>>()](double t) {
      const auto [entry, is_new] = known->try_emplace(t);
      if (is_new) entry->second = exact(backward ? 1 - t : t);
      return entry->second;
    };
  }

  /// Coons's patch, moved onto the surface.
  [[nodiscard]] Outline outline_of(const Nodes& nodes) const {
    Outline outline{.bilinear = surface_.planar()};
    for (int k = 0; k < 4; ++k) {
      const Seam* seam = seams_.between(nodes[k], nodes[(k + 1) % 4]);
      outline.bilinear = outline.bilinear && (seam == nullptr || seam->straight());
    }
    const Lift coons = [bottom = path(nodes[0], nodes[1]), top = path(nodes[3], nodes[2]),
                        left = path(nodes[0], nodes[3]),
                        right = path(nodes[1], nodes[2])](Vec2 uv) {
      const auto across = [&](double u) { return lerp(bottom(u), top(u), uv.y); };
      return across(uv.x) + lerp(left(uv.y) - across(0), right(uv.y) - across(1), uv.x);
    };
    outline.at = [this, coons](Vec2 uv) {
      return uv.x == 0 ? coons(uv) : onto(surface_, coons(uv));
    };
    if (surface_.roughness() > 0) {
      const Lift lift = [&](Vec2 uv) { return outline.at(uv) - coons(uv); };
      outline.at = [coons, fair = faired(lift, fair_degree(seams_))](Vec2 uv) {
        return coons(uv) + fair(uv);
      };
    }
    outline.ends = {{{along(nodes[0], nodes[3]), along(nodes[1], nodes[2])},
                     {along(nodes[0], nodes[1]), along(nodes[3], nodes[2])}}};
    if (nodes[0] == nodes[3]) {
      outline.ends[0][0] = seams_.at(nodes[0]);
      outline.ends[0][0].collapsed = true;
    }
    for (int k = 0; k < 4; ++k) {
      outline.mind_corner(k == 1 || k == 2 ? 1 : 0, k / 2, seams_.at(nodes[k]),
                          seams_.is_vertex(nodes[k]));
    }
    return outline;
  }

  const Seams& seams_;
  std::span<const int> facets_;
  int pane_;
  Surface surface_;
};

}  // namespace

std::vector<int> patch_together(const Seams& seams, std::span<const int> facets, double accuracy,
                                std::vector<Tile>& tiles) {
  return Quilter(seams, facets).run(accuracy, tiles);
}

}  // namespace denkai::bem3d
