#include "core/model3d/shapes.h"

#include <fmt/core.h>

#include "core/geometry/layout.h"
#include "core/model/setup.h"
#include "core/model/shapes.h"
#include "core/model3d/facets.h"
#include "core/model3d/step.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model3d {
namespace {

using geometry::Conic;
using geometry::Figure;
using geometry::Form;
using geometry::Mat3;
using geometry::Placement;
using geometry::Vec2;
using geometry::Vec3;
using model::Path;

constexpr int max_outline_curves = 2000;

Drawing placed(Form form, const Placement& placement) {
  return {std::make_shared<const Form>(std::move(form)), {placement}};
}

Figure with_part(Figure figure, const char* part) {
  for (geometry::Stroke& stroke : figure.strokes) stroke.part = part;
  return figure;
}

Drawing draw_box(const v1::Box& given, const Path& path) {
  geometry::Box3 box;
  box.add((path / "from").point_3d(given.from(), given.has_from()));
  box.add((path / "to").point_3d(given.to(), given.has_to()));
  const Vec3 size = box.high - box.low;
  if (std::min({size.x, size.y, size.z}) == 0) {
    path.refuse(Reason::invalid_shape,
                R"(the box has no volume: "from" and "to" must be opposite corners. For a plate )"
                R"(of no thickness, use a "sheet")");
  }
  Figure base = geometry::polygon({{{0, 0}, {size.x, 0}},
                                   {{size.x, 0}, size.xy()},
                                   {size.xy(), {0, size.y}},
                                   {{0, size.y}, {0, 0}}});
  const std::array parts{"ymin", "xmax", "ymax", "xmin"};
  for (int k = 0; k < 4; ++k) base.strokes[k].part = parts[k];
  return placed(Form::extruded(std::move(base), 0, size.z, "zmin", "zmax"), {.move = box.low});
}

Drawing draw_cylinder(const v1::Cylinder& given, const Path& path) {
  const Vec3 from = (path / "from").point_3d(given.from(), given.has_from());
  const Vec3 to = (path / "to").point_3d(given.to(), given.has_to());
  const double radius = (path / "radius").positive(given.radius());
  if (from == to) {
    path.refuse(Reason::invalid_shape,
                R"(the cylinder has no length: "from" and "to" are the ends of its axis)");
  }
  const Vec3 axis = unit(to - from);
  const Vec3 across = axis.xy() == Vec2{} ? Vec3{1, 0, 0} : perpendicular(axis);
  const Figure base = with_part(geometry::ellipse(Conic::circle({}, radius)), "side");
  return placed(Form::extruded(base, 0, distance(from, to), "start", "end"),
                {Mat3{across, cross(axis, across), axis}.transposed(), from});
}

/// In the user's coordinates.
Figure draw_outline(const v1::Outline& given, const Path& path) {
  v1::Shape flat;
  if (given.has_rectangle()) *flat.mutable_rectangle() = given.rectangle();
  if (given.has_circle()) *flat.mutable_circle() = given.circle();
  if (given.has_ellipse()) *flat.mutable_ellipse() = given.ellipse();
  if (given.has_polygon()) *flat.mutable_polygon() = given.polygon();
  if (given.has_polyline()) *flat.mutable_polyline() = given.polyline();
  if (given.has_lines()) *flat.mutable_lines() = given.lines();
  if (given.has_loops()) *flat.mutable_loops() = given.loops();
  Figure figure = model::Drawing(flat, path).place(0, {});
  path.limit(std::ssize(figure.strokes), max_outline_curves, "curves in one outline");
  // Painting finds where it crosses itself.
  const Figure centered = figure.placed({1, 0}, -figure.bounds().center());
  std::ignore = geometry::paint({centered}, {1e-10 * figure.bounds().diagonal()});
  return figure;
}

void check_heights(const v1::Outline& given, int count, const Path& path) {
  if (count == 0 && !given.z().empty()) {
    path.refuse(Reason::not_applicable, R"("revolve" takes no "z": its shape is drawn in (r, z))");
  }
  if (count > 0) path.require(!given.z().empty());
  if (given.z_size() != count) {
    path.refuse(Reason::invalid_value,
                count == 1 ? R"(a sheet's "z" is one height)" : R"("z" is two heights: [z0, z1])");
  }
  for (const double z : given.z()) std::ignore = path.number(z);
  if (count == 2 && given.z(0) == given.z(1)) {
    path.refuse(Reason::invalid_shape,
                R"(the two heights are equal. For a plate of no thickness, use a "sheet")");
  }
}

/// `outline` is measured from `anchor`.
Drawing extrude(Figure outline, Vec2 anchor, const v1::Outline& given, bool has_parts) {
  const bool rises = given.z(0) < given.z(1);
  const auto part = [&](bool first) { return !has_parts ? "" : first ? "start" : "end"; };
  const bool sheet = outline.kind == Figure::Kind::sheet;
  return placed(Form::extruded(with_part(std::move(outline), has_parts && !sheet ? "side" : ""), 0,
                               std::abs(given.z(1) - given.z(0)), part(rises), part(!rises)),
                {.move = lifted(anchor, std::min(given.z(0), given.z(1)))});
}

void check_window(const Figure& window, const Path& path) {
  double turn = 0;
  bool convex = true;
  for (std::size_t k = 0; k < window.strokes.size(); ++k) {
    const geometry::Curve& curve = window.strokes[k].curve;
    if (!curve.straight() && !curve.conic().circular()) {
      (path / "ellipse")
          .refuse(Reason::not_applicable,
                  R"(a winding's window is made of lines and circular arcs. For a racetrack, use )"
                  R"(a "rectangle" with a "radius")");
    }
    const geometry::Curve& next = window.strokes[(k + 1) % window.strokes.size()].curve;
    const double corner = angle_between(curve.velocity(1), next.velocity(0));
    convex = convex && corner > -1e-7 && curve.sweep() >= 0;
    turn += corner + curve.sweep();
  }
  if (!convex || std::abs(turn - 2 * pi) > 1e-3) {
    path.refuse(Reason::invalid_shape, "a winding's window must be convex");
  }
}

Drawing draw_swept(const v1::Shape& shape, const v1::Outline& given, const Path& path) {
  check_heights(given, shape.has_revolve() ? 0 : shape.has_sheet() ? 1 : 2, path / "z");
  if (given.has_thickness() && !shape.has_winding()) {
    (path / "thickness")
        .refuse(Reason::not_applicable, "only a winding or a polyline has a thickness");
  }
  const Figure outline = draw_outline(given, path);
  if (outline.kind == Figure::Kind::sheet && (shape.has_sheet() || shape.has_winding())) {
    (path / (given.has_lines() ? "lines" : "polyline"))
        .refuse(Reason::invalid_shape,
                shape.has_sheet() ? R"(a sheet needs an area. For a wall, "extrude" the polyline)"
                                  : "a winding's window needs an area");
  }
  Vec2 anchor = outline.bounds().center();
  if (shape.has_revolve()) anchor.x = 0;
  Figure own = with_part(outline.placed({1, 0}, -anchor), "");
  if (shape.has_extrude()) return extrude(std::move(own), anchor, given, true);
  if (shape.has_sheet()) {
    return placed(Form::flat(std::move(own), 0), {.move = lifted(anchor, given.z(0))});
  }
  if (shape.has_revolve()) {
    Drawing drawing = placed(Form::revolved(std::move(own)), {.move = {0, 0, anchor.y}});
    if (drawing.form->patches.empty()) {
      path.refuse(Reason::invalid_shape, "nothing of the revolved shape lies at r > 0");
    }
    return drawing;
  }
  (path / "thickness").require(given.has_thickness());
  const double thickness = (path / "thickness").positive(given.thickness());
  check_window(own, path);
  Drawing drawing = extrude(geometry::collar(own, thickness), anchor, given, false);
  drawing.bobbin = std::make_shared<const Bobbin>(Bobbin{std::move(own), thickness});
  return drawing;
}

Drawing draw_once(const v1::Shape& shape, const Path& path) {
  switch (shape.kind_case()) {
    case v1::Shape::kBox: return draw_box(shape.box(), path / "box");
    case v1::Shape::kCylinder: return draw_cylinder(shape.cylinder(), path / "cylinder");
    case v1::Shape::kSphere: {
      const v1::Sphere& sphere = shape.sphere();
      const Vec3 center = (path / "sphere.center").point_3d(sphere.center(), sphere.has_center());
      return {ball((path / "sphere.radius").positive(sphere.radius())), {{.move = center}}};
    }
    case v1::Shape::kExtrude: return draw_swept(shape, shape.extrude(), path / "extrude");
    case v1::Shape::kRevolve: return draw_swept(shape, shape.revolve(), path / "revolve");
    case v1::Shape::kSheet: return draw_swept(shape, shape.sheet(), path / "sheet");
    case v1::Shape::kWinding: return draw_swept(shape, shape.winding(), path / "winding");
    case v1::Shape::kFacets: return placed(draw_facets(shape.facets(), path / "facets"), {});
    case v1::Shape::KIND_NOT_SET:
      path.refuse(
          Reason::missing_field,
          "a shape needs one of box, sphere, cylinder, extrude, revolve, sheet, winding, facets "
          "and step");
    default: break;
  }
  const std::string& key = v1::Shape::descriptor()->FindFieldByNumber(shape.kind_case())->name();
  (path / key)
      .refuse(Reason::not_applicable,
              fmt::format(R"("{}" is a 2D shape. In 3D, put it in an "extrude", a "revolve" or a )"
                          R"("sheet")",
                          key));
}

/// A turn and then a move, both taken so many times.
Placement moved(Placement placement, const v1::Rotation& turn, const v1::Vector& move, int times,
                const Path& path) {
  const Path at = path / "rotate";
  const Vec3 axis = turn.has_axis() ? (at / "axis").point_3d(turn.axis()) : Vec3{0, 0, 1};
  if (!(norm(axis) > 0)) (at / "axis").refuse(Reason::invalid_value, R"("axis" has no direction)");
  const Vec3 about = (at / "about").point_3d(turn.about());
  if (const double angle = times * (at / "angle").number(turn.angle()); angle != 0) {
    const Mat3 rotation = Mat3::rotation(unit(axis), angle);
    placement = {rotation * placement.turn, about + rotation * (placement.move - about)};
  }
  placement.move += times * (path / "move").point_3d(move);
  return placement;
}

}  // namespace

std::shared_ptr<const Form> ball(double radius) {
  return std::make_shared<const Form>(Form::revolved(geometry::ellipse(Conic::circle({}, radius))));
}

Drawing draw(const v1::Shape& shape, int index, double tolerance, model::Warnings& warnings) {
  const Path path = Path("geometry")[index];
  Drawing drawing;
  try {
    drawing = shape.has_step() ? placed(draw_step(shape.step(), path / "step.text", tolerance,
                                                  model::describe_shape(shape, index), warnings),
                                        {})
                               : draw_once(shape, path);
  } catch (const geometry::GeometryError& error) {
    path.refuse(
        Reason::invalid_shape,
        fmt::format("the outline of {} {}", model::describe_shape(shape, index), error.what()));
  }
  const Placement first = moved(drawing.placements[0], shape.rotate(), shape.move(), 1, path);
  drawing.placements.resize(model::count_copies(shape, path));
  for (int copy = 0; copy < std::ssize(drawing.placements); ++copy) {
    drawing.placements[copy] =
        moved(first, shape.repeat().rotate(), shape.repeat().move(), copy, path / "repeat");
  }
  return drawing;
}

}  // namespace denkai::model3d
