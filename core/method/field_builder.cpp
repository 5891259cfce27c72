#include "core/method/field_builder.h"

namespace denkai::method {
namespace {

using geometry::Vec2;

void append(Vec2 v, google::protobuf::RepeatedField<double>& numbers) {
  numbers.Add(v.x);
  numbers.Add(v.y);
}

v1::Physics physics_of(const model::Setup& device) {
  if (device.magnetic) return device.harmonic() ? v1::PHYSICS_EDDY : v1::PHYSICS_MAGNETOSTATIC;
  return device.conduction ? v1::PHYSICS_CURRENT : v1::PHYSICS_ELECTROSTATIC;
}

void add_quantity(const char* name, const char* unit, int components, v1::Field& field) {
  v1::NodeValues& quantity = *field.add_quantities();
  quantity.set_name(name);
  quantity.set_unit(unit);
  quantity.set_components(components);
}

}  // namespace

v1::Field start_field(const model::Setup& device, const model::Conditions& conditions) {
  const bool flat = device.dimensions == 2;
  v1::Field field;
  field.set_space(!flat                 ? v1::SPACE_3D
                  : device.axisymmetric ? v1::SPACE_AXISYMMETRIC
                                        : v1::SPACE_PLANAR);
  field.set_physics(physics_of(device));
  if (flat || !device.magnetic) add_quantity("potential", device.potential_unit(), 1, field);
  add_quantity("field", device.field_unit(), device.dimensions, field);
  add_quantity("flux_density", device.flux_density_unit(), device.dimensions, field);
  for (const model::Condition& condition : conditions.list) {
    field.add_boundaries()->set_name(condition.name);
  }
  return field;
}

int add_region(const model::Region& region, v1::Field& field) {
  v1::Region& named = *field.add_regions();
  named.set_name(region.name);
  named.set_material(region.material_name);
  return field.regions_size() - 1;
}

FieldBuilder::FieldBuilder(const model::Model& model)
    : model_(model),
      device_(model.device),
      region_numbers_(device_.regions.size(), -1),
      field_(start_field(device_, model.conditions)) {
  if (device_.magnetic) add_quantity("current_density", "A/m2", 1, field_);
  if (device_.swirls()) add_quantity("flux_function", "Wb", 1, field_);
}

int FieldBuilder::add_vertex(Vec2 position) {
  append(position + device_.origin, *field_.mutable_vertices());
  return field_.vertices_size() / 2 - 1;
}

void FieldBuilder::add_triangle(const std::array<int, 3>& vertices, int region, int degree) {
  for (const int vertex : vertices) field_.add_triangles(vertex);
  int& number = region_numbers_[region];
  if (number < 0) number = add_region(device_.regions[region], field_);
  field_.add_triangle_regions(number);
  field_.add_degrees(degree);
}

void FieldBuilder::add_boundary(int face, int from, int to) {
  if (model_.conditions.on(face) == nullptr) return;
  v1::Boundary& boundary = *field_.mutable_boundaries(model_.conditions.of_face[face]);
  boundary.add_edges(from);
  boundary.add_edges(to);
}

void FieldBuilder::add_node(Vec2 position, const Reading& real, const Reading& imaginary) {
  position += device_.origin;
  append(position, *field_.mutable_nodes());
  add_reading(real, model_.level, position.x, &v1::NodeValues::mutable_values);
  if (device_.harmonic()) add_reading(imaginary, 0, position.x, &v1::NodeValues::mutable_imag);
}

void FieldBuilder::add_reading(const Reading& reading, double level, double radius,
                               Numbers* (v1::NodeValues::*part)()) {
  const auto numbers = [&](int quantity) { return (field_.mutable_quantities(quantity)->*part)(); };
  numbers(0)->Add(level + reading.potential);
  append(reading.field, *numbers(1));
  append(reading.flux_density, *numbers(2));
  if (device_.magnetic) numbers(3)->Add(reading.current_density);
  if (device_.swirls()) numbers(4)->Add(radius * reading.potential);
}

}  // namespace denkai::method
