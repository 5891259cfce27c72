#pragma once

#include <cstddef>
#include <vector>

#include "core/fem/element.h"
#include "core/parallel.h"

namespace denkai::fem {

/// The element matrices of -div(k grad u), with the inner unknowns eliminated.
class Stiffness {
 public:
  /// The space must outlive it. Throws SolveError and Cancelled.
  Stiffness(const Space& space, model::Coefficients coefficients, const Crew& crew);

  [[nodiscard]] const Space& space() const { return *space_; }
  [[nodiscard]] const model::Coefficients& coefficients() const { return coefficients_; }

  /// The inner columns of an element's Cholesky factor, with a row for each of its functions.
  [[nodiscard]] linalg::MatrixView factor(int t) const;
  /// Its Schur complement, on the vertices and sides.
  [[nodiscard]] linalg::MatrixView complement(int t) const;

  /// The skeleton's matrix times x. A constant gives exactly zero.
  [[nodiscard]] Vector apply(const Vector& x) const;

  /// Moves the inner loads onto the skeleton, and leaves in their place what `expand` needs.
  void condense(Vector& load) const;
  /// Completes a solution on the skeleton with its inner coefficients.
  [[nodiscard]] Vector expand(const Vector& skeleton, const Vector& condensed_load) const;

 private:
  [[nodiscard]] int inner_size(int t) const {
    return space_->inner_start(t + 1) - space_->inner_start(t);
  }
  [[nodiscard]] int outer_size(int t) const;
  /// Calls `visit(place, unknown)` for each of an element's unknowns on the skeleton.
  template <class Visit>
  void for_outer(int t, const Visit& visit) const;
  /// Without the first vertex's value.
  void gather(int t, const Vector& x, Local& outer) const;
  void store(int t, linalg::Matrix& matrix);

  const Space* space_;
  model::Coefficients coefficients_;
  std::vector<std::size_t> offsets_{0};
  Vector numbers_;
};

/// Sets the lower triangle of `matrix` to an element's stiffness, by quadrature.
void integrate_stiffness(const Element& element, const model::Tensor& k, linalg::Matrix& matrix);

/// The same from tables, for a straight element of a planar device.
void tabulate_stiffness(const Element& element, const model::Tensor& k, double depth,
                        linalg::Matrix& matrix);

}  // namespace denkai::fem
