#include "client/read/msh/mesh.h"

#include <fmt/core.h>

#include "client/read/place.h"

namespace denkai::client::msh {
namespace {

std::map<std::int64_t, ElementType> make_types() {
  std::map<std::int64_t, ElementType> types;
  // `complete` counts the nodes within faces and volumes too.
  const auto add = [&](ElementType type, int straight, int curved,
                       std::array<int, 2> complete = {}) {
    type.nodes = type.corners;
    types[straight] = type;
    type.curved = true;
    type.nodes += static_cast<int>(type.edges.size());
    types[curved] = type;
    type.nodes = complete[1];
    if (type.nodes > 0) types[complete[0]] = type;
  };
  types[15] = {.name = "point", .corners = 1, .nodes = 1};
  add({"line", 1, 2, {{0, 1}}}, 1, 8);
  add({"triangle", 2, 3, {{0, 1}, {1, 2}, {2, 0}}}, 2, 9);
  add({"quadrangle", 2, 4, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}}, 3, 16, {10, 9});
  add({"tetrahedron",
       3,
       4,
       {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
       {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}},
      4, 11);
  add({"hexahedron",
       3,
       8,
       {{0, 1},
        {0, 3},
        {0, 4},
        {1, 2},
        {1, 5},
        {2, 3},
        {2, 6},
        {3, 7},
        {4, 5},
        {4, 7},
        {5, 6},
        {6, 7}},
       {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}}},
      5, 17, {12, 27});
  add({"prism",
       3,
       6,
       {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
       {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}}},
      6, 18, {13, 18});
  add({"pyramid",
       3,
       5,
       {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}},
       {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}},
      7, 19, {14, 14});
  return types;
}

}  // namespace

const ElementType* element_type(std::int64_t number) {
  static const std::map<std::int64_t, ElementType> types = make_types();
  const auto found = types.find(number);
  return found == types.end() ? nullptr : &found->second;
}

int Mesh::middle(const Element& element, int a, int b) const {
  const ElementType& type = *element.type;
  for (int k = 0; type.curved && k < std::ssize(type.edges); ++k) {
    if (type.edges[k] == std::array{a, b} || type.edges[k] == std::array{b, a})
      return node(element, type.corners + k);
  }
  return -1;
}

std::string Mesh::group_name(int dimension, int number) const {
  const auto found = group_names.find({dimension, number});
  return found == group_names.end() || found->second.empty() ? std::to_string(number)
                                                             : found->second;
}

std::string Mesh::quote(int node) const {
  return fmt::format("({:.7g}, {:.7g}, {:.7g})", points[node].x, points[node].y, points[node].z);
}

std::string Mesh::describe(const Element& element) const {
  return fmt::format("{} {} at {}", element.type->name, element.tag, quote(node(element, 0)));
}

void Mesh::refuse(const std::string& message) const { throw Mistake(name, message); }

}  // namespace denkai::client::msh
