#include "client/read/sections.h"

namespace denkai::client {
namespace {

v1::Rotation read_rotation(const Node& node, const Numbers& numbers) {
  const Record record(node, "a rotation", {"angle", "about"}, {"axis"});
  v1::Rotation rotation;
  rotation.set_angle(numbers.number(record.require("angle"), measure::angle));
  if (const Node* about = record.find("about")) *rotation.mutable_about() = numbers.vector(*about);
  return rotation;
}

v1::Repeat read_repeat(const Node& node, const Numbers& numbers) {
  const Record record(node, "a repeat", {"count", "move", "rotate"});
  v1::Repeat repeat;
  repeat.set_count(numbers.count(record.require("count")));
  const Node& step = record.one_of({"move", "rotate"});
  if (step.key == "move") {
    *repeat.mutable_move() = numbers.vector(step);
  } else {
    *repeat.mutable_rotate() = read_rotation(step, numbers);
  }
  return repeat;
}

v1::Rectangle read_rectangle(const Node& node, const Numbers& numbers) {
  const Record record(node, "a rectangle", {"from", "to", "radius"});
  v1::Rectangle rectangle;
  *rectangle.mutable_from() = numbers.vector(record.require("from"));
  *rectangle.mutable_to() = numbers.vector(record.require("to"));
  if (const Node* radius = record.find("radius")) rectangle.set_radius(numbers.length(*radius));
  return rectangle;
}

v1::Circle read_circle(const Node& node, const Numbers& numbers) {
  const Record record(node, "a circle", {"center", "radius"});
  v1::Circle circle;
  *circle.mutable_center() = numbers.vector(record.require("center"));
  circle.set_radius(numbers.length(record.require("radius")));
  return circle;
}

v1::Ellipse read_ellipse(const Node& node, const Numbers& numbers) {
  const Record record(node, "an ellipse", {"center", "radii"});
  v1::Ellipse ellipse;
  *ellipse.mutable_center() = numbers.vector(record.require("center"));
  *ellipse.mutable_radii() = numbers.vector(record.require("radii"));
  return ellipse;
}

google::protobuf::RepeatedPtrField<v1::PathPoint> read_path(const Node& node,
                                                            const Numbers& numbers) {
  google::protobuf::RepeatedPtrField<v1::PathPoint> path;
  for (const Node& item : node.as_list("a list of points")) {
    v1::PathPoint& point = *path.Add();
    if (!item.is_map()) {
      *point.mutable_to() = numbers.vector(item);
      continue;
    }
    const Record arc(item, "an arc", {"to", "through"});
    *point.mutable_to() = numbers.vector(arc.require("to"));
    *point.mutable_through() = numbers.vector(arc.require("through"));
  }
  return path;
}

}  // namespace

v1::Shape read_shape(const Node& node, const Numbers& numbers) {
  const Record record(node, "a shape",
                      {"name", "material", "rectangle", "circle", "ellipse", "polygon", "polyline",
                       "thickness", "rotate", "move", "repeat"},
                      {"dxf", "gmsh", "box", "sphere", "cylinder", "extrude", "revolve", "sheet",
                       "winding", "stl"});
  v1::Shape shape;
  if (const Node* name = record.find("name")) shape.set_name(name->as_text("a name"));
  if (const Node* material = record.find("material")) {
    shape.set_material(material->as_text("a material's name"));
  }

  const Node& kind = record.one_of({"rectangle", "circle", "ellipse", "polygon", "polyline"});
  if (kind.key == "rectangle") *shape.mutable_rectangle() = read_rectangle(kind, numbers);
  if (kind.key == "circle") *shape.mutable_circle() = read_circle(kind, numbers);
  if (kind.key == "ellipse") *shape.mutable_ellipse() = read_ellipse(kind, numbers);
  if (kind.key == "polygon") *shape.mutable_polygon()->mutable_points() = read_path(kind, numbers);
  if (kind.key == "polyline") {
    *shape.mutable_polyline()->mutable_points() = read_path(kind, numbers);
  }
  if (const Node* thickness = record.find("thickness")) {
    if (!shape.has_polyline())
      throw Mistake(thickness->key_place, "only a polyline has a thickness");
    shape.mutable_polyline()->set_thickness(numbers.length(*thickness));
  }

  if (const Node* turn = record.find("rotate")) {
    *shape.mutable_rotate() = read_rotation(*turn, numbers);
  }
  if (const Node* move = record.find("move")) *shape.mutable_move() = numbers.vector(*move);
  if (const Node* repeat = record.find("repeat")) {
    *shape.mutable_repeat() = read_repeat(*repeat, numbers);
  }
  return shape;
}

}  // namespace denkai::client
