#pragma once

#include <span>

#include "core/fem/element.h"

namespace denkai::fem {

/// An element's area rule, for integrands that need only the gradient. Each number has an array
/// over the points, so that loops over them vectorise. Gradients are scaled as `Point` says.
class AreaRule {
 public:
  /// The element must outlive it.
  explicit AreaRule(const Element& element);

  [[nodiscard]] int size() const { return size_; }

  /// Sets one part of the gradient at each point.
  void gradients(const Restriction& u, int part, std::span<model::Pair> gradients) const;
  /// For each function, the integral of its gradient times one part of the flux.
  [[nodiscard]] Local work(std::span<const model::Pair> fluxes, int part) const;
  /// Sets the lower triangle of `matrix`. `k` has one tensor, or one for each point.
  void stiffness(std::span<const model::Tensor> k, linalg::Matrix& matrix) const;

 private:
  using Row = std::array<double, max_points>;

  void set(int q, const mesh::TriangleMap::Image& image, double weight);
  /// Round an axis: what a function's value adds to the first component of its gradient.
  [[nodiscard]] double by_value() const { return element_->swirls() ? 2 * element_->scale() : 0; }

  const Element* element_;
  const Table* table_;
  int size_;
  Row measures_;
  /// The gradient's components, for a unit derivative by each reference coordinate.
  Row x_by_u_, x_by_v_, y_by_u_, y_by_v_;
};

}  // namespace denkai::fem
