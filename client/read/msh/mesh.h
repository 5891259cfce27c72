#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/geometry/space.h"

/// Gmsh's meshes, and the shapes that they become.
namespace denkai::client::msh {

using geometry::Vec3;

/// A kind of element. Its corners come first among its nodes, and then a node on each edge.
struct ElementType {
  const char* name = "";
  int dimension = 0;
  int corners = 0;
  /// As pairs of corners, in the order of their nodes.
  std::vector<std::array<int, 2>> edges;
  /// Of a volume: its faces' corners, counter-clockwise seen from outside.
  std::vector<std::vector<int>> faces;
  bool curved = false;
  int nodes = 0;
};

/// By Gmsh's number. Null for a kind that is not supported.
[[nodiscard]] const ElementType* element_type(std::int64_t number);

struct Element {
  const ElementType* type = nullptr;
  /// As the file numbers it.
  std::int64_t tag = 0;
  /// The curve, surface or volume of the model that it is on; or 0.
  int entity = 0;
  /// Into `Mesh::memberships`.
  int membership = 0;
  /// Into `Mesh::element_nodes`.
  std::size_t first = 0;
};

struct Mesh {
  /// The file's.
  std::string name;
  std::vector<Vec3> points;
  std::vector<std::int64_t> node_tags;
  std::vector<Element> elements;
  std::vector<int> element_nodes;
  /// Each list of physical groups that an element has. The first is empty.
  std::vector<std::vector<int>> memberships{{}};
  /// By dimension and number.
  std::map<std::pair<int, int>, std::string> group_names;

  [[nodiscard]] int node(const Element& element, int k) const {
    return element_nodes[element.first + k];
  }
  /// The node between two corners, or -1.
  [[nodiscard]] int middle(const Element& element, int a, int b) const;
  [[nodiscard]] std::string group_name(int dimension, int number) const;
  /// For messages: "triangle 12 at (0.5, 1, 0)".
  [[nodiscard]] std::string describe(const Element& element) const;
  [[nodiscard]] std::string quote(int node) const;
  /// Throws Mistake.
  [[noreturn]] void refuse(const std::string& message) const;
};

/// Reads the versions 2.2 and 4.1, as text or binary. Throws Mistake.
[[nodiscard]] Mesh parse_msh(const std::string& name, std::string_view bytes);

}  // namespace denkai::client::msh
