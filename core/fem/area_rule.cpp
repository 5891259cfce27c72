#include "core/fem/area_rule.h"

#include <algorithm>

#include "core/linalg/dense_front.h"
#include "core/linalg/kernel.h"
#include "core/linalg/triangular.h"

namespace denkai::fem {
namespace {

/// Sets `sum` to a mix of the functions' derivatives at a point, and of their values.
DENKAI_KERNEL void mix(const Table& table, int point, geometry::Vec3 weights,
                       std::span<double> sum) {
  const double* du = &table.by_point[0].view()(0, point);
  const double* dv = &table.by_point[1].view()(0, point);
  const double* values = &table.by_point[2].view()(0, point);
#pragma omp simd
  for (std::size_t f = 0; f < sum.size(); ++f)
    sum[f] = weights.x * du[f] + weights.y * dv[f] + weights.z * values[f];
}

DENKAI_KERNEL void subtract_moments(linalg::MatrixView functions, std::span<const double> weights,
                                    Local& sums) {
  linalg::subtract_dots(functions, 0, weights, sums);
}

linalg::MatrixView up_to(int degree, const linalg::Matrix& functions) {
  return {functions.view().data, functions.view().rows, function_count(degree)};
}

}  // namespace

AreaRule::AreaRule(const Element& element)
    : element_(&element),
      table_(&table_for(element.rule())),
      size_(static_cast<int>(table_->points.size())) {
  const mesh::TriangleMap& map = element.map();
  const mesh::TriangleMap::Image corner = map({});
  if (map.affine() && !element.device().axisymmetric) {
    set(0, corner, 1);
    for (Row* row : {&x_by_u_, &x_by_v_, &y_by_u_, &y_by_v_})
      std::fill_n(row->begin(), size_, double{row->front()});
    const double area = measures_[0];
    for (int q = 0; q < size_; ++q) measures_[q] = area * table_->weights[q];
    return;
  }
  for (int q = 0; q < size_; ++q) {
    mesh::TriangleMap::Image image = map.affine() ? corner : map(table_->points[q]);
    if (map.affine()) image.position += map.scale() * corner.along(table_->points[q]);
    set(q, image, table_->weights[q]);
  }
}

void AreaRule::set(int q, const mesh::TriangleMap::Image& image, double weight) {
  const double determinant = image.determinant();
  const double factor = (element_->swirls() ? image.position.x : 1) / determinant;
  measures_[q] = weight * std::abs(determinant * element_->device().weight(image.position));
  x_by_u_[q] = factor * image.dv.y;
  x_by_v_[q] = -factor * image.du.y;
  y_by_u_[q] = -factor * image.dv.x;
  y_by_v_[q] = factor * image.du.x;
}

void AreaRule::gradients(const Restriction& u, int part, std::span<model::Pair> gradients) const {
  const int degree = element_->degree();
  Local amounts;
  std::fill_n(amounts.begin(), function_count(degree), 0);
  for (int i = 0; i < element_->size(); ++i)
    amounts[element_->function(i)] = element_->sign(i) * u.coefficients[i];
  const auto combine = [&](const linalg::Matrix& functions, double start, Row& sums) {
    std::fill_n(sums.begin(), size_, start);
    linalg::add_product(up_to(degree, functions), amounts, sums);
  };
  Row du;
  Row dv;
  combine(table_->du, 0, du);
  combine(table_->dv, 0, dv);
  for (int q = 0; q < size_; ++q) {
    gradients[q][part] = {x_by_u_[q] * du[q] + x_by_v_[q] * dv[q],
                          y_by_u_[q] * du[q] + y_by_v_[q] * dv[q]};
  }
  if (!element_->swirls()) return;
  Row values;
  combine(table_->values, u.level, values);
  for (int q = 0; q < size_; ++q) gradients[q][part].x += by_value() * values[q];
}

Local AreaRule::work(std::span<const model::Pair> fluxes, int part) const {
  const int degree = element_->degree();
  Local sums;
  std::fill_n(sums.begin(), function_count(degree), 0);
  Row weights;
  const auto subtract = [&](const linalg::Matrix& functions, const auto& weight) {
    for (int q = 0; q < size_; ++q) weights[q] = measures_[q] * weight(q, fluxes[q][part]);
    subtract_moments(up_to(degree, functions), weights, sums);
  };
  subtract(table_->du, [&](int q, Vec2 flux) { return x_by_u_[q] * flux.x + y_by_u_[q] * flux.y; });
  subtract(table_->dv, [&](int q, Vec2 flux) { return x_by_v_[q] * flux.x + y_by_v_[q] * flux.y; });
  if (element_->swirls())
    subtract(table_->values, [&](int /*q*/, Vec2 flux) { return by_value() * flux.x; });
  Local work;
  for (int i = 0; i < element_->size(); ++i)
    work[i] = -element_->sign(i) * sums[element_->function(i)];
  return work;
}

void AreaRule::stiffness(std::span<const model::Tensor> k, linalg::Matrix& matrix) const {
  // With k = R^T R, the integrand is a sum of two squares. Round an axis, the constant comes after
  // the reference functions.
  const int constant = function_count(element_->degree());
  const int rows = linalg::padded(constant + 1);
  const auto mixed = static_cast<std::size_t>(std::min(rows, table_->by_point[0].view().rows));
  thread_local linalg::Vector numbers;
  numbers.resize(std::max<std::size_t>(numbers.size(), std::size_t{2} * rows * size_));
  const linalg::MatrixRef roots{numbers.data(), rows, 2 * size_};
  for (int q = 0; q < size_; ++q) {
    const model::Tensor& own = k[k.size() > 1 ? q : 0];
    const double slant = own.xx > 0 ? own.xy / own.xx : 0;
    const double first = std::sqrt(measures_[q] * own.xx);
    const double second = std::sqrt(measures_[q] * std::max(own.yy - slant * own.xy, 0.0));
    mix(*table_, q,
        first * geometry::Vec3{x_by_u_[q] + slant * y_by_u_[q], x_by_v_[q] + slant * y_by_v_[q],
                               by_value()},
        roots.column(q).first(mixed));
    mix(*table_, q, second * geometry::Vec3{y_by_u_[q], y_by_v_[q], 0},
        roots.column(size_ + q).first(mixed));
    roots(constant, q) = first * by_value();
    roots(constant, size_ + q) = 0;
  }
  thread_local linalg::DenseFront squares;
  squares.reset(constant + (element_->swirls() ? 1 : 0));
  squares.subtract_square({roots.data, roots.rows, roots.columns});

  const int size = element_->matrix_size();
  matrix.reset(size, size);
  for (int j = 0; j < element_->size(); ++j) {
    const int g = element_->function(j);
    for (int i = j; i < element_->size(); ++i) {
      const auto [column, row] = std::minmax({element_->function(i), g});
      matrix(i, j) = -element_->sign(i) * element_->sign(j) * squares.column(column)[row];
    }
    if (element_->swirls()) matrix(size - 1, j) = -element_->sign(j) * squares.column(g)[constant];
  }
  if (element_->swirls()) matrix(size - 1, size - 1) = -squares.column(constant)[constant];
}

}  // namespace denkai::fem
