#include "client/write/msh.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <vector>

#include "client/write/field_nodes.h"
#include "core/model/spelling.h"
#include "server/common/text.h"

namespace denkai::client {
namespace {

constexpr int three_node_line = 8;
constexpr int six_node_triangle = 9;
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

void write_groups(std::ostream& out, const v1::Field& field) {
  out << "$PhysicalNames\n" << field.regions_size() + field.boundaries_size() << '\n';
  int group = 0;
  for (const v1::Region& region : field.regions()) {
    out << fmt::format("2 {} \"{}\"\n", ++group, group_name(region.name()));
  }
  for (const v1::Boundary& boundary : field.boundaries()) {
    out << fmt::format("1 {} \"{}\"\n", ++group, group_name(boundary.name()));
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

}  // namespace

void write_msh(std::ostream& out, const v1::Field& field) {
  const SecondOrderNodes nodes(field);
  out << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
  write_groups(out, field);
  out << "$Nodes\n" << nodes.points().size() << '\n';
  std::size_t number = 0;
  for (const auto& [x, y] : nodes.points()) out << fmt::format("{} {} {} 0\n", ++number, x, y);
  out << "$EndNodes\n";
  write_elements(out, field, nodes);
}

}  // namespace denkai::client
