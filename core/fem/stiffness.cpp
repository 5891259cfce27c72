#include "core/fem/stiffness.h"

#include <algorithm>
#include <utility>

#include "core/errors.h"
#include "core/fem/area_rule.h"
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

bool all_zero(std::span<const double> numbers) {
  return std::ranges::all_of(numbers, [](double number) { return number == 0; });
}

/// Of a square matrix. That of order 2 is so small that loops would cost more than its arithmetic.
DENKAI_KERNEL void set_product(linalg::MatrixView matrix, const Local& x, Local& y) {
  constexpr int small = function_count(2);
  if (matrix.rows == small) {
    std::array<double, small> sum{};
    for (int j = 0; j < small; ++j) {
      for (int i = 0; i < small; ++i) sum[i] += matrix.data[small * j + i] * x[j];
    }
    std::ranges::copy(sum, y.begin());
    return;
  }
  std::fill_n(y.begin(), matrix.rows, 0);
  linalg::add_columns(matrix, x, y);
}

/// By the matrix that has these inner columns in its factor, and this complement.
DENKAI_KERNEL void multiply_by_factors(linalg::MatrixView lower, linalg::MatrixView complement,
                                       std::span<const double> x, std::span<double> y) {
  // The factor has zeros above its diagonal.
  Local coordinates;
  std::fill_n(coordinates.begin(), lower.columns, 0);
  linalg::subtract_dots(lower, 0, x, coordinates);
  for (int j = 0; j < lower.columns; ++j) coordinates[j] = -coordinates[j];
  std::ranges::fill(y, 0);
  linalg::add_columns(lower, coordinates, y);
  linalg::add_columns(complement, x.subspan(lower.columns), y.subspan(lower.columns));
}

/// `moved` gets the factor times the result.
DENKAI_KERNEL void substitute_forward(linalg::MatrixView lower, std::span<double> inner,
                                      Local& moved) {
  for (int j = 0; j < lower.columns; ++j) {
    double left = inner[j];
    for (int k = 0; k < j; ++k) left -= lower(j, k) * inner[k];
    inner[j] = left * (1 / lower(j, j));
  }
  std::fill_n(moved.begin(), lower.rows, 0);
  linalg::add_columns(lower, inner, moved);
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
    AreaRule(element).stiffness({&element.region().material.lag, 1}, lag);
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
    : space_(&space),
      crew_(crew),
      coefficients_(std::move(coefficients)),
      any_extras_(space.device().magnetic || space.model().conditions.mixed()) {
  const std::vector<int> distinct = lay_out(tangents);
  if (space.device().harmonic()) masses_.resize(space.mesh().size());
  crew.share(
      static_cast<int>(distinct.size()),
      [&](int first, int last) {
        linalg::Matrix matrix;
        for (const int t : std::span(distinct).subspan(first, last - first)) {
          if (!masses_.empty()) masses_[t] = imaginary_part(space, t);
          assemble(t, tangents.empty() ? std::span<const model::Tensor>() : tangents[t], matrix);
        }
      },
      64);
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
  numbers_ = linalg::allocate<double>(total);
  return distinct;
}

void Stiffness::update(std::span<const int> triangles, const Tangents& tangents) {
  crew_.share(
      static_cast<int>(triangles.size()),
      [&](int first, int last) {
        linalg::Matrix matrix;
        for (const int t : triangles.subspan(first, last - first)) assemble(t, tangents[t], matrix);
      },
      32);
}

void Stiffness::assemble(int t, std::span<const model::Tensor> tangents, linalg::Matrix& matrix) {
  const Element element(*space_, t);
  const int own = space_->mesh()[t].region;
  const model::Tensor k =
      space_->device().lags(own) ? space_->device().medium(own).k : coefficients_[own];
  if (!tangents.empty()) {
    AreaRule(element).stiffness(tangents, matrix);
  } else if (element.map().affine() && !space_->device().axisymmetric) {
    tabulate_stiffness(element, k, space_->device().depth, matrix);
  } else {
    AreaRule(element).stiffness({&k, 1}, matrix);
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
  for (int j = 1; j < inner; ++j)
    std::fill_n(end - std::ptrdiff_t{inner - j} * (inner + outer), j, 0);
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

void Stiffness::prefetch(int t, bool with_complement) const {
  if (t >= space_->mesh().size()) return;
  const std::size_t outer = outer_size(t);
  linalg::prefetch(&numbers_[offsets_[t]],
                   (inner_size(t) + outer) * inner_size(t) + (with_complement ? outer * outer : 0));
}

template <class Visit>
void Stiffness::for_outer(int t, const Visit& visit) const {
  const std::vector<int>& starts = space_->block_starts();
  const std::array<int, 6>& blocks = space_->blocks(t);
  for (int k = 0; k < 3; ++k) visit(k, blocks[k]);
  int place = 3;
  for (int k = 3; k < 6; ++k) {
    int unknown = starts[blocks[k]];
    const int end = starts[blocks[k] + 1];
    if (end == unknown + 1) {
      visit(place++, unknown);
    } else {
      while (unknown < end) visit(place++, unknown++);
    }
  }
  if (drive(t) >= 0) visit(place, drive(t));
}

void Stiffness::gather(int t, const Vector& x, Local& outer) const {
  const double level = x[space_->blocks(t)[0]];
  for_outer(t, [&](int place, int unknown) { outer[place] = x[unknown]; });
  for (int k = 0; k < 3; ++k) outer[k] -= level;
  if (!has_extras(t)) return;
  std::ranges::copy(extras(drive(t) >= 0 ? x[drive(t)] : 0, level,
                           space_->device().swirls() || space_->takes_up(t)),
                    &outer[outer_size(t) - 2]);
}

/// The first vertex's row is the constant's less the other two's, which keeps a level's digits.
void Stiffness::deposit(int t, std::span<double> outer, Vector& y) const {
  outer[0] = (has_extras(t) ? outer.back() : 0) - (outer[1] + outer[2]);
  for_outer(t, [&](int place, int unknown) { y[unknown] += outer[place]; });
}

Stiffness::Clique Stiffness::clique(int t) const {
  Clique clique{.size = drive(t) >= 0 ? 7U : 6U};
  std::ranges::copy(space_->blocks(t), clique.all.begin());
  clique.all[6] = drive(t);
  return clique;
}

template <class Visit>
void Stiffness::sweep(const Visit& visit) const {
  space_->sweep(crew_, [&](std::span<const int> triangles) {
    for (const int t : triangles) visit(t);
  });
}

Vector Stiffness::apply(const Vector& x) const {
  Vector y(space_->skeleton_size());
  sweep([&](int t) {
    const linalg::MatrixView matrix = complement(t);
    Local in;
    gather(t, x, in);
    if (all_zero(std::span(in).first(matrix.rows))) return;
    Local out;
    set_product(matrix, in, out);
    deposit(t, std::span(out).first(matrix.rows), y);
  });
  return y;
}

double Stiffness::add_product(int t, double factor, const Vector& x, Vector& y) const {
  const linalg::MatrixView lower = this->factor(t);
  const auto inner = static_cast<std::size_t>(lower.columns);
  Local outer;
  Local in;
  Local out;
  gather(t, x, outer);
  std::copy_n(x.begin() + space_->inner_start(t), inner, in.begin());
  std::copy_n(outer.begin(), lower.rows - inner, in.begin() + inner);
  const auto image = std::span(out).first(lower.rows);
  if (inner == 0) {
    set_product(complement(t), in, out);
  } else {
    multiply_by_factors(lower, complement(t), in, image);
  }
  for (double& entry : image) entry *= factor;
  const double product = linalg::dot(image, in);
  linalg::add_scaled(1, image.first(inner), std::span(y).subspan(space_->inner_start(t)));
  deposit(t, image.subspan(inner), y);
  return product;
}

Vector Stiffness::multiply(const Vector& x) const {
  Vector y(space_->size());
  sweep([&](int t) { add_product(t, 1, x, y); });
  return y;
}

Vector Stiffness::mass_times(const Vector& x) const {
  Vector y(space_->size());
  sweep([&](int t) {
    const linalg::MatrixView matrix = masses_[t].view();
    if (matrix.rows == 0) return;
    const int inner = inner_size(t);
    Local outer;
    Local in;
    Local out;
    gather(t, x, outer);
    std::copy_n(x.begin() + space_->inner_start(t), inner, in.begin());
    std::copy_n(outer.begin(), matrix.rows - inner, in.begin() + inner);
    std::fill_n(out.begin(), matrix.rows, 0);
    linalg::add_product(matrix, in, out);
    std::copy_n(out.begin(), inner, y.begin() + space_->inner_start(t));
    deposit(t, std::span(out).subspan(inner, matrix.rows - inner), y);
  });
  return y;
}

void Stiffness::condense(Vector& load) const {
  if (space_->size() == space_->skeleton_size()) return;
  sweep([&](int t) {
    const auto inner = std::span(load).subspan(space_->inner_start(t), inner_size(t));
    if (all_zero(inner)) return;
    prefetch(t + 1, false);
    Local moved;
    substitute_forward(factor(t), inner, moved);
    for_outer(t, [&](int place, int unknown) { load[unknown] -= moved[inner.size() + place]; });
  });
}

Vector Stiffness::expand(const Vector& skeleton, const Vector& condensed_load) const {
  if (space_->size() == space_->skeleton_size()) return skeleton;
  Vector x = condensed_load;
  std::ranges::copy(skeleton, x.begin());
  sweep([&](int t) {
    if (inner_size(t) == 0) return;
    prefetch(t + 1, false);
    Local outer;
    gather(t, skeleton, outer);
    substitute_back(factor(t), outer, std::span(x).subspan(space_->inner_start(t), inner_size(t)));
  });
  return x;
}

}  // namespace denkai::fem
