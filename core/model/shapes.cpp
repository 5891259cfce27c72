#include "core/model/shapes.h"

#include <fmt/core.h>

#include <tuple>

#include "core/constants.h"
#include "core/geometry/plots.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

using geometry::Box;
using geometry::Curve;
using geometry::Figure;
using geometry::Vec2;
using Points = google::protobuf::RepeatedPtrField<v1::PathPoint>;

Figure draw_rectangle(const v1::Rectangle& given, const Path& path, Vec2& anchor) {
  anchor = (path / "from").point(given.from(), given.has_from());
  Box box{{}, {}};
  box.add((path / "to").point(given.to(), given.has_to()) - anchor);
  const double narrowest = std::min(box.high.x - box.low.x, box.high.y - box.low.y);
  if (narrowest == 0) {
    path.refuse(Reason::invalid_shape,
                "the rectangle has no area: \"from\" and \"to\" must be opposite corners. "
                "For a sheet, use a polyline");
  }
  const double radius = (path / "radius").number(given.radius());
  if (radius < 0 || 2 * radius > narrowest * (1 + 1e-9)) {
    (path / "radius")
        .refuse(Reason::invalid_value,
                "\"radius\" must be from 0 to half the rectangle's shorter side");
  }
  return geometry::rectangle(box, std::min(radius, narrowest / 2));
}

/// A flatter arc's centre is so far off that its points would lose their digits.
constexpr double least_bend = 1e-5;

Curve arc_through(Vec2 start, Vec2 through, Vec2 end, const Path& path) {
  const Vec2 in = through - start;
  const Vec2 out = end - through;
  if (std::abs(cross(in, out)) <= least_bend * norm(in) * norm(out)) {
    path.refuse(Reason::invalid_shape,
                "no arc passes through this point: it is in line with the arc's two ends");
  }
  return Curve::arc(start, through, end);
}

Curve edge_to(const v1::PathPoint& given, Vec2 from, Vec2 anchor, const Path& path) {
  const Vec2 to = (path / "to").point(given.to(), given.has_to()) - anchor;
  if (to == from) path.refuse(Reason::invalid_shape, "this point repeats the one before it");
  const double angle = (path / "angle").number(given.angle());
  if (given.has_through()) {
    if (angle != 0) {
      path.refuse(Reason::invalid_shape, R"(an arc has a "through" or an "angle", not both)");
    }
    const Vec2 through = (path / "through").point(given.through()) - anchor;
    return arc_through(from, through, to, path / "through");
  }
  if (angle == 0) return {from, to};
  if (std::abs(angle) < 2 * least_bend || std::abs(angle) > 2 * (pi - least_bend)) {
    (path / "angle")
        .refuse(Reason::invalid_shape, "an arc turns by 0.002 to 359.998 degrees, either way");
  }
  if (!given.has_stretch()) return Curve::arc(from, to, angle);
  const Vec2 stretch = (path / "stretch").point(given.stretch());
  if (norm(stretch) < 1e-6 || norm(stretch) > 1e6) {
    (path / "stretch").refuse(Reason::invalid_shape, "a stretch has a length from 1e-6 to 1e6");
  }
  return Curve::arc(from, to, angle, stretch);
}

std::vector<Curve> draw_path(const Points& points, bool closed, const Path& list, Vec2& anchor) {
  if (points.size() < 2) list.refuse(Reason::invalid_shape, "a path needs at least two points");
  list.limit(points.size(), max_curves, "points");
  anchor = (list[0] / "to").point(points[0].to(), points[0].has_to());
  if (points[0].has_through() || points[0].angle() != 0) {
    (list[0] / "through")
        .refuse(Reason::invalid_shape, "a path starts at a plain point, as no arc arrives there");
  }
  std::vector<Curve> curves;
  Vec2 from;
  double length = 0;
  for (int i = 1; i < points.size(); ++i) {
    const Vec2 to = curves.emplace_back(edge_to(points[i], from, anchor, list[i])).end();
    length += distance(from, to);
    from = to;
  }
  if (closed && norm(from) > 1e-12 * length) curves.emplace_back(from, Vec2{});
  if (closed && curves.size() == 2 && curves[0].straight() && curves[1].straight()) {
    list.refuse(Reason::invalid_shape, "a polygon needs three corners, or two and an arc");
  }
  return curves;
}

std::vector<Curve> draw_paths(const v1::Paths& given, bool closed, const Path& path, Vec2& anchor) {
  const Path list = path / "paths";
  if (given.paths().empty()) path.refuse(Reason::invalid_shape, "the list of paths is empty");
  std::vector<Curve> curves;
  for (int i = 0; i < given.paths_size(); ++i) {
    Vec2 own;
    const std::vector<Curve> one =
        draw_path(given.paths(i).points(), closed, list[i] / "points", own);
    if (i == 0) anchor = own;
    for (const Curve& curve : one) curves.push_back(curve.placed({1, 0}, own - anchor));
    list[i].limit(std::ssize(curves), max_curves, "curves");
  }
  return curves;
}

Figure draw_loops(const v1::Paths& given, const Path& path, Vec2& anchor) {
  const std::vector<Curve> curves = draw_paths(given, true, path, anchor);
  const double size = geometry::sheet(curves).bounds().diagonal();
  const geometry::Plots plots(curves, 1e-10 * size + 2e-15 * norm(anchor));
  Figure figure = plots.figure(plots.odd());
  if (figure.strokes.empty()) path.refuse(Reason::invalid_shape, "the loops enclose no area");
  return figure;
}

std::pair<double, Vec2> rotation(const v1::Rotation& given, const Path& path) {
  if (given.has_axis())
    (path / "axis").refuse(Reason::not_applicable, R"("axis" needs "space: 3d")");
  return {(path / "angle").number(given.angle()), (path / "about").point(given.about())};
}

}  // namespace

int count_copies(const v1::Shape& shape, const Path& path) {
  if (!shape.has_repeat()) return 1;
  const v1::Repeat& repeat = shape.repeat();
  const Path here = path / "repeat";
  std::ignore = (here / "count").positive(repeat.count());
  (here / "count").limit(repeat.count(), max_curves, "copies");
  if (repeat.count() > 1 && repeat.rotate().angle() == 0 &&
      (here / "move").point_3d(repeat.move()) == geometry::Vec3{}) {
    here.refuse(Reason::invalid_value,
                "\"repeat\" needs a \"move\" or a \"rotate\" that takes each copy somewhere new");
  }
  return static_cast<int>(repeat.count());
}

Drawing::Drawing(const v1::Shape& shape, const Path& path) {
  draw(shape, path);
  std::tie(first_.angle, first_.about) = rotation(shape.rotate(), path / "rotate");
  first_.move = (path / "move").point(shape.move());
  copies_ = count_copies(shape, path);
  std::tie(step_.angle, step_.about) = rotation(shape.repeat().rotate(), path / "repeat.rotate");
  step_.move = (path / "repeat.move").point(shape.repeat().move());
}

void Drawing::draw(const v1::Shape& shape, const Path& path) {
  switch (shape.kind_case()) {
    case v1::Shape::kRectangle:
      figure_ = draw_rectangle(shape.rectangle(), path / "rectangle", anchor_);
      return;
    case v1::Shape::kCircle: {
      const v1::Circle& circle = shape.circle();
      anchor_ = (path / "circle.center").point(circle.center(), circle.has_center());
      const double radius = (path / "circle.radius").positive(circle.radius());
      figure_ = geometry::ellipse(geometry::Conic::circle({}, radius));
      return;
    }
    case v1::Shape::kEllipse: {
      const v1::Ellipse& ellipse = shape.ellipse();
      anchor_ = (path / "ellipse.center").point(ellipse.center(), ellipse.has_center());
      const Path at = path / "ellipse.radii";
      const Vec2 radii = at.point(ellipse.radii(), ellipse.has_radii());
      figure_ = geometry::ellipse({{}, {at.positive(radii.x), 0}, {0, at.positive(radii.y)}});
      return;
    }
    case v1::Shape::kPolygon:
      figure_ = geometry::polygon(
          draw_path(shape.polygon().points(), true, path / "polygon.points", anchor_));
      return;
    case v1::Shape::kPolyline: {
      const v1::Polyline& polyline = shape.polyline();
      const auto curves = draw_path(polyline.points(), false, path / "polyline.points", anchor_);
      figure_ = polyline.has_thickness() && polyline.thickness() != 0
                    ? geometry::plate(curves,
                                      (path / "polyline.thickness").positive(polyline.thickness()))
                    : geometry::sheet(curves);
      return;
    }
    case v1::Shape::kLines:
      figure_ = geometry::sheet(draw_paths(shape.lines(), false, path / "lines", anchor_));
      return;
    case v1::Shape::kLoops: figure_ = draw_loops(shape.loops(), path / "loops", anchor_); return;
    case v1::Shape::kRegion: anchor_ = (path / "region").point(shape.region()); return;
    case v1::Shape::KIND_NOT_SET: break;
    default: {
      const std::string& key =
          v1::Shape::descriptor()->FindFieldByNumber(shape.kind_case())->name();
      (path / key).refuse(Reason::not_applicable, fmt::format(R"("{}" needs "space: 3d")", key));
    }
  }
  path.refuse(Reason::missing_field,
              "a shape needs one of rectangle, circle, ellipse, polygon, polyline, lines, loops "
              "and region");
}

Vec2 Drawing::anchor(int copy, Vec2 origin) const {
  Vec2 at = anchor_ - origin;
  const auto apply = [&](const Motion& motion, double times) {
    const Vec2 pivot = motion.about - origin;
    if (times * motion.angle != 0) {
      at = pivot + turned(at - pivot, geometry::direction(times * motion.angle));
    }
    at += times * motion.move;
  };
  apply(first_, 1);
  apply(step_, copy);
  return at;
}

Figure Drawing::place(int copy, Vec2 origin) const {
  return figure_.placed(geometry::direction(first_.angle + copy * step_.angle),
                        anchor(copy, origin));
}

}  // namespace denkai::model
