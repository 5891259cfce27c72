#include "client/write/msh.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <vector>

#include "client/write/field_nodes.h"
#include "core/model/spelling.h"
#include "core/post/volume.h"
#include "server/common/text.h"

namespace denkai::client {
namespace {

constexpr int three_node_line = 8;
constexpr int six_node_triangle = 9;
/// Of degree 1 and 2.
constexpr std::array triangle_types{2, six_node_triangle};
constexpr std::array tetrahedron_types{4, 11};
constexpr std::size_t longest_name = 127;

using Point = std::array<double, 2>;

/// Interpolates the side's nodes. Works from its first, to keep the digits of a far-off model.
Point middle_of_side(const v1::Field& field, const FieldNodes& nodes, int triangle, int side) {
  const int degree = nodes.degree(triangle);
  const auto coordinate = [&](int step, int axis) {
    return field.nodes(2 * nodes.on_side(triangle, side, step) + axis);
  };
  Point shift{};
  for (int step = 1; step <= degree; ++step) {
    double weight = 1;
    for (int other = 0; other <= degree; ++other) {
      if (other != step) weight *= (degree / 2.0 - other) / (step - other);
    }
    for (const int axis : {0, 1}) {
      shift[axis] += weight * (coordinate(step, axis) - coordinate(0, axis));
    }
  }
  return {coordinate(0, 0) + shift[0], coordinate(0, 1) + shift[1]};
}

/// The field's vertices and one more node on each edge, numbered from 1.
class SecondOrderNodes {
 public:
  explicit SecondOrderNodes(const v1::Field& field) {
    const FieldNodes nodes(field);
    for (int i = 0; i + 1 < field.vertices_size(); i += 2) {
      points_.push_back({field.vertices(i), field.vertices(i + 1)});
    }
    for (int triangle = 0; triangle < nodes.triangle_count(); ++triangle) {
      for (int side = 0; side < 3; ++side) {
        const std::uint64_t edge = key(field.triangles(3 * triangle + side),
                                       field.triangles(3 * triangle + (side + 1) % 3));
        if (!middles_.try_emplace(edge, points_.size() + 1).second) continue;
        points_.push_back(middle_of_side(field, nodes, triangle, side));
      }
    }
  }

  [[nodiscard]] const std::vector<Point>& points() const { return points_; }

  [[nodiscard]] std::size_t between(std::uint32_t a, std::uint32_t b) const {
    const auto middle = middles_.find(key(a, b));
    if (middle != middles_.end()) return middle->second;
    throw std::invalid_argument("the field has a boundary edge that no triangle has");
  }

 private:
  static std::uint64_t key(std::uint32_t a, std::uint32_t b) {
    return std::uint64_t{std::min(a, b)} << 32U | std::max(a, b);
  }

  std::vector<Point> points_;
  std::unordered_map<std::uint64_t, std::size_t> middles_;
};

/// The format has no escapes.
std::string group_name(const std::string& name) {
  std::string plain = server::clipped(model::printable(name), longest_name);
  std::ranges::replace_if(
      plain, [](char c) { return c == '"' || c == '\\'; }, '_');
  return plain;
}

/// With `bare_faces`, each region has a further group, for its faces that have no condition.
void write_heading(std::ostream& out, const v1::Field& field, int dimensions,
                   bool bare_faces = false) {
  out << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
  out << "$PhysicalNames\n"
      << (bare_faces ? 2 : 1) * field.regions_size() + field.boundaries_size() << '\n';
  int group = 0;
  for (const v1::Region& region : field.regions()) {
    out << fmt::format("{} {} \"{}\"\n", dimensions, ++group, group_name(region.name()));
  }
  for (const v1::Boundary& boundary : field.boundaries()) {
    out << fmt::format("{} {} \"{}\"\n", dimensions - 1, ++group, group_name(boundary.name()));
  }
  for (int r = 0; bare_faces && r < field.regions_size(); ++r) {
    out << fmt::format("2 {} \"{}\"\n", ++group, group_name("faces of " + field.regions(r).name()));
  }
  out << "$EndPhysicalNames\n";
}

void write_elements(std::ostream& out, const v1::Field& field, const SecondOrderNodes& nodes) {
  int count = field.degrees_size();
  for (const v1::Boundary& boundary : field.boundaries()) count += boundary.edges_size() / 2;
  out << "$Elements\n" << count << '\n';

  int element = 0;
  const auto begin_element = [&](int type, std::uint32_t group) {
    out << fmt::format("{0} {1} 2 {2} {2} ", ++element, type, group);
  };
  std::uint32_t group = field.regions_size();
  for (const v1::Boundary& boundary : field.boundaries()) {
    ++group;
    for (int i = 0; i < boundary.edges_size(); i += 2) {
      const std::uint32_t a = boundary.edges(i);
      const std::uint32_t b = boundary.edges(i + 1);
      begin_element(three_node_line, group);
      out << fmt::format("{} {} {}\n", a + 1, b + 1, nodes.between(a, b));
    }
  }
  for (int triangle = 0; triangle < field.degrees_size(); ++triangle) {
    const std::uint32_t a = field.triangles(3 * triangle);
    const std::uint32_t b = field.triangles(3 * triangle + 1);
    const std::uint32_t c = field.triangles(3 * triangle + 2);
    begin_element(six_node_triangle, field.triangle_regions(triangle) + 1);
    out << fmt::format("{} {} {} {} {} {}\n", a + 1, b + 1, c + 1, nodes.between(a, b),
                       nodes.between(b, c), nodes.between(c, a));
  }
  out << "$EndElements\n";
}

/// Writes the nodes, with those on the two sides of an interface as one. Returns their numbers.
std::vector<unsigned> write_nodes(std::ostream& out, const post::Volume& volume,
                                  std::span<const post::SurfaceFacet> bare) {
  std::vector<unsigned> numbers = post::weld(volume, bare);
  std::vector<unsigned> kept;
  for (unsigned node = 0; node < numbers.size(); ++node) {
    if (numbers[node] == node) kept.push_back(node);
    numbers[node] = numbers[node] == node ? kept.size() : numbers[numbers[node]];
  }
  out << "$Nodes\n" << kept.size() << '\n';
  for (const unsigned node : kept) {
    const auto [x, y, z] = volume.position(node);
    out << fmt::format("{} {} {} {}\n", numbers[node], x, y, z);
  }
  out << "$EndNodes\n";
  return numbers;
}

void write_volume(std::ostream& out, const v1::Field& field) {
  const post::Volume volume(field);
  std::vector<post::SurfaceFacet> surface = post::surface_of(volume);
  std::ranges::stable_sort(surface, {}, &post::SurfaceFacet::boundary);
  const auto held = std::ranges::lower_bound(surface, 0, {}, &post::SurfaceFacet::boundary);
  std::ptrdiff_t triangles = 0;
  for (const v1::Boundary& boundary : field.boundaries())
    triangles += boundary.triangles_size() / 3;
  const std::vector<int> boundaries = post::triangle_boundaries(volume);
  triangles -= std::ranges::count_if(boundaries, [](int boundary) { return boundary >= 0; });
  if (surface.end() - held != triangles) {
    throw std::invalid_argument("the field has a boundary triangle that no tetrahedron has");
  }
  // With a field's own triangles, these would cover each boundary twice.
  const std::span facets(boundaries.empty() ? held : surface.end(), surface.end());

  write_heading(out, field, 3, !boundaries.empty());
  const std::vector<unsigned> numbers = write_nodes(out, volume, {surface.begin(), held});
  out << "$Elements\n" << facets.size() + boundaries.size() + volume.size() << '\n';
  int element = 0;
  const auto write_element = [&](int type, int group, std::vector<unsigned> nodes) {
    for (unsigned& node : nodes) node = numbers[node];
    out << fmt::format("{0} {1} 2 {2} {2} {3}\n", ++element, type, group, fmt::join(nodes, " "));
  };
  for (const auto [facet, boundary] : facets) {
    write_element(triangle_types.at(volume.degree() - 1), field.regions_size() + boundary + 1,
                  volume.facet_nodes(facet));
  }
  for (int t = 0; t < volume.triangle_count(); ++t) {
    const auto [a, b, c] = volume.triangle(t);
    const int group =
        boundaries[t] < 0 ? field.boundaries_size() + volume.triangle_region(t) : boundaries[t];
    write_element(triangle_types[0], field.regions_size() + group + 1, {a, b, c});
  }
  for (int t = 0; t < volume.size(); ++t) {
    std::vector nodes(volume.nodes(t).begin(), volume.nodes(t).end());
    if (volume.degree() == 2) std::swap(nodes[8], nodes[9]);  // Gmsh has edge 23 before 13
    write_element(tetrahedron_types.at(volume.degree() - 1), volume.region(t) + 1,
                  std::move(nodes));
  }
  out << "$EndElements\n";
}

}  // namespace

void write_msh(std::ostream& out, const v1::Field& field) {
  if (field.space() == v1::SPACE_3D) return write_volume(out, field);
  const SecondOrderNodes nodes(field);
  write_heading(out, field, 2);
  out << "$Nodes\n" << nodes.points().size() << '\n';
  std::size_t number = 0;
  for (const auto& [x, y] : nodes.points()) out << fmt::format("{} {} {} 0\n", ++number, x, y);
  out << "$EndNodes\n";
  write_elements(out, field, nodes);
}

}  // namespace denkai::client
