#include "client/write/field_nodes.h"

#include <cstdint>

#include "core/post/field_parts.h"

namespace denkai::client {
namespace {

using post::all_below;
using post::require;
using post::view;

constexpr std::uint32_t highest_degree = 100;

}  // namespace

FieldNodes::FieldNodes(const v1::Field& field) {
  for (const std::uint32_t degree : field.degrees()) {
    require(degree >= 1 && degree <= highest_degree && node_count() < field.nodes_size(),
            "degrees");
    degrees_.push_back(static_cast<int>(degree));
    starts_.push_back(node_count() + static_cast<int>((degree + 1) * (degree + 2) / 2));
  }
  const std::int64_t nodes = node_count();
  const int vertices = field.vertices_size() / 2;
  require(field.nodes_size() == 2 * nodes, "nodes");
  require(field.triangles_size() == 3 * triangle_count() &&
              all_below(view(field.triangles()), vertices),
          "triangles");
  require(field.triangle_regions_size() == triangle_count() &&
              all_below(view(field.triangle_regions()), field.regions_size()),
          "regions");
  for (const v1::Boundary& boundary : field.boundaries()) {
    require(boundary.edges_size() % 2 == 0 && all_below(view(boundary.edges()), vertices),
            "boundaries");
  }
  for (const v1::NodeValues& quantity : field.quantities()) {
    require(quantity.values_size() == quantity.components() * nodes, "values");
    require(quantity.imag().empty() || quantity.imag_size() == quantity.values_size(), "values");
  }
}

int FieldNodes::at(int triangle, int i, int j) const {
  return starts_[triangle] + j * (2 * degree(triangle) + 3 - j) / 2 + i;
}

int FieldNodes::on_side(int triangle, int side, int step, int inset) const {
  const int far = degree(triangle) - 2 * inset;
  if (side == 0) return at(triangle, inset + step, inset);
  if (side == 1) return at(triangle, far - step, inset + step);
  return at(triangle, inset, far - step);
}

}  // namespace denkai::client
