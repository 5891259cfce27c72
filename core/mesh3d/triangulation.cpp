#include "core/mesh3d/triangulation.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "core/gmsh/gmsh.h"
#include "core/mesh3d/names.h"
#include "core/mesh3d/paving.h"

namespace denkai::mesh3d {
namespace {

using geometry::Surface;
using gmsh::Out;

constexpr int most_alignments = 12;
/// A chart that is stretched by less is at a pole.
constexpr double polar_stretch = 1e-6;
/// In radians about a revolved face's axis. One that is wider than the first has edges no longer
/// than the second, so that they go round its poles, and never from seam to seam.
constexpr double wide_face = 2.2;
constexpr double widest_edge = 1.1;

/// The lesser principal radius of curvature.
double bend_at(const Surface& surface, Vec3 p) {
  if (surface.solid->form().polyhedron) {
    return std::max(surface.solid->bend_at(surface.patch, p), least_bend(surface));
  }
  const double step = 1e-3 * least_bend(surface);
  const Vec3 normal = surface.level(p).normal;
  const Vec3 u = perpendicular(normal);
  const Vec3 v = cross(normal, u);
  const auto change = [&](Vec3 along) {
    return (surface.level(p + step * along).normal - surface.level(p - step * along).normal) /
           (2 * step);
  };
  const Vec3 along_u = change(u);
  const geometry::Tensor shape{dot(along_u, u), dot(along_u, v), dot(change(v), v)};
  const double curvature =
      std::abs(shape.xx + shape.yy) / 2 + std::hypot((shape.xx - shape.yy) / 2, shape.xy);
  return std::max(1 / curvature, least_bend(surface));
}

/// No more than `length`, and short enough to turn by no more than `turn`.
double fitted(double length, const Surface& surface, Vec3 p, double turn) {
  if (surface.planar() || turn * least_bend(surface) >= length) return length;
  return std::min(length, turn * bend_at(surface, p));
}

bool is_revolved(const Surface& surface, int face) {
  if (!surface.solid->form().step)
    return surface.solid->form().sweep == geometry::Form::Sweep::revolved;
  char* type = nullptr;
  DENKAI_GMSH(ModelGetType, 2, face, &type);
  const std::array<std::string_view, 4> revolved{"Cone", "Sphere", "Surface of Revolution",
                                                 "Torus"};
  return std::ranges::count(revolved, type) > 0;
}

std::vector<Vec2> parameters_along(int curve, const std::vector<double>& steps, int face,
                                   int side) {
  Out<double> flat;
  DENKAI_GMSH(ModelReparametrizeOnSurface, 1, curve, steps, face, flat, side);
  std::vector<Vec2> all;
  for (std::size_t k = 0; k < flat.size(); k += 2) all.push_back({flat[k], flat[k + 1]});
  return all;
}

}  // namespace

double least_bend(const Surface& surface) {
  const bool extruded = surface.solid->form().sweep == geometry::Form::Sweep::extruded;
  return surface.solid->patch(surface.patch).bend * (extruded ? 1 : 0.25);
}

/// One face, laid out in its chart.
class Triangulator::Plan {
 public:
  Plan(const Leaf& leaf, const Lengths& lengths, double turn, Triangulation& result)
      : leaf_(leaf), chart_(leaf.chart), lengths_(lengths), turn_(turn), result_(result) {
    const bool revolved = is_revolved(leaf.surface, leaf.tag);
    if (const geometry::Box bounds = parameters_of(leaf.tag);
        revolved && !chart_.flat() && bounds.high.x - bounds.low.x > wide_face) {
      longest_ = widest_edge * chart_.radian();
    }
  }

  /// `places` are its half points, and `nodes` the numbers of its stations in the result.
  void add(const std::vector<Vec2>& places, const std::vector<int>& nodes, bool slit) {
    int previous = -1;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      const int point = point_for(nodes[k], places[2 * k]);
      for (int copy = 0; copy < (slit ? 2 : 1) && k > 0; ++copy) {
        paving_.borders.emplace_back(previous, point);
      }
      previous = point;
    }
  }

  /// `faces_at` has the faces round each node of a wire, in order.
  void finish(int face, const std::vector<std::vector<int>>& faces_at) {
    close_poles();
    const auto length = [&](Vec2 place) { return length_at(place, chart_.point_at(place)); };
    const bool paved = pave(paving_, length);
    if (!paved) throw Failure("the edges of a face cross", leaf_.point);
    // A chord between two nodes of another face may lie in that, or be its edge as well.
    const auto is_barred = [&](int from, int to) {
      if (chart_.flat() || poles_.contains(nodes_[from]) || poles_.contains(nodes_[to]))
        return false;
      return std::ranges::any_of(faces_at[nodes_[from]], [&](int other) {
        return other != face && std::ranges::binary_search(faces_at[nodes_[to]], other);
      });
    };
    split_chords(paving_, static_cast<int>(nodes_.size()), is_barred);
    smooth(paving_, static_cast<int>(nodes_.size()));
    for (std::size_t k = nodes_.size(); k < paving_.points.size(); ++k) {
      nodes_.push_back(static_cast<int>(result_.points.size()));
      result_.points.push_back(chart_.point_at(paving_.points[k]));
    }
    for (const auto [i, j, k] : paving_.triangles) {
      const std::array nodes{nodes_[i], nodes_[j], nodes_[k]};
      // Two corners may be the same pole.
      if (nodes[0] == nodes[1] || nodes[1] == nodes[2] || nodes[2] == nodes[0]) continue;
      result_.triangles.push_back({nodes, face});
    }
  }

 private:
  [[nodiscard]] bool is_polar(Vec2 place) const { return chart_.stretch_at(place) < polar_stretch; }

  [[nodiscard]] double length_at(Vec2 place, Vec3 p) const {
    return std::min(longest_,
                    fitted(lengths_.at(p), leaf_.surface, p, turn_) / chart_.stretch_at(place));
  }

  int add_point(int node, Vec2 place, double length) {
    nodes_.push_back(node);
    paving_.points.push_back(place);
    paving_.lengths.push_back(length);
    return static_cast<int>(nodes_.size()) - 1;
  }

  /// A node on a seam has two, and a pole has one for each edge that ends there.
  int point_for(int node, Vec2 place) {
    if (is_polar(place)) return add_point(node, place, 0);
    for (auto [entry, end] = points_.equal_range(node); entry != end; ++entry) {
      if (!chart_.are_a_turn_apart(paving_.points[entry->second], place)) {
        return entry->second;
      }
    }
    return points_.emplace(node, add_point(node, place, length_at(place, result_.points[node])))
        ->second;
  }

  /// A pole is infinitely far in the chart. It is drawn as a border, one edge beyond all else.
  void close_poles() {
    std::vector<Vec2>& points = paving_.points;
    geometry::Box rest;
    for (const Vec2 place : points) {
      if (!is_polar(place)) rest.add(place);
    }
    for (const auto& [from, to] : paving_.borders) {
      for (const auto& [end, next] : {std::pair(from, to), {to, from}}) {
        if (paving_.lengths[end] == 0 && paving_.lengths[next] > 0) {
          const double beyond = 0.8 * chart_.radian();
          points[end] = {points[next].x, points[end].y > points[next].y ? rest.high.y + beyond
                                                                        : rest.low.y - beyond};
          paving_.lengths[end] = paving_.lengths[next];
          poles_[nodes_[end]][end] = true;
        } else if (poles_.contains(nodes_[end])) {
          poles_[nodes_[end]][end] ^= true;
        }
      }
    }
    for (const auto& [node, ends] : poles_) {
      std::vector<std::pair<int, bool>> row(ends.begin(), ends.end());
      std::ranges::sort(row, {}, [&](const auto& end) { return points[end.first].x; });
      bool inside = false;
      for (std::size_t k = 0; k + 1 < row.size(); ++k) {
        inside = inside != row[k].second;
        if (inside) join(row[k].first, row[k + 1].first);
      }
    }
  }

  void join(int from, int to) {
    const Vec2 start = paving_.points[from];
    const Vec2 end = paving_.points[to];
    const double length = std::max(paving_.lengths[from], widest_edge * chart_.radian());
    const int pieces = static_cast<int>(std::ceil(distance(start, end) / length));
    for (int k = 1; k < pieces; ++k) {
      const int next = add_point(nodes_[to], lerp(start, end, 1.0 * k / pieces), length);
      paving_.borders.emplace_back(std::exchange(from, next), next);
    }
    paving_.borders.emplace_back(from, to);
  }

  const Leaf& leaf_;
  const Chart& chart_;
  const Lengths& lengths_;
  double turn_;
  Triangulation& result_;
  double longest_ = geometry::Box::far;
  Paving paving_;
  /// For each point of the paving, its node in the result; and the reverse.
  std::vector<int> nodes_;
  std::multimap<int, int> points_;
  /// For each pole's node, its points and whether they part the inside from the outside.
  std::map<int, std::map<int, bool>> poles_;
};

Triangulator::Triangulator(const model3d::Assembly& assembly, const std::vector<Face>& faces)
    : scale_(gmsh::scale_for(assembly.size)) {
  for (const Face& face : faces) {
    Leaf leaf{face.tag, face.point, assembly.surface(face.sources.front()), {assembly, face}};
    add_borders(leaf);
    for (const Border& border : leaf.borders) {
      if (!leaf.surface.planar()) curved_[border.wire].push_back(leaf.surface);
    }
    leaves_.push_back(std::move(leaf));
  }
}

int Triangulator::wire_for(int dimension, int tag) {
  const auto [entry, is_new] = numbers_.try_emplace({dimension, tag}, wires_.size());
  if (is_new) {
    wires_.emplace_back(dimension, tag, scale_);
    curved_.emplace_back();
  }
  return entry->second;
}

void Triangulator::add_borders(Leaf& leaf) {
  Out<int> embedded;
  DENKAI_GMSH(ModelMeshGetEmbedded, 2, leaf.tag, embedded);
  std::map<int, int> uses;
  for (const int curve : boundary_of(leaf.tag)) ++uses[curve];
  for (const int curve : gmsh::tags_of(embedded, 1)) uses.try_emplace(curve, 2);
  std::set<int> ends;
  for (const auto& [curve, count] : uses) {
    const int wire = wire_for(1, curve);
    ends.insert(wires_[wire].vertices().begin(), wires_[wire].vertices().end());
    if (wires_[wire].edges() == 0) continue;
    std::array<Vec2, 2> sides;
    for (int side = 0; side < 2 && !leaf.chart.flat(); ++side) {
      sides[side] = parameters_along(curve, {wires_[wire].half_steps()[1]}, leaf.tag, side)[0];
    }
    if (distance(sides[0], sides[1]) < 0.01) {
      leaf.borders.push_back({wire, 0, count == 2});
    } else if (count == 2) {
      leaf.borders.insert(leaf.borders.end(), {{wire, 0}, {wire, 1}});
    } else {
      // A seam of the whole surface, and this piece of that lies on only one side of it.
      leaf.borders.push_back({wire, holds(leaf.tag, lerp(sides[0], sides[1], 1e-6)) ? 0 : 1});
    }
  }
  for (const int vertex : gmsh::tags_of(embedded, 0)) {
    if (!ends.contains(vertex)) leaf.borders.push_back({wire_for(0, vertex)});
  }
}

std::vector<Vec2> Triangulator::places_of(const Leaf& leaf, const Border& border) const {
  const Wire& wire = wires_[border.wire];
  std::vector<Vec2> places;
  if (leaf.chart.flat()) {
    for (const Vec3 p : wire.half_points()) places.push_back(leaf.chart.flatten(p));
    return places;
  }
  if (wire.edges() == 0) {
    Out<double> uv;
    DENKAI_GMSH(ModelReparametrizeOnSurface, 0, wire.tag(), std::vector<double>{}, leaf.tag, uv, 0);
    return {leaf.chart.place_of({uv[0], uv[1]})};
  }
  places = parameters_along(wire.tag(), wire.half_steps(), leaf.tag, border.side);
  for (Vec2& place : places) place = leaf.chart.place_of(place);
  return places;
}

/// In space, and in each chart that is not flat.
void Triangulator::align_wires() {
  std::vector<Wire::View> views;
  bool changed = true;
  for (int round = 0; changed && round < most_alignments; ++round) {
    views.clear();
    for (Wire& wire : wires_) views.push_back({&wire, wire.half_points()});
    changed = Wire::align(views);
    for (const Leaf& leaf : leaves_) {
      if (leaf.chart.flat()) continue;
      views.clear();
      for (const Border& border : leaf.borders) {
        const std::vector<Vec2> places = places_of(leaf, border);
        std::vector<Vec3>& points = views.emplace_back(Wire::View{&wires_[border.wire]}).points;
        for (const Vec2 place : places) points.push_back(lifted(place));
        // An edge to a pole is drawn along its meridian.
        const std::size_t last = places.size() - 1;
        for (const auto& [end, next] : {std::pair(0UL, 2UL), {last, last - 2}}) {
          if (last == 0 || leaf.chart.stretch_at(places[end]) >= polar_stretch) continue;
          points[end].x = points[std::midpoint(end, next)].x = points[next].x;
        }
      }
      changed = Wire::align(views) || changed;
    }
  }
}

Triangulation Triangulator::run(const Lengths& lengths, double turn) {
  for (std::size_t wire = 0; wire < wires_.size(); ++wire) {
    const auto length_at = [&](Vec3 p) {
      double length = lengths.at(p);
      for (const Surface& surface : curved_[wire]) length = fitted(length, surface, p, turn);
      return length;
    };
    wires_[wire].divide(length_at, turn);
  }
  align_wires();

  Triangulation result;
  std::map<int, int> corners;
  std::vector<std::vector<int>> nodes;
  for (const Wire& wire : wires_) {
    std::vector<int>& own = nodes.emplace_back();
    const std::vector<Vec3> points = wire.half_points();
    for (int k = 0; k <= wire.edges(); ++k) {
      const int fresh = static_cast<int>(result.points.size());
      const bool inner = k > 0 && k < wire.edges();
      own.push_back(
          inner ? fresh : corners.try_emplace(wire.vertices()[k > 0 ? 1 : 0], fresh).first->second);
      if (own.back() == fresh) result.points.push_back(points[2L * k]);
      if (k > 0) result.segments.push_back({{own[k - 1], own[k]}, points[2L * k - 1]});
    }
  }
  std::vector<std::vector<int>> faces_at(result.points.size());
  for (int face = 0; face < std::ssize(leaves_); ++face) {
    for (const Border& border : leaves_[face].borders) {
      for (const int node : nodes[border.wire]) faces_at[node].push_back(face);
    }
  }
  for (int face = 0; face < std::ssize(leaves_); ++face) {
    const Leaf& leaf = leaves_[face];
    Plan plan(leaf, lengths, turn, result);
    for (const Border& border : leaf.borders) {
      plan.add(places_of(leaf, border), nodes[border.wire], border.slit);
    }
    plan.finish(face, faces_at);
  }
  return result;
}

}  // namespace denkai::mesh3d
