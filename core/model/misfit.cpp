#include "core/model/misfit.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "core/geometry/arrangement.h"
#include "core/geometry/box_tree.h"
#include "core/model/shapes.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

using geometry::Box;
using geometry::Curve;
using geometry::Vec2;
using geometry::Vec3;

/// Over the effect of a ripple on a flat conductor, to which the formulas apply as they are.
constexpr double margin = 2;

const v1::Outline& outline_of(const v1::Shape& shape) {
  if (shape.has_extrude()) return shape.extrude();
  if (shape.has_revolve()) return shape.revolve();
  return shape.has_sheet() ? shape.sheet() : shape.winding();
}

/// What a 3D shape is made from, as it is drawn.
v1::Shape flattened(const v1::Shape& shape) {
  v1::Shape flat;
  *flat.mutable_misfit() = shape.misfit();
  const v1::Outline& outline = outline_of(shape);
  if (outline.has_loops()) *flat.mutable_loops() = outline.loops();
  if (outline.has_lines()) *flat.mutable_lines() = outline.lines();
  return flat;
}

void check(const v1::Shape& shape, bool in_3d, const Path& path) {
  const v1::Outline& outline = outline_of(shape);
  if (!(in_3d ? outline.has_loops() || outline.has_lines()
              : shape.has_loops() || shape.has_lines())) {
    path.refuse(Reason::not_applicable, R"("misfit" is for "loops" and "lines")");
  }
  const v1::Misfit& given = shape.misfit();
  for (const double value : {given.distance(), given.angle(), given.bias(), given.longest()}) {
    if (path.number(value) < 0) path.refuse(Reason::invalid_value, "a misfit cannot be negative");
  }
}

/// Along the normal, give or take 25 degrees: the other side of a corner bounds no gap.
double clearance_of(const Curve& arc, const std::vector<Curve>& outlines,
                    const geometry::BoxTree& tree, double size) {
  const Vec2 middle = arc.at(0.5);
  const Vec2 tangent = unit(arc.velocity(0.5));
  const double length = arc.length();
  // To look farther would cost much, and take little off an error that is tiny by then.
  double least = std::min(size, 64 * length);
  for (double reach = length; reach < 2 * least; reach *= 2) {
    for (const int other : tree.meeting(Box{middle, middle}.grown(reach))) {
      const Vec2 way = outlines[other].at(outlines[other].nearest(middle)) - middle;
      if (norm(way) > 1e-8 * size && std::abs(dot(way, tangent)) < 0.42 * norm(way))
        least = std::min(least, norm(way));
    }
  }
  return least;
}

/// Where outlines meet at under 30 degrees. The gap there closes, but the field does not grow.
std::vector<Vec2> wedge_tips(const std::vector<Curve>& outlines, const Box& bounds) {
  const double tolerance = 1e-9 * bounds.diagonal() + 4e-15 * norm(bounds.center());
  const geometry::Arrangement all =
      geometry::arrange({geometry::sheet(outlines)}, {}, tolerance, {});
  std::vector<std::vector<Vec2>> headings(all.vertices.size());
  std::vector<Vec2> tips;
  const auto leave = [&](int vertex, Vec2 heading) {
    const auto close = [&](Vec2 other) { return dot(other, heading) > 0.866; };
    if (std::ranges::any_of(headings[vertex], close)) tips.push_back(all.vertices[vertex]);
    headings[vertex].push_back(heading);
  };
  for (const geometry::Arrangement::Edge& edge : all.edges) {
    leave(edge.from, unit(edge.curve.velocity(0)));
    leave(edge.to, -unit(edge.curve.velocity(1)));
  }
  return tips;
}

Vec3 to_point(const v1::Vector& given) { return {given.x(), given.y(), given.z()}; }

}  // namespace

double Misfit::Arc::shift(double length) const {
  return distance * std::min(1.0, bias + curve.length() / (2 * length));
}

double Misfit::Arc::of_field(double away) const {
  const double ripple = away > 0 ? std::min(angle, shift(away) / away) : angle;
  const double gap = std::max(clearance, away);
  return margin * (ripple + shift(gap) / gap);
}

Misfit::Misfit(const v1::Problem& problem) : in_3d_(problem.space() == v1::SPACE_3D) {
  if (std::ranges::none_of(problem.geometry(), &v1::Shape::has_misfit)) return;
  std::vector<Curve> outlines;
  for (int i = 0; i < problem.geometry_size(); ++i) {
    const v1::Shape& shape = problem.geometry(i);
    if (shape.has_misfit()) check(shape, in_3d_, Path("geometry")[i] / "misfit");
    if (!in_3d_) {
      add_shape(shape, i, outlines);
    } else if (shape.has_misfit()) {
      const std::size_t first = arcs_.size();
      add_shape(flattened(shape), i, outlines);
      find_clearances(first, std::exchange(outlines, {}), shape.has_revolve());
    }
  }
  if (!in_3d_) find_clearances(0, std::move(outlines), problem.space() == v1::SPACE_AXISYMMETRIC);

  double change = 0;
  double flux = 0;
  for (const Arc& arc : arcs_) {
    const double own = arc.curve.length() / arc.clearance;
    change += own * arc.shift(arc.clearance) / arc.clearance;
    flux += own;
  }
  if (flux > 0) of_totals_ = margin * change / flux;
}

void Misfit::add_shape(const v1::Shape& shape, int index, std::vector<Curve>& outlines) {
  const Path path = Path("geometry")[index];
  const Drawing drawing(shape, path);
  const v1::Misfit& given = shape.misfit();
  for (int copy = 0; copy < drawing.copies(); ++copy) {
    for (const geometry::Stroke& stroke : drawing.place(copy, {}).strokes) {
      const Curve& curve = outlines.emplace_back(stroke.curve);
      const double length = curve.length();
      if (curve.straight() && shape.has_misfit()) ++lines_;
      if (curve.straight() || !(length > 0) || length > 1.01 * given.longest()) continue;
      arcs_.push_back({curve, std::min(given.distance(), given.angle() * length / 2), given.angle(),
                       given.bias()});
    }
    path.limit(std::ssize(outlines), max_curves, "curves");
  }
}

void Misfit::find_clearances(std::size_t first_arc, std::vector<Curve> outlines, bool axis) {
  const std::span<Arc> arcs = std::span(arcs_).subspan(first_arc);
  if (arcs.empty()) return;
  Box fitted;
  for (const Arc& arc : arcs) fitted.add(arc.curve.bounds());
  Box all;
  for (const Curve& curve : outlines) all.add(curve.bounds());
  if (axis) outlines.emplace_back(Vec2{0, all.low.y}, Vec2{0, all.high.y});
  std::vector<Box> boxes;
  boxes.reserve(outlines.size());
  for (const Curve& curve : outlines) boxes.push_back(curve.bounds());
  const geometry::BoxTree tree(boxes);
  const std::vector<Vec2> tips = wedge_tips(outlines, all);
  const double wedge = fitted.diagonal() / 20;
  for (Arc& arc : arcs) {
    arc.clearance = clearance_of(arc.curve, outlines, tree, all.diagonal() / 2);
    const auto near = [&](Vec2 tip) { return geometry::distance(tip, arc.curve.start()) < wedge; };
    if (std::ranges::any_of(tips, near)) arc.clearance = std::max(arc.clearance, wedge);
  }
}

double Misfit::distance(const Arc& arc, Vec3 point) const {
  return in_3d_ ? 0 : arc.curve.distance_to({point.x, point.y});
}

double Misfit::of_forces() const {
  // They go as the square of the field, and are what is left of pulls every way.
  return 16 * of_totals_;
}

double Misfit::of_potential(Vec3 at) const {
  double most = 0;
  for (const Arc& arc : arcs_) {
    const double away = distance(arc, at);
    const double shift = away > 0 ? arc.shift(away) : arc.distance;
    most = std::max(most, margin * shift / std::max(arc.clearance, away));
  }
  return std::max(of_totals_, most);
}

double Misfit::of_field(Vec3 at) const {
  double most = 0;
  for (const Arc& arc : arcs_) most = std::max(most, arc.of_field(distance(arc, at)));
  return of_totals_ + most;
}

double Misfit::of_field_anywhere() const {
  double most = 0;
  for (const Arc& arc : arcs_) most = std::max(most, arc.of_field(0));
  return of_totals_ + most;
}

double Misfit::foresee(const v1::Problem& problem) const {
  // These err by a part of their scale, which may be so many times their size.
  constexpr double small_potential = 10;
  constexpr double small_force = 100;
  const auto of_output = [&](const v1::Output& output) {
    switch (output.quantity_case()) {
      case v1::Output::kPotential:
        return small_potential * of_potential(to_point(output.potential()));
      case v1::Output::kField: return of_field(to_point(output.field()));
      case v1::Output::kFluxDensity: return of_field(to_point(output.flux_density()));
      case v1::Output::kPeakField:
      case v1::Output::kUniformity:
      case v1::Output::kPlatingRate:
      case v1::Output::kCorrosionRate: return of_field_anywhere();
      case v1::Output::kForce:
      case v1::Output::kTorque: return small_force * of_forces();
      default: return of_totals_;
    }
  };
  double most = of_totals_;
  for (const v1::Output& output : problem.outputs()) most = std::max(most, of_output(output));
  return most;
}

}  // namespace denkai::model
