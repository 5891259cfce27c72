#include "core/bem/division.h"

#include <algorithm>

#include "core/bem/sources.h"
#include "core/geometry/box_tree.h"
#include "core/linalg/legendre.h"

namespace denkai::bem {
namespace {

using geometry::Box;
using geometry::BoxTree;
using geometry::Curve;
using geometry::face_of;

/// The estimated error, without rings, of a typical corner and of a ring with no points.
constexpr double ungraded_error = 0.3;
constexpr double pointless_error = 0.3;

int points_for(double need) {
  const double points = std::ceil(std::log(pointless_error * need) / -std::log(ring_decay));
  return static_cast<int>(std::clamp<double>(points, least_points, most_points));
}

/// A singular vertex, and the lengths between which it is graded.
struct Focus {
  int vertex = 0;
  /// One edge at it, for each part.
  std::vector<int> edges;
  double outer = 0;
  double inner = 0;
};

Box square_round(Vec2 point, double margin) { return Box{point, point}.grown(margin); }

BoxTree tree_of_edges(const Boundary& boundary) {
  std::vector<Box> boxes;
  boxes.reserve(boundary.edges().size());
  for (const int e : boundary.edges()) boxes.push_back(boundary.edge(e).curve.bounds());
  return BoxTree(boxes);
}

BoxTree tree_of_vertices(const geometry::Layout& layout) {
  std::vector<Box> boxes;
  boxes.reserve(layout.vertices.size());
  for (const auto& vertex : layout.vertices) boxes.push_back({vertex.point, vertex.point});
  return BoxTree(boxes);
}

class Divider {
 public:
  Divider(const Boundary& boundary, double tolerance, bool graded, const Crew& crew)
      : boundary_(boundary),
        layout_(boundary.device().layout),
        settings_(boundary.model().settings),
        tolerance_(tolerance),
        crew_(crew),
        edges_(tree_of_edges(boundary)),
        vertices_(tree_of_vertices(layout_)),
        foci_(layout_.vertices.size()) {
    for (const int e : boundary.edges()) {
      for (const int end : {0, 1}) {
        Focus& focus = foci_[boundary.vertex(e, end)];
        focus.vertex = boundary.vertex(e, end);
        focus.edges.push_back(e);
        focus.outer = std::max(focus.outer, curve(e).length());
      }
    }
    for (Focus& focus : foci_) {
      crew.check();
      if (!focus.edges.empty() && boundary.tip(focus.vertex).strength > 0) aim(focus, graded);
    }
  }

  std::vector<Panel> run(int limit) && {
    for (const int e : boundary_.edges()) {
      crew_.check();
      for (const Panel& panel : cut_for_shape({e, {0, 0}, {1, 0}, points_for(1 / tolerance_)})) {
        std::vector<Panel> rings;
        grade(panel, rings);
        for (const Panel& ring : rings) {
          if (!cut_for_surroundings(ring, limit)) return {};
        }
      }
    }
    balance(panels_);
    if (const std::optional<int> points = fixed_points(settings_)) {
      for (Panel& panel : panels_) panel.points = *points;
    }
    return std::move(panels_);
  }

 private:
  [[nodiscard]] const Curve& curve(int e) const { return boundary_.edge(e).curve; }
  [[nodiscard]] Vec2 point(const Panel& panel, double t) const {
    return curve(panel.edge).at(panel.at(t).parameter());
  }
  [[nodiscard]] double length(const Panel& panel) const {
    return panel.width() * norm(curve(panel.edge).velocity(panel.at(0).parameter()));
  }
  [[nodiscard]] std::vector<int> edges_near(Vec2 p, double margin) const {
    std::vector<int> found = edges_.meeting(square_round(p, margin));
    for (int& index : found) index = boundary_.edges()[index];
    return found;
  }
  [[nodiscard]] bool meets(int e, int vertex) const {
    return boundary_.vertex(e, 0) == vertex || boundary_.vertex(e, 1) == vertex;
  }
  [[nodiscard]] bool sees(const Focus& focus, int e) const {
    return std::ranges::any_of(focus.edges,
                               [&](int own) { return boundary_.share_a_part(own, e); });
  }

  /// The field concentrates in a gap to an edge that faces the vertex, but not behind a thin plate.
  /// A probe must not lie beside the innermost panel.
  void aim(Focus& focus, bool graded) const {
    const Vec2 p = layout_.vertices[focus.vertex].point;
    for (const int e : edges_near(p, focus.outer / 4)) {
      if (meets(e, focus.vertex) || !sees(focus, e)) continue;
      const double t = curve(e).nearest(p);
      const Vec2 gap = p - curve(e).at(t);
      const double left = cross(unit(curve(e).velocity(t)), gap);
      const bool in_line = std::abs(left) < 1e-3 * norm(gap);
      if (in_line || boundary_.part_of(face_of(e, left > 0 ? 0 : 1)) >= 0) {
        focus.outer = std::min(focus.outer, 4 * norm(gap));
      }
    }
    double to_probe = Box::far;
    for (const model::Output& output : boundary_.model().outputs.list) {
      const auto* probe = std::get_if<model::Probe>(&output.quantity);
      if (probe != nullptr && distance(probe->point, p) > layout_.tolerance) {
        to_probe = std::min(to_probe, distance(probe->point, p));
      }
    }
    focus.outer = std::min(focus.outer, 4 * to_probe);
    const Tip& tip = boundary_.tip(focus.vertex);
    const double need = graded ? ungraded_error * tip.strength * tip.strength / tolerance_ : 1;
    focus.inner = focus.outer * std::pow(std::max(need, 1.0), -1 / std::max(tip.rate, 0.25));
    focus.inner = std::min(focus.inner, to_probe);
  }

  /// An ellipse's own parameter has a branch point beside each sharp end, to be kept at a distance.
  [[nodiscard]] bool too_bent(const Panel& panel) const {
    const Curve& own = curve(panel.edge);
    if (own.straight()) return false;
    const double sweep = std::abs(panel.width() * own.sweep());
    if (sweep > Arc::max_sweep) return true;
    const double a = norm(own.conic().a);
    const double b = norm(own.conic().b);
    if (own.conic().circular() || a == b) return false;
    const double from_end =
        std::remainder(own.angle(panel.at(0).parameter()) - (a > b ? 0 : pi / 2), pi);
    return 2 * sweep > std::hypot(from_end, std::atanh(std::min(a, b) / std::max(a, b)));
  }

  [[nodiscard]] std::vector<Panel> cut_for_shape(const Panel& panel) const {
    const auto singular = [&](int end) {
      return panel.reaches(end) && foci_[boundary_.vertex(panel.edge, end)].inner > 0;
    };
    if (!too_bent(panel) && !(singular(0) && singular(1))) return {panel};
    const auto [before, after] = panel.cut(0);
    std::vector<Panel> pieces = cut_for_shape(before);
    std::ranges::copy(cut_for_shape(after), std::back_inserter(pieces));
    return pieces;
  }

  void grade(const Panel& panel, std::vector<Panel>& rings) const {
    const int end = singular_end(boundary_, panel);
    const double excess =
        end < 0 ? 1 : length(panel) / foci_[boundary_.vertex(panel.edge, end)].inner;
    const int count = static_cast<int>(std::ceil(std::log(excess) / -std::log(ring_ratio)));
    add_rings(boundary_, panel, std::max(end, 0), count, 0, rings);
  }

  [[nodiscard]] double distance_to(const Panel& panel, Vec2 p) const {
    return std::min(distance_to_segment(p, point(panel, -1), point(panel, 0)),
                    distance_to_segment(p, point(panel, 0), point(panel, 1)));
  }

  [[nodiscard]] bool near_focus(const Panel& panel) const {
    const double own = length(panel);
    const Vec2 middle = point(panel, 0);
    return std::ranges::any_of(vertices_.meeting(square_round(middle, own)), [&](int vertex) {
      const Focus& focus = foci_[vertex];
      const Vec2 p = layout_.vertices[focus.vertex].point;
      return focus.inner > 0 && distance(p, middle) < own && !meets(panel.edge, focus.vertex) &&
             own > 3.5 * distance_to(panel, p) + 2 * focus.inner && sees(focus, panel.edge);
    });
  }

  /// Whether the gap to another edge narrows sharply along a panel, as it does between two wires.
  [[nodiscard]] bool in_throat(const Panel& panel) const {
    const double own = length(panel);
    const Vec2 middle = point(panel, 0);
    return std::ranges::any_of(edges_near(middle, own), [&](int e) {
      const Curve& other = curve(e);
      if (e == panel.edge || (other.straight() && curve(panel.edge).straight()) ||
          other.distance_to(middle) > own || !boundary_.share_a_part(e, panel.edge)) {
        return false;
      }
      for (const int end : {0, 1}) {
        if (panel.reaches(end) && meets(e, boundary_.vertex(panel.edge, end))) return false;
      }
      constexpr int samples = 8;
      double least = Box::far;
      double most = 0;
      for (int i = 0; i <= samples; ++i) {
        const double gap = other.distance_to(point(panel, 2.0 * i / samples - 1));
        least = std::min(least, gap);
        most = std::max(most, gap);
      }
      return least < own / 2 && most > 5 * least && own > 1e-6 * boundary_.device().size;
    });
  }

  /// Whether a condition's value has more detail than the panel's polynomials can hold.
  [[nodiscard]] bool misses_values(const Panel& panel) const {
    const model::Conditions& conditions = boundary_.model().conditions;
    return std::ranges::any_of(std::array{0, 1}, [&](int which) {
      const int face = face_of(panel.edge, which);
      if (conditions.on(face) == nullptr || !conditions.on(face)->value.varies() ||
          singular_end(boundary_, panel) >= 0 || panel.width() < 1e-9) {
        return false;
      }
      const auto samples = sample_condition(boundary_.model(), face, panel);
      Series series{};
      Series polynomials{};
      const auto used = std::span(polynomials).first(std::max(panel.points, 6));
      for (const auto& [t, weight, value] : samples) {
        linalg::legendre(2 * t - 1, used);
        for (int k = 0; k < max_points; ++k)
          series[k] += (2 * k + 1) * weight * value * polynomials[k];
      }
      return std::ranges::any_of(samples, [&](const auto& sample) {
        linalg::legendre(2 * sample.t - 1, used);
        return std::abs(sample.value - linalg::dot(used, series)) >
               std::clamp(30 * tolerance_, 1e-5, 1e-2) * conditions.on(face)->value.largest();
      });
    });
  }

  /// A small panel at a singular vertex adds little to the error, and needs few points.
  [[nodiscard]] int points_of(const Panel& panel) const {
    const double own = length(panel);
    double importance = 1;
    for (const int end : {0, 1}) {
      const Focus& focus = foci_[boundary_.vertex(panel.edge, end)];
      const double away = end == 0 ? panel.to - Mark{0, 0} : Mark{1, 0} - panel.from;
      const double reach = away * own / panel.width();
      if (focus.inner == 0 || reach >= focus.outer) continue;
      const double rate = std::min(boundary_.tip(focus.vertex).rate, 1.0);
      importance = std::min(importance, std::pow(reach / focus.outer, rate));
    }
    return points_for(importance / tolerance_);
  }

  /// False once there are too many nodes.
  bool cut_for_surroundings(Panel panel, int limit) {
    const bool too_long =
        !settings_.weight && settings_.size && length(panel) > *settings_.size * (1 + 1e-9);
    const bool tiny = length(panel) < 10 * layout_.tolerance;
    if (too_long || (!tiny && (near_focus(panel) || in_throat(panel) || misses_values(panel)))) {
      const auto [before, after] = panel.cut(0);
      return cut_for_surroundings(before, limit) && cut_for_surroundings(after, limit);
    }
    panel.points = points_of(panel);
    panels_.push_back(panel);
    nodes_ += count_nodes(boundary_, {panel});
    return nodes_ <= limit;
  }

  const Boundary& boundary_;
  const geometry::Layout& layout_;
  const model::Settings& settings_;
  double tolerance_;
  const Crew& crew_;
  BoxTree edges_;
  BoxTree vertices_;
  /// For each vertex. Those that are not singular have no inner length.
  std::vector<Focus> foci_;
  std::vector<Panel> panels_;
  int nodes_ = 0;
};

}  // namespace

std::optional<int> fixed_points(const model::Settings& settings) {
  if (!settings.order) return std::nullopt;
  return *settings.order + 1;
}

std::vector<Panel> divide(const Boundary& boundary, double tolerance, bool graded, int limit,
                          const Crew& crew) {
  return Divider(boundary, tolerance, graded, crew).run(limit);
}

void add_rings(const Boundary& boundary, Panel panel, int end, int count, double need,
               std::vector<Panel>& panels) {
  const double rate = boundary.tip(boundary.vertex(panel.edge, end)).rate;
  const auto first = static_cast<std::ptrdiff_t>(panels.size());
  for (int ring = 0;; ++ring) {
    if (need > 0) {
      const double left = std::log(need) + ring * rate * std::log(ring_ratio);
      const int more = static_cast<int>(std::ceil(std::max(left, 0.0) / -std::log(ring_decay)));
      const int inherited = ring == 0 ? panel.points : panel.points - 1;
      panel.points =
          std::clamp(std::max(inherited, least_points + more), least_points, most_points);
    }
    if (ring >= count || !divisible(boundary, panel, end)) break;
    const std::array<Panel, 2> pieces = panel.cut((1 - 2 * ring_ratio) * (2 * end - 1));
    panels.push_back(pieces[1 - end]);
    panel = pieces[end];
  }
  panels.push_back(panel);
  if (end == 0) std::reverse(panels.begin() + first, panels.end());
}

void balance(std::vector<Panel>& panels) {
  constexpr double most = 6.5;
  for (bool changed = true; changed;) {
    std::vector<Panel> finer;
    for (std::size_t p = 0; p < panels.size(); ++p) {
      const Panel& panel = panels[p];
      const bool before = !panel.reaches(0) && panel.width() > most * panels[p - 1].width();
      const bool after = !panel.reaches(1) && panel.width() > most * panels[p + 1].width();
      if (before || after) {
        std::ranges::copy(panel.cut(before == after ? 0 : (before ? -0.5 : 0.5)),
                          std::back_inserter(finer));
      } else {
        finer.push_back(panel);
      }
    }
    changed = finer.size() > panels.size();
    panels = std::move(finer);
  }
}

}  // namespace denkai::bem
