#include "client/write/vtu.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/write/base64.h"
#include "client/write/field_nodes.h"
#include "client/write/numbers_view.h"
#include "core/model/spelling.h"
#include "core/post/volume.h"

namespace denkai::client {
namespace {

constexpr std::uint8_t lagrange_triangle = 69;
constexpr std::uint8_t linear_triangle = 5;
constexpr std::uint8_t linear_tetrahedron = 10;
constexpr std::uint8_t quadratic_tetrahedron = 24;

std::string attribute(std::string_view text) {
  std::string escaped;
  for (const char c : model::printable(text)) {
    const bool is_markup = std::string_view("&<>\"").find(c) != std::string_view::npos;
    escaped += is_markup ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return escaped;
}

template <typename Number>
void write_array(std::ostream& out, std::string_view type, std::string_view name,
                 const std::vector<Number>& values, int components = 1) {
  const std::uint64_t size = values.size() * sizeof(Number);
  std::string bytes(reinterpret_cast<const char*>(&size), sizeof size);
  bytes.append(reinterpret_cast<const char*>(values.data()), size);
  out << fmt::format(R"(<DataArray type="{}" Name="{}" NumberOfTuples="{}")", type, attribute(name),
                     values.size() / components);
  if (components > 1) out << fmt::format(R"( NumberOfComponents="{}")", components);
  out << " format=\"binary\">\n";
  out << base64(bytes);
  out << "\n</DataArray>\n";
}

/// VTK's points and vectors have three components.
void write_vectors(std::ostream& out, std::string_view name, std::span<const double> pairs) {
  std::vector<double> triples;
  triples.reserve(pairs.size() / 2 * 3);
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    triples.insert(triples.end(), {pairs[i], pairs[i + 1], 0.0});
  }
  write_array(out, "Float64", name, triples, 3);
}

/// VTK lists the corners, then each side's nodes, then the same for the triangle inside those.
void append_in_vtk_order(const FieldNodes& nodes, int triangle, std::vector<std::int32_t>& list) {
  for (int inset = 0; 3 * inset <= nodes.degree(triangle); ++inset) {
    const int steps = nodes.degree(triangle) - 3 * inset;
    const int corners = steps == 0 ? 1 : 3;
    for (int side = 0; side < corners; ++side) {
      list.push_back(nodes.on_side(triangle, side, 0, inset));
    }
    for (int side = 0; side < 3; ++side) {
      for (int step = 1; step < steps; ++step) {
        list.push_back(nodes.on_side(triangle, side, step, inset));
      }
    }
  }
}

struct Cells {
  std::vector<std::int32_t> connectivity;
  std::vector<std::int32_t> ends;
  std::vector<std::uint8_t> types;
  std::vector<std::uint32_t> regions;
  std::vector<std::uint32_t> degrees;
  /// Only where a 3D field has triangles. From 1, or 0 for none.
  std::vector<std::uint32_t> conditions;
};

Cells triangles_of(const v1::Field& field) {
  const FieldNodes nodes(field);
  Cells cells{.types = std::vector(nodes.triangle_count(), lagrange_triangle),
              .regions = {field.triangle_regions().begin(), field.triangle_regions().end()},
              .degrees = {field.degrees().begin(), field.degrees().end()}};
  for (int triangle = 0; triangle < nodes.triangle_count(); ++triangle) {
    append_in_vtk_order(nodes, triangle, cells.connectivity);
    cells.ends.push_back(static_cast<std::int32_t>(cells.connectivity.size()));
  }
  return cells;
}

/// The tetrahedra, whose nodes are in VTK's order already, and then the triangles.
Cells solid_cells_of(const v1::Field& field) {
  const post::Volume volume(field);
  Cells cells;
  const auto add = [&](std::span<const unsigned> nodes, std::uint8_t type, int region, int degree) {
    cells.connectivity.insert(cells.connectivity.end(), nodes.begin(), nodes.end());
    cells.ends.push_back(static_cast<std::int32_t>(cells.connectivity.size()));
    cells.types.push_back(type);
    cells.regions.push_back(region);
    cells.degrees.push_back(degree);
  };
  for (int t = 0; t < volume.size(); ++t) {
    add(volume.nodes(t), volume.degree() == 1 ? linear_tetrahedron : quadratic_tetrahedron,
        volume.region(t), volume.degree());
  }
  if (volume.triangle_count() == 0) return cells;
  cells.conditions.resize(volume.size());
  const std::vector<int> boundaries = post::triangle_boundaries(volume);
  for (int t = 0; t < volume.triangle_count(); ++t) {
    add(volume.triangle(t), linear_triangle, volume.triangle_region(t), 1);
    cells.conditions.push_back(boundaries[t] + 1);
  }
  return cells;
}

void write_values(std::ostream& out, std::string_view name, std::span<const double> values,
                  int components) {
  if (components == 2) return write_vectors(out, name, values);
  write_array(out, "Float64", name, std::vector(values.begin(), values.end()), components);
}

void write_quantity(std::ostream& out, const std::string& name, const v1::NodeValues& quantity) {
  const int components = std::max(static_cast<int>(quantity.components()), 1);
  if (quantity.imag().empty()) return write_values(out, name, view(quantity.values()), components);
  std::vector<double> magnitudes(quantity.values_size() / components);
  for (int i = 0; i < quantity.values_size(); ++i) {
    double& magnitude = magnitudes[i / components];
    magnitude = std::hypot(magnitude, quantity.values(i), quantity.imag(i));
  }
  write_values(out, name + "_peak_real", view(quantity.values()), components);
  write_values(out, name + "_peak_imag", view(quantity.imag()), components);
  write_values(out, name + "_peak", magnitudes, 1);
}

/// In magnetics "potential" and "field" could each mean two things, and the symbols do not.
std::string magnetic_symbol(const std::string& name) {
  const std::map<std::string, std::string> symbols{{"potential", "A"},
                                                   {"field", "H"},
                                                   {"flux_density", "B"},
                                                   {"current_density", "J"},
                                                   {"flux_function", "rA"}};
  const auto found = symbols.find(name);
  return found == symbols.end() ? name : found->second;
}

void write_point_data(std::ostream& out, const v1::Field& field) {
  const bool eddy = field.physics() == v1::PHYSICS_EDDY;
  const bool magnetic = eddy || field.physics() == v1::PHYSICS_MAGNETOSTATIC;
  if (magnetic && field.space() == v1::SPACE_3D) {
    out << "<PointData Vectors=\"B\">\n";
  } else if (magnetic) {
    out << fmt::format("<PointData Scalars=\"{0}{1}\" Vectors=\"B{1}\">\n",
                       field.space() == v1::SPACE_PLANAR ? "A" : "rA", eddy ? "_peak_real" : "");
  } else {
    const bool alternates = field.quantities_size() > 0 && !field.quantities(0).imag().empty();
    out << fmt::format("<PointData Scalars=\"potential{0}\" Vectors=\"field{0}\">\n",
                       alternates ? "_peak_real" : "");
  }
  for (const v1::NodeValues& quantity : field.quantities()) {
    write_quantity(out, magnetic ? magnetic_symbol(quantity.name()) : quantity.name(), quantity);
  }
  out << "</PointData>\n";
}

}  // namespace

void write_vtu(std::ostream& out, const v1::Field& field) {
  const int dimensions = field.space() == v1::SPACE_3D ? 3 : 2;
  Cells cells = dimensions == 3 ? solid_cells_of(field) : triangles_of(field);
  out << "<?xml version=\"1.0\"?>\n"
      << fmt::format(R"(<VTKFile type="UnstructuredGrid" version="1.0" byte_order="{}Endian" )",
                     std::endian::native == std::endian::little ? "Little" : "Big")
      << "header_type=\"UInt64\">\n<UnstructuredGrid>\n<FieldData>\n";
  // Regions are numbered from 1, as Gmsh's physical groups are.
  for (std::int32_t i = 0; i < field.regions_size(); ++i) {
    write_array(out, "Int32", field.regions(i).name(), std::vector{i + 1});
  }
  out << fmt::format("</FieldData>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n",
                     field.nodes_size() / dimensions, cells.ends.size());

  write_point_data(out, field);
  out << "<CellData>\n";
  for (std::uint32_t& region : cells.regions) ++region;
  write_array(out, "UInt32", "region", cells.regions);
  write_array(out, "UInt32", "degree", cells.degrees);
  if (!cells.conditions.empty()) write_array(out, "UInt32", "condition", cells.conditions);
  out << "</CellData>\n<Points>\n";
  write_values(out, "Points", view(field.nodes()), dimensions);
  out << "</Points>\n<Cells>\n";
  write_array(out, "Int32", "connectivity", cells.connectivity);
  write_array(out, "Int32", "offsets", cells.ends);
  write_array(out, "UInt8", "types", cells.types);
  out << "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

}  // namespace denkai::client
