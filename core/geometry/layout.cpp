#include "core/geometry/layout.h"

#include <algorithm>
#include <exception>
#include <map>
#include <ranges>
#include <utility>

#include "core/errors.h"
#include "core/geometry/box_tree.h"
#include "core/geometry/guides.h"

namespace denkai::geometry {
namespace {

void refuse_self_crossings(const std::vector<Figure>& figures, const Arrangement& arrangement) {
  std::map<std::pair<int, int>, int> visits;
  for (const Arrangement::Edge& edge : arrangement.edges) {
    for (const Source& source : edge.sources) {
      const Figure& figure = figures[source.figure];
      if (figure.kind == Figure::Kind::sheet) continue;
      const int start = source.reversed ? edge.to : edge.from;
      const bool doubled = std::ranges::count(edge.sources, source.figure, &Source::figure) > 1;
      if ((++visits[{source.figure, start}] > 1 && !figure.may_touch) || doubled) {
        throw GeometryError("crosses or touches itself", source.figure,
                            arrangement.vertices[start]);
      }
    }
  }
}

/// The topmost figure that has the edge strictly inside it, or -1.
int topmost_cover(const Arrangement::Edge& edge, const std::vector<Figure>& figures,
                  const BoxTree& tree) {
  const Vec2 middle = edge.curve.at(0.5);
  const std::vector<int> nearby = tree.meeting({middle, middle});
  for (const int f : nearby | std::views::reverse) {
    const bool on_outline = std::ranges::count(edge.sources, f, &Source::figure) > 0;
    if (!on_outline && figures[f].contains(middle)) return f;
  }
  return -1;
}

/// The last figure has the guides.
Layout::Edge painted(const Arrangement::Edge& edge, int cover, const std::vector<Figure>& figures,
                     int axis) {
  Layout::Edge seen{edge.curve, edge.from, edge.to, {}, {cover, cover}};
  for (const Source& source : edge.sources) {
    if (source.figure == axis) {
      seen.on_axis = true;
      seen.owners[source.reversed ? 1 : 0] = -1;
    } else if (source.figure + 1 == std::ssize(figures)) {
      seen.guide = seen.sources.empty() && !seen.on_axis;
    } else if (source.figure > cover) {
      seen.sources.push_back(source);
      if (figures[source.figure].kind != Figure::Kind::sheet) {
        seen.owners[source.reversed ? 1 : 0] = source.figure;
      }
    }
  }
  if (axis >= 0 && !seen.on_axis && edge.curve.at(0.5).x < 0) seen.owners = {-1, -1};
  for (const int side : {0, 1}) {
    const int owner = seen.owners[side];
    seen.in_domain[side] = owner >= 0 && figures[owner].kind == Figure::Kind::area;
  }
  return seen;
}

bool continues(const Layout::Edge& before, const Layout::Edge& after) {
  const auto stroke = [](const Source& source) { return std::pair{source.figure, source.stroke}; };
  return before.owners == after.owners && before.on_axis == after.on_axis &&
         std::ranges::equal(before.sources, after.sources, {}, stroke, stroke);
}

/// Gives the layout the vertices that its edges use, and renumbers the edges' ends.
void adopt_vertices(const std::vector<Vec2>& points, Layout& layout) {
  std::vector<std::vector<const Layout::Edge*>> incident(points.size());
  for (const Layout::Edge& edge : layout.edges) {
    incident[edge.from].push_back(&edge);
    incident[edge.to].push_back(&edge);
  }
  std::vector<int> renumbered(points.size());
  for (std::size_t v = 0; v < points.size(); ++v) {
    if (incident[v].empty()) continue;
    renumbered[v] = static_cast<int>(layout.vertices.size());
    layout.vertices.push_back(
        {points[v], incident[v].size() == 2 && continues(*incident[v][0], *incident[v][1])});
  }
  for (Layout::Edge& edge : layout.edges) {
    edge.from = renumbered[edge.from];
    edge.to = renumbered[edge.to];
    edge.curve =
        edge.curve.between(layout.vertices[edge.from].point, layout.vertices[edge.to].point);
  }
}

Figure axis_past(const std::vector<Box>& boxes) {
  Box all;
  for (const Box& box : boxes) all.add(box);
  const double margin = all.high.y - all.low.y + all.high.x - all.low.x;
  return sheet({Curve({0, all.low.y - margin}, {0, all.high.y + margin})});
}

Layout paint_once(std::vector<Figure> figures, const PaintOptions& options,
                  const std::stop_token& stop) {
  std::vector<Box> boxes;
  boxes.reserve(figures.size());
  for (const Figure& figure : figures) boxes.push_back(figure.bounds());
  const int axis = options.axisymmetric ? static_cast<int>(figures.size()) : -1;
  if (options.axisymmetric) figures.push_back(axis_past(boxes));
  figures.push_back(sheet(options.guides));

  Arrangement arrangement = arrange(figures, options.marks, options.tolerance, stop);
  refuse_self_crossings(figures, arrangement);

  Layout layout;
  layout.tolerance = options.tolerance;
  const BoxTree tree(boxes);
  for (const Arrangement::Edge& edge : arrangement.edges) {
    if (stop.stop_requested()) throw Cancelled();
    Layout::Edge seen = painted(edge, topmost_cover(edge, figures, tree), figures, axis);
    if (seen.on_axis) arrangement.vertices[edge.from].x = arrangement.vertices[edge.to].x = 0;
    const bool visible = seen.on_axis || seen.guide || !seen.sources.empty();
    if (visible && (seen.in_domain[0] || seen.in_domain[1]))
      layout.edges.push_back(std::move(seen));
  }
  adopt_vertices(arrangement.vertices, layout);
  for (Layout::Vertex& vertex : layout.vertices) {
    vertex.smooth = vertex.smooth && std::ranges::none_of(options.marks, [&](Vec2 mark) {
                      return distance(mark, vertex.point) <= options.tolerance;
                    });
  }
  return layout;
}

Layout paint_settled(const std::vector<Figure>& figures, PaintOptions options,
                     const std::stop_token& stop) {
  // Whether things meet is a toss-up where they are about one tolerance apart. So it widens until
  // widening it further changes nothing.
  constexpr int widenings = 4;
  constexpr double widening = 12;
  std::optional<Layout> finest;
  std::optional<Layout> finer;
  std::exception_ptr fault;
  for (int level = 0; level <= widenings; ++level, options.tolerance *= widening) {
    try {
      Layout layout = paint_once(figures, options, stop);
      if (finer && finer->vertices.size() == layout.vertices.size() &&
          finer->edges.size() == layout.edges.size()) {
        return *std::move(finer);
      }
      if (!finest) finest = layout;
      finer = std::move(layout);
    } catch (const GeometryError& error) {
      if (error.figure() < 0) throw;
      if (!fault) fault = std::current_exception();
      finer.reset();
    }
  }
  if (!finest) std::rethrow_exception(fault);
  return *std::move(finest);
}

}  // namespace

Layout paint(const std::vector<Figure>& figures, PaintOptions options,
             const std::stop_token& stop) {
  Layout layout = paint_settled(figures, options, stop);
  const std::vector<Curve> guides =
      options.axisymmetric ? guides_round_axis(layout) : std::vector<Curve>{};
  if (guides.empty()) return layout;
  options.tolerance = layout.tolerance;
  options.guides.insert(options.guides.end(), guides.begin(), guides.end());
  return paint_settled(figures, options, stop);
}

}  // namespace denkai::geometry
