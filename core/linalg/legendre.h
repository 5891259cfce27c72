#pragma once

#include <span>
#include <vector>

namespace denkai::linalg {

/// Fills `values` with the Legendre polynomials P_0(x), P_1(x), ...
void legendre(double x, std::span<double> values);

struct Node {
  double t = 0;
  double weight = 0;
};

inline constexpr int max_gauss_points = 48;

/// The Gauss-Legendre rule on [0, 1], exact to degree 2 `points` - 1. Thread-safe.
[[nodiscard]] const std::vector<Node>& gauss(int points);

}  // namespace denkai::linalg
