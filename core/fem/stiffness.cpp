#include "core/fem/stiffness.h"

#include <algorithm>
#include <utility>

#include "core/errors.h"

namespace denkai::fem {

void integrate_stiffness(const Element& element, const model::Tensor& k, linalg::Matrix& matrix) {
  const Table& table = table_for(element.degree());
  const std::vector<Point> points = element.area_points();
  const int count = static_cast<int>(points.size());

  // With k = R^T R, the integrand is a sum of two squares, each a mix of du and dv.
  const Vec2 first_row = Vec2{k.xx, k.xy} / std::sqrt(k.xx);
  const Vec2 second_row{0, k.mean() / std::sqrt(k.xx)};
  linalg::Matrix mix(2 * count, 2);
  for (int q = 0; q < count; ++q) {
    const double root = std::sqrt(points[q].measure);
    for (const int by : {0, 1}) {
      const Vec2 gradient = points[q].image.gradient(by == 0 ? Vec2{root, 0} : Vec2{0, root});
      mix(q, by) = dot(first_row, gradient);
      mix(count + q, by) = dot(second_row, gradient);
    }
  }
  thread_local linalg::Matrix roots;
  roots.reset(2 * count, element.size());
  for (int i = 0; i < element.size(); ++i) {
    const auto du = table.du.view().column(element.function(i));
    const auto dv = table.dv.view().column(element.function(i));
    const double sign = element.sign(i);
    for (const int half : {0, count}) {
      for (int q = 0; q < count; ++q) {
        roots(half + q, i) = sign * (mix(half + q, 0) * du[q] + mix(half + q, 1) * dv[q]);
      }
    }
  }
  matrix.reset(element.size(), element.size());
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
  matrix.reset(element.size(), element.size());
  for (int j = 0; j < element.size(); ++j) {
    const int g = element.function(j);
    for (int i = j; i < element.size(); ++i) {
      const int f = element.function(i);
      matrix(i, j) = element.sign(i) * element.sign(j) *
                     (uu * products[0](f, g) + uv * products[1](f, g) + vv * products[2](f, g));
    }
  }
}

Stiffness::Stiffness(const Space& space, model::Coefficients coefficients, const Crew& crew)
    : space_(&space), coefficients_(std::move(coefficients)) {
  const mesh::Mesh& mesh = space.mesh();
  for (int t = 0; t < mesh.size(); ++t) {
    const int inner = inner_size(t);
    const int outer = outer_size(t);
    offsets_.push_back(offsets_.back() + (inner + outer) * inner + outer * outer);
  }
  numbers_.resize(offsets_.back());
  crew.share(mesh.size(), [&](int first, int last) {
    linalg::Matrix matrix;
    for (int t = first; t < last; ++t) {
      const Element element(space, t);
      const model::Tensor& k = coefficients_[mesh[t].region];
      if (element.map().affine() && !space.device().axisymmetric) {
        tabulate_stiffness(element, k, space.device().depth, matrix);
      } else {
        integrate_stiffness(element, k, matrix);
      }
      store(t, matrix);
    }
  });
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

int Stiffness::outer_size(int t) const {
  int size = 0;
  for (const int block : space_->blocks(t)) size += space_->width(block);
  return size;
}

linalg::MatrixView Stiffness::factor(int t) const {
  return {&numbers_[offsets_[t]], inner_size(t) + outer_size(t), inner_size(t)};
}

linalg::MatrixView Stiffness::complement(int t) const {
  const int outer = outer_size(t);
  return {&numbers_[offsets_[t + 1] - outer * outer], outer, outer};
}

template <class Visit>
void Stiffness::for_outer(int t, const Visit& visit) const {
  const std::vector<int>& starts = space_->block_starts();
  int place = 0;
  for (const int block : space_->blocks(t)) {
    for (int unknown = starts[block]; unknown < starts[block + 1]; ++unknown)
      visit(place++, unknown);
  }
}

void Stiffness::gather(int t, const Vector& x, Local& outer) const {
  const double level = x[space_->blocks(t)[0]];
  for_outer(t,
            [&](int place, int unknown) { outer[place] = x[unknown] - (place < 3 ? level : 0); });
}

Vector Stiffness::apply(const Vector& x) const {
  Vector y(space_->skeleton_size());
  Local in;
  Local out;
  for (int t = 0; t < space_->mesh().size(); ++t) {
    const linalg::MatrixView matrix = complement(t);
    gather(t, x, in);
    std::fill_n(out.begin(), matrix.rows, 0);
    for (int j = 1; j < matrix.columns; ++j) {
      if (in[j] != 0) linalg::add_scaled(in[j], matrix.column(j), out);
    }
    out[0] = -(out[1] + out[2]);
    for_outer(t, [&](int place, int unknown) { y[unknown] += out[place]; });
  }
  return y;
}

void Stiffness::condense(Vector& load) const {
  Local local;
  for (int t = 0; t < space_->mesh().size(); ++t) {
    const auto inner = std::span(load).subspan(space_->inner_start(t), inner_size(t));
    if (std::ranges::all_of(inner, [](double entry) { return entry == 0; })) continue;
    const linalg::MatrixView lower = factor(t);
    std::fill_n(local.begin(), lower.rows, 0);
    std::ranges::copy(inner, local.begin());
    for (int j = 0; j < lower.columns; ++j) {
      inner[j] = local[j] / lower(j, j);
      linalg::add_scaled(-inner[j], lower.column(j).subspan(j + 1),
                         std::span(local).subspan(j + 1));
    }
    for_outer(t, [&](int place, int unknown) { load[unknown] += local[lower.columns + place]; });
  }
}

Vector Stiffness::expand(const Vector& skeleton, const Vector& condensed_load) const {
  Vector x = condensed_load;
  std::ranges::copy(skeleton, x.begin());
  Local outer;
  Local local;
  for (int t = 0; t < space_->mesh().size(); ++t) {
    const linalg::MatrixView lower = factor(t);
    const auto inner = std::span(x).subspan(space_->inner_start(t), lower.columns);
    gather(t, skeleton, outer);
    std::copy_n(outer.begin(), lower.rows - lower.columns, local.begin() + lower.columns);
    for (int j = lower.columns - 1; j >= 0; --j) {
      const double known =
          linalg::dot(lower.column(j).subspan(j + 1), std::span(local).subspan(j + 1));
      inner[j] = local[j] = (inner[j] - known) / lower(j, j);
    }
  }
  return x;
}

}  // namespace denkai::fem
