#include "core/bem3d/checker.h"

#include <algorithm>

#include "core/bem3d/chart.h"
#include "core/constants.h"

namespace denkai::bem3d {
namespace {

/// In radians, along one tile.
constexpr double widest_turn = 0.51 * pi;
/// Coordinates that differ by less are the same.
constexpr double blur = 1e-8;
/// Cuts that are closer, on a face of triangles, differ only by a file's rounding.
constexpr double rounding = 1e-5;

/// A seam, as one facet runs along it: with that on its left.
struct Border {
  const Seam* seam = nullptr;
  std::array<int, 2> nodes{};
  std::array<Vec3, 2> ends;
  /// The face lies on its other side too.
  bool embedded = false;
  Chart::Line line;
};

std::vector<Border> borders_of(const Seams& seams, std::span<const int> facets) {
  std::vector<Border> borders;
  for (const int f : facets) {
    const model3d::Facet& facet = seams.facet(f);
    for (int k = 0; k < 3; ++k) {
      const Seam* seam = seams.of({f, k});
      if (seam == nullptr) continue;
      const auto same_face = [&](Leaf leaf) {
        return seams.cover().faces[leaf.facet] == seams.cover().faces[f];
      };
      borders.push_back({seam,
                         {facet.nodes[k], facet.nodes[(k + 1) % 3]},
                         {facet.corners[k], facet.corners[(k + 1) % 3]},
                         std::ranges::count_if(seam->leaves, same_face) > 1});
    }
  }
  return borders;
}

std::optional<Chart> chart_for(const geometry::Surface& surface, Vec3 near,
                               const std::vector<Border>& borders) {
  const auto [height, normal] = surface.level(near);
  if (!surface.planar()) {
    if (surface.solid->form().polyhedron) return std::nullopt;
    const Vec3 p = near - height * normal;
    return std::ranges::min(Chart::all_of(*surface.solid), {},
                            [&](const Chart& own) { return distance(p, own.at(own.place_of(p))); });
  }
  if (borders.empty()) return std::nullopt;
  const Border longest = std::ranges::max(borders, {}, [](const Border& own) {
    return std::pair(!own.seam->straight(), distance(own.ends[0], own.ends[1]));
  });
  const Vec3 start = longest.ends[0];
  const Vec3 chord = longest.ends[1] - start;
  if (longest.seam->straight()) return Chart::square(start, chord, normal);
  const Vec3 half = longest.seam->middle - start;
  const Vec3 axis = cross(half, chord);
  const Vec3 inward =
      cross(dot(half, half) * chord - dot(chord, chord) * half, axis) / (2 * dot(axis, axis));
  return Chart::polar(start + inward, -inward, normal);
}

class Board {
 public:
  Board(const Seams& seams, std::span<const int> facets, const Chart& chart,
        std::vector<Border> borders)
      : seams_(seams),
        facets_(facets),
        pane_(seams.facet(facets[0]).pane),
        surface_(seams.surface(facets[0])),
        chart_(chart),
        borders_(std::move(borders)),
        cuts_{cuts_along(0), cuts_along(1)} {}

  /// Many cuts that do not line up would make more tiles than triangles do.
  [[nodiscard]] bool is_worthwhile() const {
    const auto has_sliver = [](const std::vector<double>& cuts) {
      return std::ranges::adjacent_find(
                 cuts, [](double a, double b) { return b - a < rounding; }) != cuts.end();
    };
    if (surface_.solid->form().polyhedron && std::ranges::any_of(cuts_, has_sliver)) return false;
    return (cuts_[0].size() - 1) * (cuts_[1].size() - 1) <= 2 * facets_.size() + 8;
  }

  /// `afar` says whether a cell that no border faces belongs to the face.
  [[nodiscard]] std::optional<std::vector<Tile>> tiles(bool afar, double accuracy) const {
    std::vector<Tile> found;
    for (std::size_t i = 1; i < cuts_[0].size(); ++i) {
      for (std::size_t j = 1; j < cuts_[1].size(); ++j) {
        const std::array corners{Vec2{cuts_[0][i - 1], cuts_[1][j - 1]},
                                 Vec2{cuts_[0][i], cuts_[1][j]}};
        if (contains(lerp(corners[0], corners[1], 0.5)).value_or(afar) &&
            !fit_tiles(outline_of(corners), surface_, accuracy, found)) {
          return std::nullopt;
        }
      }
    }
    double area = 0;
    for (const Tile& tile : found) area += tile.area();
    const double wanted = seams_.cover().areas[seams_.cover().faces[facets_[0]]];
    if (std::abs(area - wanted) > 1e-4 * wanted) return std::nullopt;
    return found;
  }

 private:
  [[nodiscard]] std::vector<double> cuts_along(int axis) const {
    std::vector<double> levels = axis == 0 ? chart_.poles() : std::vector<double>();
    for (const Border& border : borders_) {
      if (border.line.fixed_axis == axis || seams_.is_vertex(border.nodes[0])) {
        const bool at_pole =
            axis == 1 && border.line.fixed_axis == 0 && is_pole(border.line.from.x);
        if (!at_pole) levels.push_back(coordinate(border.line.from, axis));
      }
    }
    if (chart_.periodic(axis)) {
      const double start = levels.empty() ? 0 : levels[0];
      for (double& level : levels) level -= std::floor(level - start + blur);
      levels.insert(levels.end(), {start, start + 1});
    }
    std::ranges::sort(levels);
    std::vector<double> cuts;
    for (const double level : levels) {
      if (cuts.empty()) cuts.push_back(level);
      const double from = cuts.back();
      if (level - from <= blur) continue;
      const int pieces = 1 + static_cast<int>((level - from) * chart_.turn(axis) / widest_turn);
      for (int k = 1; k <= pieces; ++k) cuts.push_back(std::lerp(from, level, 1.0 * k / pieces));
    }
    if (cuts.empty()) cuts.push_back(0);
    return cuts;
  }

  [[nodiscard]] bool is_pole(double level) const {
    return std::ranges::any_of(chart_.poles(),
                               [&](double pole) { return std::abs(level - pole) <= blur; });
  }

  /// How far a place lies past a border's line, if it is abreast of the border.
  [[nodiscard]] std::optional<double> offset(const Border& border, Vec2 place) const {
    const auto& [fixed, from, to] = border.line;
    const int moving = 1 - fixed;
    const double aside = chart_.difference(moving, coordinate(place, moving),
                                           coordinate(lerp(from, to, 0.5), moving));
    if (std::abs(aside) > std::abs(coordinate(to - from, moving)) / 2 + blur / 8)
      return std::nullopt;
    return chart_.difference(fixed, coordinate(place, fixed), coordinate(from, fixed));
  }

  [[nodiscard]] std::optional<bool> contains(Vec2 place) const {
    const Vec3 p = chart_.at(place);
    const Vec3 facing =
        cross(chart_.at(place + Vec2{1e-4, 0}) - p, chart_.at(place + Vec2{0, 1e-4}) - p);
    const double hand = dot(facing, surface_.level(p).normal);
    std::optional<bool> inside;
    double nearest = geometry::Box::far;
    for (const Border& border : borders_) {
      const std::optional<double> past = border.embedded ? std::nullopt : offset(border, place);
      if (!past || std::abs(*past) >= nearest) continue;
      nearest = std::abs(*past);
      Vec2 toward;
      coordinate(toward, border.line.fixed_axis) = *past;
      inside = hand * cross(border.line.to - border.line.from, toward) > 0;
    }
    return inside;
  }

  /// The node of the face at a place, or -1.
  [[nodiscard]] int node_at(Vec2 place, bool within) const {
    const Vec3 p = chart_.at(place);
    const auto there = [&](int node) {
      return distance(p, seams_.cover().points[node]) <= 100 * seams_.model().assembly.tolerance;
    };
    for (const Border& border : borders_) {
      if (there(border.nodes[0])) return border.nodes[0];
    }
    for (const int f : within ? facets_ : std::span<const int>()) {
      for (const int node : seams_.facet(f).nodes) {
        if (there(node)) return node;
      }
    }
    return -1;
  }

  [[nodiscard]] End end_at(int axis, Vec2 place) const {
    End end;
    if (axis == 0 && is_pole(place.x)) {
      if (const int node = node_at(place, true); node >= 0) end = seams_.at(node);
      end.collapsed = true;
      return end;
    }
    for (const Border& border : borders_) {
      if (border.line.fixed_axis == axis &&
          std::abs(offset(border, place).value_or(1)) <= 2 * blur) {
        end = worse_of(end, seams_.along(border.seam, pane_));
      }
    }
    return end;
  }

  [[nodiscard]] Outline outline_of(const std::array<Vec2, 2>& corners) const {
    Outline outline{.bilinear = chart_.turn(0) == 0 && chart_.turn(1) == 0};
    outline.at = [this, corners](Vec2 uv) {
      return chart_.at({std::lerp(corners[0].x, corners[1].x, uv.x),
                        std::lerp(corners[0].y, corners[1].y, uv.y)});
    };
    const Vec2 middle = lerp(corners[0], corners[1], 0.5);
    for (const int end : {0, 1}) {
      outline.ends[0][end] = end_at(0, {corners[end].x, middle.y});
      outline.ends[1][end] = end_at(1, {middle.x, corners[end].y});
    }
    for (const int i : {0, 1}) {
      for (const int j : {0, 1}) {
        const int node = node_at({corners[i].x, corners[j].y}, false);
        if (node >= 0) outline.mind_corner(i, j, seams_.at(node), seams_.is_vertex(node));
      }
    }
    return outline;
  }

  const Seams& seams_;
  std::span<const int> facets_;
  int pane_;
  geometry::Surface surface_;
  Chart chart_;
  std::vector<Border> borders_;
  std::array<std::vector<double>, 2> cuts_;
};

}  // namespace

std::optional<std::vector<Tile>> checker(const Seams& seams, std::span<const int> facets,
                                         double accuracy) {
  std::vector<Border> borders = borders_of(seams, facets);
  const std::optional<Chart> chart =
      chart_for(seams.surface(facets[0]), seams.facet(facets[0]).center(), borders);
  if (!chart) return std::nullopt;
  const bool faceted = seams.surface(facets[0]).solid->form().polyhedron != nullptr;
  for (Border& border : borders) {
    const auto line = chart->line_through(border.ends, border.seam->middle,
                                          (faceted ? 0.1 : 10) * seams.model().assembly.tolerance);
    if (!line) return std::nullopt;
    border.line = *line;
  }
  const Board board(seams, facets, *chart, std::move(borders));
  if (!board.is_worthwhile()) return std::nullopt;
  if (auto tiles = board.tiles(true, accuracy)) return tiles;
  return board.tiles(false, accuracy);
}

}  // namespace denkai::bem3d
