#include "core/fem3d/mesh.h"

namespace denkai::fem3d {

Vec3 Shape::position(const Table& table, int place) const {
  const double* values = &table.values[static_cast<std::size_t>(place) * table.modes];
  Vec3 sum;
  for (int k = 0; k < 4; ++k) sum += values[k] * straight_.corners[k];
  for (std::size_t k = 0; k < curved_.size(); ++k) sum += values[k + 4] * curved_[k];
  return sum;
}

Mat3 Shape::tangents(const Table& table, int place) const {
  const Vec3* slopes = &table.slopes[static_cast<std::size_t>(place) * table.modes];
  Mat3 sum = straight_.edges();
  for (std::size_t k = 0; k < curved_.size(); ++k)
    sum = sum + Mat3::outer(slopes[k + 4], curved_[k]);
  return sum;
}

Spot Shape::spot(const Table& table, int place) const {
  const std::size_t first = static_cast<std::size_t>(place) * table.modes;
  const Mat3 rows = tangents(table, place);
  Spot spot{
      .position = position(table, place),
      .weight = table.weights.empty() ? 0 : table.weights[place] * std::abs(rows.determinant()),
      .pull = rows.inverse(),
      .values = std::span(table.values).subspan(first, table.modes),
      .slopes = std::span(table.slopes).subspan(first, table.modes)};
  if (table.facet >= 0) {
    const Vec3 inward = spot.pull * spot.slopes[table.facet];
    spot.weight *= norm(inward);
    spot.normal = unit(inward);
  }
  return spot;
}

int Mesh::singular_node(int element) const {
  int found = -1;
  for (const int node : elements[element].nodes) {
    if (exponents[node] > 0 && (found < 0 || exponents[node] < exponents[found])) found = node;
  }
  return found;
}

double mean_edge(const geometry::Tetrahedron& shape) {
  double sum = 0;
  for (const auto [i, j] : geometry::edge_corners)
    sum += distance(shape.corners[i], shape.corners[j]);
  return sum / 6;
}

Vector lengths_round(const Mesh& mesh) {
  Vector lengths(mesh.points.size());
  std::vector<int> counts(lengths.size());
  for (const Element& element : mesh.elements) {
    const double own = mean_edge(mesh.straight(element));
    for (const int node : element.nodes) lengths[node] += (own - lengths[node]) / ++counts[node];
  }
  return lengths;
}

std::array<int, 4> nodes_of(const Element& element, int entity) {
  std::array<int, 4> nodes{-1, -1, -1, -1};
  for (int k = 0, count = 0; k < 4; ++k) {
    if ((entities[entity] >> k & 1U) != 0) nodes[count++] = element.nodes[k];
  }
  return nodes;
}

}  // namespace denkai::fem3d
