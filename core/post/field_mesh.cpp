#include "core/post/field_mesh.h"

#include <stdexcept>
#include <string_view>
#include <utility>

#include "core/model/settings.h"
#include "core/post/field_parts.h"
#include "denkai/v1/result.pb.h"

namespace denkai::post {
namespace {

/// A flux function has two degrees more than its element.
constexpr int max_degree = model::max_order + 2;

void require(bool condition) {
  if (!condition) throw std::invalid_argument("the parts of the field do not fit together");
}

constexpr std::array<double, max_degree> reciprocals = [] {
  std::array<double, max_degree> table{};
  for (int i = 0; i < max_degree; ++i) table[i] = 1.0 / (i + 1);
  return table;
}();

/// Silvester's polynomials in one area coordinate. Number i is 1 at i / degree, and 0 at each
/// smaller multiple of 1 / degree.
struct Factors {
  std::array<double, max_degree + 1> values;
  std::array<double, max_degree + 1> slopes;

  Factors(int degree, double coordinate) {
    values[0] = 1;
    slopes[0] = 0;
    for (int i = 0; i < degree; ++i) {
      const double share = reciprocals[i];
      const double factor = (degree * coordinate - i) * share;
      values[i + 1] = values[i] * factor;
      slopes[i + 1] = slopes[i] * factor + values[i] * (degree * share);
    }
  }
};

/// Calls `visit(node, value, gradient)` for each Lagrange function, counting nodes from `first`.
template <class Visit>
void for_each_shape(int degree, int first, Vec2 reference, const Visit& visit) {
  const Factors u(degree, reference.x);
  const Factors v(degree, reference.y);
  const Factors w(degree, 1 - reference.x - reference.y);
  for (int j = 0, node = first; j <= degree; ++j) {
    for (int i = 0; i + j <= degree; ++i, ++node) {
      const int k = degree - i - j;
      const double uv = u.values[i] * v.values[j];
      const double across = uv * w.slopes[k];
      visit(node, uv * w.values[k],
            Vec2{u.slopes[i] * v.values[j] * w.values[k] - across,
                 u.values[i] * v.slopes[j] * w.values[k] - across});
    }
  }
}

}  // namespace

FieldMesh::FieldMesh(const v1::Field& field, Scalar scalar)
    : field_(&field),
      axisymmetric_(field.space() == v1::SPACE_AXISYMMETRIC),
      harmonic_(field.physics() == v1::PHYSICS_EDDY ||
                (field.quantities_size() > 0 && !field.quantities(0).imag().empty())),
      magnetic_(field.physics() == v1::PHYSICS_EDDY ||
                field.physics() == v1::PHYSICS_MAGNETOSTATIC),
      swirls_(scalar == Scalar::flux_function && magnetic_ && axisymmetric_),
      degrees_(view(field.degrees())),
      triangles_(view(field.triangles())),
      nodes_(view(field.nodes())),
      real_(find_values(Part::real)),
      imaginary_(harmonic_ ? find_values(Part::imaginary) : Values{}),
      first_nodes_(size() + 1),
      bulges_(size()) {
  require(triangles_.size() == 3 * degrees_.size() && field.triangle_regions_size() == size());
  const unsigned vertex_count = field.vertices_size() / 2;
  for (const unsigned vertex : triangles_) require(vertex < vertex_count);
  for (int t = 0; t < size(); ++t) {
    require(degree(t) >= 1 && degree(t) <= max_degree);
    first_nodes_[t + 1] = first_nodes_[t] + (degree(t) + 1) * (degree(t) + 2) / 2;
    require(first_nodes_[t + 1] <= field.nodes_size() / 2);
    bulges_[t] = bulge(t);
  }
  for (int index = 0; index < first_nodes_.back(); ++index) bounds_.add(node(index));
}

FieldMesh::Values FieldMesh::find_values(Part part) const {
  const auto quantity = [&](std::string_view name, int components) {
    const auto found = std::ranges::find(field_->quantities(), name, &v1::NodeValues::name);
    require(found != field_->quantities().end());
    const auto& numbers = part == Part::real ? found->values() : found->imag();
    require(numbers.size() == field_->nodes_size() / 2 * components);
    return view(numbers);
  };
  Values values{quantity(swirls_ ? "flux_function" : "potential", 1), quantity("field", 2),
                quantity("flux_density", 2)};
  if (magnetic_) values.current_densities = quantity("current_density", 1);
  if (std::ranges::count(field_->quantities(), "field_across", &v1::NodeValues::name) > 0) {
    values.fields_across = quantity("field_across", 1);
    values.flux_densities_across = quantity("flux_density_across", 1);
  }
  return values;
}

FieldMesh::Image FieldMesh::straight_map(int t, Vec2 reference) const {
  const Vec2 origin = node(first_nodes_[t]);
  const Vec2 du = node(first_nodes_[t] + degree(t)) - origin;
  const Vec2 dv = node(first_nodes_[t + 1] - 1) - origin;
  return {origin + (reference.x * du + reference.y * dv), du, dv};
}

double FieldMesh::bulge(int t) const {
  const auto [origin, du, dv] = straight_map(t, {});
  const double step = 1.0 / degree(t);
  double squared = 0;
  for (int j = 0, index = first_nodes_[t]; j <= degree(t); ++j) {
    for (int i = 0; i + j <= degree(t); ++i, ++index) {
      const Vec2 offset = node(index) - origin - (i * step) * du - (j * step) * dv;
      squared = std::max(squared, dot(offset, offset));
    }
  }
  constexpr double rounding = 1e-14;
  const double scale = dot(origin, origin) + dot(du, du) + dot(dv, dv);
  return squared > rounding * rounding * scale ? std::sqrt(squared) : 0;
}

Box FieldMesh::box(int t) const {
  Box box;
  for (int index = first_nodes_[t]; index < first_nodes_[t + 1]; ++index) box.add(node(index));
  return box.grown(bulges_[t]);
}

// Sums are taken relative to the first node, so that a small triangle keeps its digits.

FieldMesh::Image FieldMesh::map(int t, Vec2 reference) const {
  if (!curved(t)) return straight_map(t, reference);
  const Vec2 origin = node(first_nodes_[t]);
  Image image;
  for_each_shape(degree(t), first_nodes_[t], reference, [&](int index, double value, Vec2 slope) {
    const Vec2 offset = node(index) - origin;
    image.position += value * offset;
    image.du += slope.x * offset;
    image.dv += slope.y * offset;
  });
  image.position += origin;
  return image;
}

FieldMesh::Potential FieldMesh::potential(int t, Vec2 reference) const {
  const double base = real_.potentials[first_nodes_[t]];
  Potential sum;
  for_each_shape(degree(t), first_nodes_[t], reference, [&](int index, double value, Vec2 slope) {
    sum.value += value * (real_.potentials[index] - base);
    sum.gradient += (real_.potentials[index] - base) * slope;
  });
  sum.value += base;
  return sum;
}

double FieldMesh::value(int t, Vec2 reference) const {
  const double base = real_.potentials[first_nodes_[t]];
  double sum = 0;
  for_each_shape(degree(t), first_nodes_[t], reference, [&](int index, double value, Vec2) {
    sum += value * (real_.potentials[index] - base);
  });
  return base + sum;
}

Sample FieldMesh::sample(int t, Vec2 reference, Part part) const {
  const Values& at = values(part);
  const Vec2 origin = node(first_nodes_[t]);
  const double base = at.potentials[first_nodes_[t]];
  Sample sum{.region = static_cast<int>(field_->triangle_regions(t))};
  for_each_shape(degree(t), first_nodes_[t], reference, [&](int index, double value, Vec2) {
    sum.position += value * (node(index) - origin);
    sum.potential += value * (at.potentials[index] - base);
    sum.field += value * Vec2{at.fields[2 * index], at.fields[2 * index + 1]};
    sum.flux_density +=
        value * Vec2{at.flux_densities[2 * index], at.flux_densities[2 * index + 1]};
    if (magnetic_) sum.current_density += value * at.current_densities[index];
    if (at.fields_across.empty()) return;
    sum.field_across += value * at.fields_across[index];
    sum.flux_density_across += value * at.flux_densities_across[index];
  });
  sum.position += origin;
  sum.potential += base;
  return sum;
}

std::vector<int> FieldMesh::twin_sides(Parting parting) const {
  const int sides = 3 * size();
  const auto head = [&](int side) { return triangles_[side % 3 == 2 ? side - 2 : side + 1]; };

  // The sides that leave each vertex, as linked lists.
  std::vector<int> first(field_->vertices_size() / 2, -1);
  std::vector<int> next(sides);
  for (int side = 0; side < sides; ++side)
    next[side] = std::exchange(first[triangles_[side]], side);
  const auto find_side = [&](unsigned from, unsigned to) {
    int side = from < first.size() ? first[from] : -1;
    while (side >= 0 && head(side) != to) side = next[side];
    return side;
  };

  std::vector<int> twins(sides, -1);
  for (int side = 0; side < sides; ++side) {
    if (triangles_[side] > head(side)) continue;
    const int twin = find_side(head(side), triangles_[side]);
    if (twin < 0 || twins[twin] >= 0) continue;
    twins[side] = twin;
    twins[twin] = side;
  }
  // A sheet that is one side long has only its tips for vertices, and its faces share those.
  const auto jumps = [&](int side) {
    const auto along = [&](int s, double t) { return value(s / 3, on_reference_side(s % 3, t)); };
    const auto [low, high] = std::ranges::minmax(potentials(side / 3));
    return std::abs(along(side, 0.375) - along(twins[side], 0.625)) > 1e-12 * std::max(-low, high);
  };
  for (const v1::Boundary& boundary : field_->boundaries()) {
    for (int i = 0; i + 1 < boundary.edges_size(); i += 2) {
      const int side = find_side(boundary.edges(i), boundary.edges(i + 1));
      if (side < 0 || twins[side] < 0 || (parting == Parting::jumps && !jumps(side))) continue;
      twins[std::exchange(twins[side], -1)] = -1;
    }
  }
  return twins;
}

}  // namespace denkai::post
