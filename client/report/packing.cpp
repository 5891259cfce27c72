#include "client/report/packing.h"

#include <bit>
#include <cmath>
#include <cstdint>

#include "client/draw/frame.h"
#include "client/write/base64.h"
#include "core/post/field_mesh.h"
#include "denkai/v1/result.pb.h"

namespace denkai::client {
namespace {

static_assert(std::endian::native == std::endian::little);

template <class Numbers>
std::string packed(const Numbers& numbers) {
  return base64({reinterpret_cast<const char*>(numbers.data()),
                 numbers.size() * sizeof(typename Numbers::value_type)});
}

template <class Number>
void append(Vec2 v, std::vector<Number>& numbers) {
  numbers.push_back(static_cast<Number>(v.x));
  numbers.push_back(static_cast<Number>(v.y));
}

Vec2 pair_at(const google::protobuf::RepeatedField<double>& numbers, int index) {
  return {numbers[2 * index], numbers[2 * index + 1]};
}

std::vector<float> panel_ticks(const v1::Panels& panels, Vec2 origin) {
  std::vector<float> ticks;
  for (int first = 0; first + 2 < panels.points_size() / 2; first += 3) {
    const Vec2 middle = pair_at(panels.points(), first + 1);
    for (const int side : {0, 2}) {
      const Vec2 end = pair_at(panels.points(), first + side);
      // The tangent of the circle through the three points.
      const Vec2 half = middle - end;
      const Vec2 chord = pair_at(panels.points(), first + 2 - side) - end;
      const double angle = 2 * std::atan2(half.y, half.x) - std::atan2(chord.y, chord.x);
      append(end - origin, ticks);
      append({-std::sin(angle), std::cos(angle)}, ticks);
    }
  }
  return ticks;
}

void append_values(const v1::Field& field, const post::FieldMesh& mesh, int node, double level,
                   std::vector<float>& values) {
  const v1::NodeValues& potential = field.quantities(0);
  const v1::NodeValues& vector = field.quantities(mesh.magnetic() ? 2 : 1);
  values.push_back(static_cast<float>(potential.values(node) - level));
  append(pair_at(vector.values(), node), values);
  if (mesh.magnetic() || mesh.harmonic()) {
    values.push_back(mesh.magnetic() ? static_cast<float>(field.quantities(3).values(node)) : 0);
  }
  if (!mesh.harmonic()) return;
  values.push_back(static_cast<float>(potential.imag(node)));
  append(pair_at(vector.imag(), node), values);
  values.push_back(mesh.magnetic() ? static_cast<float>(field.quantities(3).imag(node)) : 0);
}

}  // namespace

std::string pack_floats(const std::vector<float>& numbers) { return packed(numbers); }

std::string pack_indices(std::span<const unsigned> indices, std::size_t stride) {
  std::string bytes;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    const std::uint64_t before = i < stride ? 0 : indices[i - stride];
    std::uint64_t rest =
        indices[i] >= before ? 2 * (indices[i] - before) : 2 * (before - indices[i]) - 1;
    for (; rest >= 128; rest /= 128) bytes += static_cast<char>(128 + rest % 128);
    bytes += static_cast<char>(rest);
  }
  return base64(bytes);
}

PackedArrays pack_paths(std::vector<Path> paths, Vec2 origin, double tolerance,
                        std::size_t most_points) {
  if (paths.size() > most_points) paths.resize(most_points);
  for (;; tolerance *= 4) {
    std::size_t inner_points = 0;
    for (Path& path : paths) {
      path = thinned(path, tolerance);
      inner_points += std::max<std::size_t>(path.size(), 2) - 2;
    }
    if (inner_points <= most_points) break;
  }
  std::vector<std::uint32_t> lengths;
  std::vector<float> points;
  for (const Path& path : paths) {
    lengths.push_back(path.size());
    for (const Vec2 point : path) append(point - origin, points);
  }
  return {{"lengths", packed(lengths)}, {"points", packed(points)}};
}

PackedArrays pack_field(const v1::Field& field, Vec2 origin) {
  const post::FieldMesh mesh(field);
  std::vector<double> vertices;
  for (int v = 0; v < field.vertices_size() / 2; ++v) {
    append(pair_at(field.vertices(), v) - origin, vertices);
  }
  std::vector<std::uint8_t> degrees;
  std::vector<std::uint8_t> curved;
  std::vector<double> levels;
  std::vector<float> values;
  std::vector<float> bulges;
  for (int t = 0, node = 0; t < mesh.size(); ++t) {
    const int degree = mesh.degree(t);
    degrees.push_back(degree);
    curved.push_back(mesh.curved(t) ? 1 : 0);
    levels.push_back(mesh.potentials(t).front());
    const auto corner = [&](int k) { return pair_at(field.vertices(), mesh.vertex(t, k)); };
    for (int j = 0; j <= degree; ++j) {
      for (int i = 0; i + j <= degree; ++i, ++node) {
        append_values(field, mesh, node, levels.back(), values);
        if (!mesh.curved(t)) continue;
        const Vec2 straight = (i * (corner(1) - corner(0)) + j * (corner(2) - corner(0))) / degree;
        append(pair_at(field.nodes(), node) - corner(0) - straight, bulges);
      }
    }
  }
  return {{"vertices", packed(vertices)},
          {"triangles", packed(field.triangles())},
          {"degrees", packed(degrees)},
          {"regions", packed(field.triangle_regions())},
          {"curved", packed(curved)},
          {"levels", packed(levels)},
          {"values", packed(values)},
          {"bulges", packed(bulges)},
          {"ticks", packed(panel_ticks(field.panels(), origin))}};
}

std::size_t packed_size(const v1::Field& field, unsigned most_degree) {
  constexpr std::size_t per_coordinate = 8;
  constexpr std::size_t per_triangle = 26;
  constexpr std::size_t per_panel = 32;
  std::size_t per_node = field.physics() == v1::PHYSICS_MAGNETOSTATIC ? 24 : 20;
  if (field.quantities_size() > 0 && !field.quantities(0).imag().empty()) per_node = 40;
  std::size_t nodes = 0;
  for (const unsigned own : field.degrees()) {
    const unsigned degree = std::min(own, most_degree);
    nodes += (degree + 1) * (degree + 2) / 2;
  }
  return (per_coordinate * field.vertices_size() + per_triangle * field.degrees_size() +
          per_node * nodes + per_panel * field.panels().degrees_size()) *
         4 / 3;
}

}  // namespace denkai::client
