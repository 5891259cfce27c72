#include <gtest/gtest.h>

#include "core/linalg/dense_lu.h"
#include "tests/core/support/problems.h"

namespace denkai::testing {
namespace {

/// With rows of very different sizes, and zeros on its diagonal.
linalg::Matrix any_matrix(int size, Random& random) {
  linalg::Matrix matrix(size, size);
  for (int i = 0; i < size; ++i) {
    const double scale = random.decades(1e-30, 1e30);
    for (int j = 0; j < size; ++j)
      matrix(i, j) = i == j && size > 1 ? 0 : scale * random.between(-1, 1);
  }
  return matrix;
}

/// The largest of each equation's residual over the sum of its terms' magnitudes.
double backward_error(const linalg::Matrix& matrix, bool transposed, std::span<const double> x,
                      const linalg::Vector& b) {
  double worst = 0;
  for (int i = 0; i < std::ssize(b); ++i) {
    double left = b[i];
    double gross = std::abs(b[i]);
    for (int j = 0; j < std::ssize(b); ++j) {
      const double term = (transposed ? matrix(j, i) : matrix(i, j)) * x[j];
      left -= term;
      gross += std::abs(term);
    }
    if (!(std::abs(left) <= worst * gross)) worst = std::abs(left) / gross;
  }
  return worst;
}

TEST(DenseLu, SolvesAMatrixAndItsTransposeAtAnySize) {
  for (const int size : {1, 3, 7, 8, 9, 17, 24, 25, 61, 150, 301}) {
    SCOPED_TRACE(size);
    Random random(size);
    const linalg::Matrix matrix = any_matrix(size, random);
    const linalg::DenseLu factors(matrix);
    ASSERT_FALSE(factors.singular());
    linalg::Vector b(size);
    for (int i = 0; i < size; ++i)
      b[i] = matrix(i, (i + 1) % size) * random.between(1, 2) + matrix(i, 0);
    EXPECT_LT(backward_error(matrix, false, factors.solve(b), b), 1e-13);
    const linalg::Vector ones(size, 1);
    EXPECT_LT(backward_error(matrix, true, factors.solve_transposed(ones), ones), 1e-13);

    const linalg::Matrix rows = factors.inverse_rows((size + 1) / 2);
    for (int j = 0; j < rows.view().columns; ++j) {
      linalg::Vector unit(size);
      unit[j] = 1;
      EXPECT_LT(backward_error(matrix, true, rows.view().column(j), unit), 1e-12);
    }
  }
}

TEST(DenseLu, GivesTheSameBitsOnAnyThreads) {
  Random random(1);
  const linalg::Matrix matrix = any_matrix(700, random);
  const linalg::Vector ones(700, 1);
  EXPECT_EQ(linalg::DenseLu(matrix, {.threads = 3}).solve(ones),
            linalg::DenseLu(matrix).solve(ones));
}

TEST(DenseLu, FindsAColumnOfZeros) {
  Random random(2);
  linalg::Matrix matrix = any_matrix(40, random);
  std::ranges::fill(matrix.ref().column(29), 0);
  EXPECT_TRUE(linalg::DenseLu(matrix).singular());
}

}  // namespace
}  // namespace denkai::testing
