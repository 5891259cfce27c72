#pragma once

#include "core/fem3d/mesh.h"

namespace denkai::fem3d {

/// Proves curved elements sound, by the Bernstein coefficients of their Jacobians.
class Validity {
 public:
  explicit Validity(const Basis& basis);

  /// Whether the Jacobian keeps at least this share of the straight element's everywhere.
  [[nodiscard]] bool holds(const Shape& shape, double share) const;

 private:
  /// Of the products of the barycentric coordinates' powers, all of one degree. The last three
  /// powers are the digits of `key`, so that keys add when terms are multiplied.
  struct Term {
    int key = 0;
    double multinomial = 1;
  };

  [[nodiscard]] std::vector<Term> terms_of(int degree) const;

  int radix_;
  /// Of a tangent's degree, and of twice and three times that.
  std::array<std::vector<Term>, 3> terms_;
  Table samples_;
  /// From the values at the samples to the coefficients of the first terms.
  linalg::Matrix fit_;
};

}  // namespace denkai::fem3d
