#include "core/fem/snapshot.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/mesh/locator.h"
#include "denkai/v1/result.pb.h"

namespace denkai::fem {
namespace {

using Numbers = google::protobuf::RepeatedField<double>;

struct State {
  double potential = 0;
  Vec2 field;
  Vec2 flux_density;
};

State state_at(const Element& element, const Restriction& u, const model::Tensor& k,
               Vec2 reference) {
  const Weights here = element.evaluate(u, element.point(reference));
  const Vec2 field =
      element.map().affine() ? -here.gradient / element.scale() : -element.gradient(u, reference);
  return {u.level + here.value, field, k * field};
}

void append(Vec2 v, Numbers& numbers) {
  numbers.Add(v.x);
  numbers.Add(v.y);
}

/// For each vertex, the corner of a cell that coordinates cannot tell it from, or else itself.
std::vector<int> merged_vertices(const Space& space) {
  const mesh::Mesh& mesh = space.mesh();
  std::vector<int> merged(mesh.vertex_count());
  for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) merged[vertex] = vertex;
  for (const mesh::Triangle& triangle : mesh.triangles()) {
    const mesh::Cell& cell = mesh.cells()[triangle.cell];
    for (int k = 0; k < 3; ++k) {
      const mesh::Barycentric& at = triangle.corners[k];
      const int nearest = static_cast<int>(std::ranges::max_element(at) - at.begin());
      if (at[nearest] > 0.99 &&
          distance(cell.map(at).position, cell.corner(nearest)) < space.device().layout.tolerance) {
        merged[triangle.vertices[k]] = mesh.cell_vertices(triangle.cell)[nearest];
      }
    }
  }
  return merged;
}

class FieldWriter {
 public:
  explicit FieldWriter(const Snapshot& snapshot)
      : snapshot_(snapshot),
        mesh_(snapshot.space.mesh()),
        device_(snapshot.model->device),
        merged_(merged_vertices(snapshot.space)),
        vertex_numbers_(mesh_.vertex_count(), -1),
        region_numbers_(device_.regions.size(), -1) {}

  v1::Field run() && {
    field_.set_space(device_.axisymmetric ? v1::SPACE_AXISYMMETRIC : v1::SPACE_PLANAR);
    add_quantity("potential", "V", 1);
    add_quantity("field", "V/m", 2);
    add_quantity("flux_density", device_.flux_density_unit(), 2);
    for (const model::Condition& condition : snapshot_.model->conditions.list) {
      field_.add_boundaries()->set_name(condition.name);
    }
    for (int t = 0; t < mesh_.size(); ++t) {
      const auto [a, b, c] = mesh_[t].vertices;
      if (merged_[a] == merged_[b] || merged_[b] == merged_[c] || merged_[c] == merged_[a])
        continue;
      add_triangle(mesh_[t]);
      add_nodes(t);
    }
    return std::move(field_);
  }

 private:
  void add_quantity(const char* name, const char* unit, int components) {
    v1::NodeValues& quantity = *field_.add_quantities();
    quantity.set_name(name);
    quantity.set_unit(unit);
    quantity.set_components(components);
  }

  int number_of(int vertex) {
    int& number = vertex_numbers_[merged_[vertex]];
    if (number < 0) {
      number = field_.vertices_size() / 2;
      append(mesh_.position(merged_[vertex]) + device_.origin, *field_.mutable_vertices());
    }
    return number;
  }

  void add_triangle(const mesh::Triangle& triangle) {
    for (int k = 0; k < 3; ++k) {
      field_.add_triangles(number_of(triangle.vertices[k]));
      const int face = triangle.faces[k];
      const model::Conditions& conditions = snapshot_.model->conditions;
      if (conditions.on(face) == nullptr) continue;
      v1::Boundary& boundary = *field_.mutable_boundaries(conditions.of_face[face]);
      boundary.add_edges(number_of(triangle.vertices[k]));
      boundary.add_edges(number_of(triangle.vertices[mesh::next(k)]));
    }
    int& number = region_numbers_[triangle.region];
    if (number < 0) {
      number = field_.regions_size();
      v1::Region& region = *field_.add_regions();
      region.set_name(device_.regions[triangle.region].name);
      region.set_material(device_.regions[triangle.region].material_name);
    }
    field_.add_triangle_regions(number);
  }

  void add_nodes(int t) {
    const Element element(snapshot_.space, t);
    const Restriction u = element.restrict(snapshot_.potential);
    const int degree = std::max(element.degree(), element.map().affine() ? 1 : 2);
    field_.add_degrees(degree);
    for (int j = 0; j <= degree; ++j) {
      for (int i = 0; i + j <= degree; ++i) {
        const Vec2 reference = Vec2{1.0 * i, 1.0 * j} / degree;
        const State state = state_at(element, u, device_.coefficients[mesh_[t].region], reference);
        append(element.map()(reference).position + device_.origin, *field_.mutable_nodes());
        field_.mutable_quantities(0)->add_values(snapshot_.model->level + state.potential);
        append(state.field, *field_.mutable_quantities(1)->mutable_values());
        append(state.flux_density, *field_.mutable_quantities(2)->mutable_values());
      }
    }
  }

  const Snapshot& snapshot_;
  const mesh::Mesh& mesh_;
  const model::Device& device_;
  std::vector<int> merged_;
  std::vector<int> vertex_numbers_;
  std::vector<int> region_numbers_;
  v1::Field field_;
};

void add_columns(const model::Device& device, v1::Table& table) {
  const auto add = [&](const std::string& name, const char* unit) {
    table.add_columns(name);
    table.add_units(unit);
  };
  const std::array<std::string, 2> axes{device.axisymmetric ? "r" : "x",
                                        device.axisymmetric ? "z" : "y"};
  add("s", "m");
  for (const std::string& axis : axes) add(axis, "m");
  add("potential", "V");
  for (const auto& [name, unit] : {std::pair<std::string, const char*>{"field", "V/m"},
                                   {"flux_density", device.flux_density_unit()}}) {
    for (const std::string& axis : axes) add(fmt::format("{}_{}", name, axis), unit);
    add(name, unit);
  }
}

}  // namespace

v1::Field make_field(const Snapshot& snapshot) { return FieldWriter(snapshot).run(); }

v1::Table make_profile(const Snapshot& snapshot, const model::Profile& profile) {
  const model::Device& device = snapshot.model->device;
  const mesh::Mesh& mesh = snapshot.space.mesh();
  const mesh::Locator locator(mesh, device.layout.tolerance);
  std::vector<std::vector<int>> faces_of_cell(mesh.cells().size());
  for (const mesh::Wedge side : snapshot.space.face_sides()) {
    faces_of_cell[mesh[side.triangle].cell].push_back(snapshot.space.face_of(side));
  }

  v1::Table table;
  add_columns(device, table);
  for (const model::Profile::Station& station : profile.stations) {
    const std::vector<mesh::Location> found = locator.find(station.point);
    constexpr double none = std::numeric_limits<double>::quiet_NaN();
    State state{none, {none, none}, {none, none}};
    if (!found.empty()) {
      const auto on_face = std::ranges::find_if(found, [&](const mesh::Location& location) {
        const int cell = mesh[location.triangle].cell;
        return station.face < 0
                   ? mesh.cells()[cell].find(station.viewpoint, device.layout.tolerance).has_value()
                   : std::ranges::count(faces_of_cell[cell], station.face) > 0;
      });
      const auto [t, reference] = on_face == found.end() ? found.front() : *on_face;
      const Element element(snapshot.space, t);
      state = state_at(element, element.restrict(snapshot.potential),
                       device.coefficients[mesh[t].region], reference);
    }
    Numbers& row = *table.mutable_values();
    row.Add(station.distance);
    append(station.point + device.origin, row);
    row.Add(snapshot.model->level + state.potential);
    for (const Vec2 vector : {state.field, state.flux_density}) {
      append(vector, row);
      row.Add(std::hypot(vector.x, vector.y));
    }
  }
  return table;
}

}  // namespace denkai::fem
