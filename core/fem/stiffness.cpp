#include "core/fem/stiffness.h"

#include <algorithm>
#include <utility>

#include "core/errors.h"
#include "core/linalg/kernel.h"
#include "core/linalg/legendre.h"
#include "core/linalg/triangular.h"

namespace denkai::fem {

namespace {

linalg::Matrix integrate_mass(const Element& element) {
  const linalg::MatrixView values = table_for(element.rule()).values.view();
  const std::vector<Point> points = element.area_points();
  const int size = element.size();
  linalg::Matrix roots(values.rows, size + 2);
  for (int q = 0; q < values.rows; ++q) {
    const double root = std::sqrt(element.region().mass * points[q].measure) * element.scale();
    if (element.drive() >= 0)
      roots(q, size) = -root * element.region().profile(points[q].image.position);
    roots(q, size + 1) = root * element.lever(points[q]);
  }
  for (int i = 0; i < size; ++i) {
    for (int q = 0; q < values.rows; ++q) {
      roots(q, i) = element.sign(i) * roots(q, size + 1) * values(q, element.function(i));
    }
  }
  linalg::Matrix mass(size + 2, size + 2);
  linalg::gram(roots.view(), mass.ref());
  linalg::mirror(mass.ref());
  return mass;
}

/// Adds the matrix of a mixed condition with this real coefficient.
void add_uptake(const Element& element, int side, double uptake, linalg::Matrix& matrix) {
  if (uptake == 0) return;
  const int size = element.matrix_size();
  Local values{};
  for (const auto [t, weight] : linalg::gauss(element.degree() + 6)) {
    const Point point = element.side_point(side, t, weight);
    const Shapes shapes = shapes_at(point.reference, element.degree());
    for (int i = 0; i < element.size(); ++i) {
      values[i] = element.sign(i) * shapes[element.function(i)].value;
    }
    values[size - 1] = 1;
    const double factor =
        uptake * point.measure * element.scale() * std::pow(element.lever(point), 2);
    for (int j = element.inner(); j < size; ++j) {
      linalg::add_scaled(factor * values[j], std::span(values).first(size), matrix.ref().column(j));
    }
  }
}

void add_to(const linalg::Matrix& term, linalg::Matrix& sum) {
  for (int j = 0; j < term.view().columns; ++j) {
    linalg::add_scaled(1, term.view().column(j), sum.ref().column(j));
  }
}

using geometry::Vec3;

DENKAI_KERNEL void mix_columns(const std::array<linalg::Matrix, 3>& matrices, int j, Vec3 weights,
                               Local& sum) {
  const std::span<const double> first = matrices[0].view().column(j);
  const std::span<const double> second = matrices[1].view().column(j);
  const std::span<const double> third = matrices[2].view().column(j);
#pragma omp simd
  for (std::size_t i = 0; i < first.size(); ++i)
    sum[i] = weights.x * first[i] + weights.y * second[i] + weights.z * third[i];
}

DENKAI_KERNEL void substitute_back(linalg::MatrixView lower, const Local& outer,
                                   std::span<double> inner) {
  linalg::subtract_dots(lower, lower.columns, outer, inner);
  for (int j = lower.columns - 1; j >= 0; --j) {
    inner[j] =
        (inner[j] - linalg::fresh_dot(&lower(j + 1, j), inner.subspan(j + 1))) * (1 / lower(j, j));
  }
}

/// All that a planar element's matrix depends on, within one straight cell. Dividing a cell evenly
/// makes only a few kinds.
struct Likeness {
  std::array<double, 6> shape{};
  /// The order; and each side's, signed by its direction where it has functions that are odd.
  std::array<int, 4> orders{};

  friend bool operator==(const Likeness&, const Likeness&) = default;
};

constexpr std::size_t most_likenesses = 48;

Likeness likeness_of(const Space& space, int t) {
  const mesh::Triangle& triangle = space.mesh()[t];
  Likeness likeness{.orders = {0, 0, 0, triangle.order}};
  for (int k = 0; k < 3; ++k) {
    likeness.shape[k] = triangle.corners[1][k] - triangle.corners[0][k];
    likeness.shape[3 + k] = triangle.corners[2][k] - triangle.corners[0][k];
    const int order = space.width(space.blocks(t)[3 + k]) + 1;
    likeness.orders[k] =
        order > 2 && triangle.vertices[k] > triangle.vertices[mesh::next(k)] ? -order : order;
  }
  return likeness;
}

/// Empty where the element's matrix is real.
linalg::Matrix imaginary_part(const Space& space, int t) {
  const int region = space.mesh()[t].region;
  const bool eddies = space.device().regions[region].mass > 0;
  if (!eddies && !space.device().lags(region) && !space.takes_up(t)) return {};
  const Element element(space, t);
  linalg::Matrix sum = eddies ? integrate_mass(element)
                              : linalg::Matrix(element.matrix_size(), element.matrix_size());
  if (space.device().lags(region)) {
    linalg::Matrix lag;
    integrate_stiffness(element, {&element.region().material.lag, 1}, lag);
    linalg::mirror(lag.ref());
    add_to(lag, sum);
  }
  for (int side = 0; side < 3; ++side) {
    add_uptake(element, side, space.model().conditions.uptake_on(space.face_of({t, side})).imag(),
               sum);
  }
  return sum;
}

}  // namespace

void integrate_stiffness(const Element& element, std::span<const model::Tensor> k,
                         linalg::Matrix& matrix) {
  const Table& table = table_for(element.rule());
  const std::vector<Point> points = element.area_points();
  const int count = static_cast<int>(points.size());

  // With k = R^T R, the integrand is a sum of two squares, each a mix of du, dv and the value.
  linalg::Matrix mix(2 * count, 3);
  for (int q = 0; q < count; ++q) {
    const model::Tensor& own = k[k.size() > 1 ? q : 0];
    const double root = std::sqrt(points[q].measure);
    const Vec2 first_row = own.xx > 0 ? root / std::sqrt(own.xx) * Vec2{own.xx, own.xy} : Vec2{};
    const double rest = own.yy - (own.xx > 0 ? own.xy * own.xy / own.xx : 0);
    const Vec2 second_row{0, root * std::sqrt(std::max(rest, 0.0))};
    const double lever = element.lever(points[q]);
    for (const int by : {0, 1}) {
      const Vec2 gradient = points[q].image.gradient(by == 0 ? Vec2{lever, 0} : Vec2{0, lever});
      mix(q, by) = dot(first_row, gradient);
      mix(count + q, by) = dot(second_row, gradient);
    }
    if (element.swirls()) mix(q, 2) = 2 * element.scale() * first_row.x;
  }
  const int size = element.matrix_size();
  thread_local linalg::Matrix roots;
  roots.reset(2 * count, size);
  for (int i = 0; i < element.size(); ++i) {
    const auto du = table.du.view().column(element.function(i));
    const auto dv = table.dv.view().column(element.function(i));
    const double sign = element.sign(i);
    for (const int half : {0, count}) {
      for (int q = 0; q < count; ++q) {
        roots(half + q, i) = sign * (mix(half + q, 0) * du[q] + mix(half + q, 1) * dv[q]);
      }
    }
    for (int q = 0; q < count && element.swirls(); ++q) {
      roots(q, i) += sign * mix(q, 2) * table.values(q, element.function(i));
    }
  }
  if (element.swirls()) std::ranges::copy(mix.view().column(2), &roots(0, size - 1));
  matrix.reset(size, size);
  linalg::gram(roots.view(), matrix.ref());
}

void tabulate_stiffness(const Element& element, const model::Tensor& k, double depth,
                        linalg::Matrix& matrix) {
  const mesh::TriangleMap::Image image = element.map()(mesh::reference_center);
  const Vec2 of_u = image.gradient({1, 0});
  const Vec2 of_v = image.gradient({0, 1});
  const model::Tensor weighted = depth * image.determinant() * k;
  const double uu = dot(of_u, weighted * of_u);
  const double uv = dot(of_u, weighted * of_v);
  const double vv = dot(of_v, weighted * of_v);

  const auto& products = table_for(element.degree()).products;
  matrix.reset(element.matrix_size(), element.matrix_size());
  for (int j = 0; j < element.size(); ++j) {
    const int g = element.function(j);
    Local mixed;
    mix_columns(products, g, element.sign(j) * Vec3{uu, uv, vv}, mixed);
    const std::span<double> column = matrix.ref().column(j);
    for (int i = j; i < element.size(); ++i)
      column[i] = element.sign(i) * mixed[element.function(i)];
  }
}

Stiffness::Stiffness(const Space& space, model::Coefficients coefficients, const Crew& crew,
                     const Tangents& tangents)
    : space_(&space), crew_(crew), coefficients_(std::move(coefficients)) {
  const std::vector<int> distinct = lay_out(tangents);
  if (space.device().harmonic()) masses_.resize(space.mesh().size());
  crew.share(static_cast<int>(distinct.size()), [&](int first, int last) {
    linalg::Matrix matrix;
    for (const int t : std::span(distinct).subspan(first, last - first)) {
      if (!masses_.empty()) masses_[t] = imaginary_part(space, t);
      assemble(t, tangents.empty() ? std::span<const model::Tensor>() : tangents[t], matrix);
    }
  });
}

std::vector<int> Stiffness::lay_out(const Tangents& tangents) {
  const mesh::Mesh& mesh = space_->mesh();
  const bool scale_free = !space_->device().axisymmetric && !space_->device().harmonic();
  std::vector<int> distinct;
  std::vector<std::pair<Likeness, std::size_t>> in_cell;
  std::size_t total = 0;
  offsets_.reserve(mesh.size());
  for (int t = 0; t < mesh.size(); ++t) {
    std::size_t outer = has_extras(t) ? 2 : 0;
    for (const int block : space_->blocks(t)) outer += space_->width(block);
    outer_sizes_.push_back(outer);
    offsets_.push_back(total);

    if (t > 0 && mesh[t].cell != mesh[t - 1].cell) in_cell.clear();
    if (scale_free && mesh.cells()[mesh[t].cell].straight() && !has_extras(t) &&
        (tangents.empty() || tangents[t].empty())) {
      const Likeness own = likeness_of(*space_, t);
      const auto twin = std::ranges::find(in_cell, own, &std::pair<Likeness, std::size_t>::first);
      if (twin != in_cell.end()) {
        offsets_.back() = twin->second;
        continue;
      }
      if (in_cell.size() < most_likenesses) in_cell.emplace_back(own, total);
    }
    distinct.push_back(t);
    total += (inner_size(t) + outer) * inner_size(t) + outer * outer;
  }
  numbers_.resize(total);
  return distinct;
}

void Stiffness::update(const Tangents& tangents, const Crew& crew) {
  crew.share(space_->mesh().size(), [&](int first, int last) {
    linalg::Matrix matrix;
    for (int t = first; t < last; ++t) {
      if (!tangents[t].empty()) assemble(t, tangents[t], matrix);
    }
  });
}

void Stiffness::assemble(int t, std::span<const model::Tensor> tangents, linalg::Matrix& matrix) {
  const Element element(*space_, t);
  const int own = space_->mesh()[t].region;
  const model::Tensor k =
      space_->device().lags(own) ? space_->device().medium(own).k : coefficients_[own];
  if (!tangents.empty()) {
    integrate_stiffness(element, tangents, matrix);
  } else if (element.map().affine() && !space_->device().axisymmetric) {
    tabulate_stiffness(element, k, space_->device().depth, matrix);
  } else {
    integrate_stiffness(element, {&k, 1}, matrix);
  }
  if (!masses_.empty()) add_to(masses_[t], matrix);
  for (int side = 0; side < 3 && space_->takes_up(t); ++side) {
    const int face = space_->face_of({t, side});
    add_uptake(element, side, space_->model().conditions.uptake_on(face).real(), matrix);
  }
  store(t, matrix);
}

void Stiffness::store(int t, linalg::Matrix& matrix) {
  const int inner = inner_size(t);
  const int outer = outer_size(t);
  if (!linalg::eliminate(matrix.ref(), inner)) {
    throw SolveError("an element is too distorted to compute with");
  }
  double* const end =
      std::copy_n(matrix.view().data, (inner + outer) * inner, &numbers_[offsets_[t]]);
  const linalg::MatrixRef complement{end, outer, outer};
  for (int j = 0; j < outer; ++j) {
    for (int i = j; i < outer; ++i)
      complement(i, j) = complement(j, i) = matrix(inner + i, inner + j);
  }
}

linalg::MatrixView Stiffness::factor(int t) const {
  return {&numbers_[offsets_[t]], inner_size(t) + outer_size(t), inner_size(t)};
}

linalg::MatrixView Stiffness::complement(int t) const {
  const int outer = outer_size(t);
  return {&numbers_[offsets_[t] + std::size_t{1} * (inner_size(t) + outer) * inner_size(t)], outer,
          outer};
}

template <class Visit>
void Stiffness::for_outer(int t, const Visit& visit) const {
  const std::vector<int>& starts = space_->block_starts();
  int place = 0;
  for (const int block : space_->blocks(t)) {
    for (int unknown = starts[block]; unknown < starts[block + 1]; ++unknown)
      visit(place++, unknown);
  }
  if (region(t).solid >= 0) visit(place, region(t).solid);
}

void Stiffness::gather(int t, const Vector& x, Local& outer) const {
  const double level = x[space_->blocks(t)[0]];
  for_outer(t,
            [&](int place, int unknown) { outer[place] = x[unknown] - (place < 3 ? level : 0); });
  if (!has_extras(t)) return;
  const double drive = region(t).solid >= 0 ? x[region(t).solid] : 0;
  std::ranges::copy(extras(drive, level, space_->device().swirls() || space_->takes_up(t)),
                    &outer[outer_size(t) - 2]);
}

/// The first vertex's row is the constant's less the other two's, which keeps a level's digits.
void Stiffness::deposit(int t, std::span<double> outer, Vector& y) const {
  outer[0] = (has_extras(t) ? outer.back() : 0) - (outer[1] + outer[2]);
  for_outer(t, [&](int place, int unknown) { y[unknown] += outer[place]; });
}

Stiffness::Clique Stiffness::clique(int t) const {
  Clique clique{.size = region(t).solid >= 0 ? 7U : 6U};
  std::ranges::copy(space_->blocks(t), clique.all.begin());
  clique.all[6] = region(t).solid;
  return clique;
}

Vector Stiffness::apply(const Vector& x) const {
  Vector y(space_->skeleton_size());
  Local in;
  Local out;
  for (int t = 0; t < space_->mesh().size(); ++t) {
    const linalg::MatrixView matrix = complement(t);
    gather(t, x, in);
    std::fill_n(out.begin(), matrix.rows, 0);
    linalg::add_product(matrix, in, out);
    deposit(t, std::span(out).first(matrix.rows), y);
  }
  return y;
}

Vector Stiffness::multiply(const Vector& x) const {
  Vector y(space_->size());
  Local outer;
  Local in;
  Local out;
  for (int t = 0; t < space_->mesh().size(); ++t) {
    const linalg::MatrixView lower = factor(t);
    const int inner = lower.columns;
    gather(t, x, outer);
    std::copy_n(x.begin() + space_->inner_start(t), inner, in.begin());
    std::copy_n(outer.begin(), lower.rows - inner, in.begin() + inner);
    std::fill_n(out.begin(), lower.rows, 0);
    for (int j = 0; j < inner; ++j) {
      const auto column = lower.column(j).subspan(j);
      linalg::add_scaled(linalg::dot(column, std::span(in).subspan(j)), column,
                         std::span(out).subspan(j));
    }
    const auto rest = std::span(out).subspan(inner, lower.rows - inner);
    linalg::add_product(complement(t), outer, rest);
    std::copy_n(out.begin(), inner, y.begin() + space_->inner_start(t));
    deposit(t, rest, y);
  }
  return y;
}

Vector Stiffness::mass_times(const Vector& x) const {
  Vector y(space_->size());
  Local outer;
  Local in;
  Local out;
  for (int t = 0; t < space_->mesh().size(); ++t) {
    const linalg::MatrixView matrix = masses_[t].view();
    if (matrix.rows == 0) continue;
    const int inner = inner_size(t);
    gather(t, x, outer);
    std::copy_n(x.begin() + space_->inner_start(t), inner, in.begin());
    std::copy_n(outer.begin(), matrix.rows - inner, in.begin() + inner);
    std::fill_n(out.begin(), matrix.rows, 0);
    linalg::add_product(matrix, in, out);
    std::copy_n(out.begin(), inner, y.begin() + space_->inner_start(t));
    deposit(t, std::span(out).subspan(inner, matrix.rows - inner), y);
  }
  return y;
}

void Stiffness::condense(Vector& load) const {
  Local local;
  for (int t = 0; t < space_->mesh().size(); ++t) {
    const auto inner = std::span(load).subspan(space_->inner_start(t), inner_size(t));
    if (std::ranges::all_of(inner, [](double entry) { return entry == 0; })) continue;
    const linalg::MatrixView lower = factor(t);
    for (int j = 0; j < lower.columns; ++j) {
      double left = inner[j];
      for (int k = 0; k < j; ++k) left -= lower(j, k) * inner[k];
      inner[j] = left * (1 / lower(j, j));
    }
    std::fill_n(local.begin(), lower.rows, 0);
    linalg::add_product(lower, inner, local);
    for_outer(t, [&](int place, int unknown) { load[unknown] -= local[lower.columns + place]; });
  }
}

Vector Stiffness::expand(const Vector& skeleton, const Vector& condensed_load) const {
  Vector x = condensed_load;
  std::ranges::copy(skeleton, x.begin());
  Local outer;
  for (int t = 0; t < space_->mesh().size(); ++t) {
    if (inner_size(t) == 0) continue;
    const linalg::MatrixView lower = factor(t);
    const auto inner = std::span(x).subspan(space_->inner_start(t), lower.columns);
    gather(t, skeleton, outer);
    substitute_back(lower, outer, inner);
  }
  return x;
}

}  // namespace denkai::fem
