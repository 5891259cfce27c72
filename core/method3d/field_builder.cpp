#include "core/method3d/field_builder.h"

#include "core/method/field_builder.h"

namespace denkai::method3d {
namespace {

void append(Vec3 v, google::protobuf::RepeatedField<double>& numbers) {
  for (const double component : {v.x, v.y, v.z}) numbers.Add(component);
}

}  // namespace

FieldBuilder::FieldBuilder(const model3d::Model& model, int degree)
    : model_(model),
      region_numbers_(model.assembly.regions.size(), -1),
      field_(method::start_field(model.assembly, model.conditions)) {
  field_.mutable_tetrahedra()->set_degree(degree);
}

int FieldBuilder::add_node(Vec3 position, const Reading& reading) {
  append(position + model_.assembly.origin, *field_.mutable_nodes());
  const auto values = [&](int quantity) {
    return field_.mutable_quantities(quantity)->mutable_values();
  };
  int quantity = 0;
  if (!model_.assembly.magnetic) values(quantity++)->Add(reading.potential);
  append(reading.field, *values(quantity));
  append(reading.flux_density, *values(quantity + 1));
  return field_.nodes_size() / 3 - 1;
}

void FieldBuilder::add_tetrahedron(std::span<const int> nodes, int region) {
  v1::Tetrahedra& tetrahedra = *field_.mutable_tetrahedra();
  for (const int node : nodes) tetrahedra.add_nodes(node);
  tetrahedra.add_regions(number_of(region));
}

int FieldBuilder::number_of(int region) {
  int& number = region_numbers_[region];
  if (number < 0) number = method::add_region(model_.assembly.regions[region], field_);
  return number;
}

void FieldBuilder::add_surface(int face, const std::array<int, 3>& nodes) {
  for (const int node : nodes) field_.add_triangles(node);
  field_.add_triangle_regions(number_of(model_.assembly.owner(face)));
  if (model_.conditions.on(face) != nullptr) add_boundary(face, nodes);
}

void FieldBuilder::add_boundary(int face, const std::array<int, 3>& nodes) {
  v1::Boundary& boundary = *field_.mutable_boundaries(model_.conditions.of_face[face]);
  for (const int node : nodes) boundary.add_triangles(node);
}

}  // namespace denkai::method3d
