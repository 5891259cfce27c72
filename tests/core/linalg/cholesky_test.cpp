#include <gtest/gtest.h>

#include "core/linalg/sparse_cholesky.h"
#include "tests/core/support/problems.h"

namespace denkai::testing {
namespace {

using Precision = linalg::SparseCholesky::Precision;

/// Random definite matrices on cliques of blocks.
struct Sum {
  std::vector<int> starts{0};
  std::vector<bool> held;
  linalg::Lists cliques;
  std::vector<linalg::Matrix> parts;
  std::vector<std::uint32_t> places;

  [[nodiscard]] std::vector<int> unknowns_of(int clique) const {
    std::vector<int> unknowns;
    for (const int block : cliques[clique]) {
      for (int i = starts[block]; i < starts[block + 1]; ++i) unknowns.push_back(i);
    }
    return unknowns;
  }

  void draw_parts(Random& random) {
    for (int c = 0; c < cliques.size(); ++c) {
      const int n = static_cast<int>(unknowns_of(c).size());
      linalg::Matrix root(n + 3, n);
      for (int i = 0; i < (n + 3) * n; ++i) root.ref().data[i] = random.between(-1, 1);
      linalg::Matrix& part = parts.emplace_back(n, n);
      for (int i = 0; i < n * n; ++i)
        part(i % n, i / n) = linalg::dot(root.view().column(i % n), root.view().column(i / n));
    }
  }

  [[nodiscard]] linalg::SparseCholesky::Matrices matrices() const {
    return [this](int clique, linalg::Matrix&) { return parts[clique].view(); };
  }

  /// Of x as the solution for a load of ones: the largest residual, or held value.
  [[nodiscard]] double fault_of(const linalg::Vector& x) const {
    linalg::Vector left(x.size(), 1);
    for (int c = 0; c < cliques.size(); ++c) {
      const std::vector<int> unknowns = unknowns_of(c);
      const int n = static_cast<int>(unknowns.size());
      for (int i = 0; i < n * n; ++i)
        left[unknowns[i % n]] -= parts[c](i % n, i / n) * x[unknowns[i / n]];
    }
    for (std::size_t block = 0; block < held.size(); ++block) {
      for (int i = starts[block]; held[block] && i < starts[block + 1]; ++i) left[i] = x[i];
    }
    return linalg::largest_magnitude(left);
  }
};

/// A clique for each of 32 by 32 squares, on wide blocks at their corners. Its top fronts have
/// hundreds of columns.
Sum lattice() {
  constexpr int side = 33;
  Random random(3);
  Sum sum;
  for (int block = 0; block < side * side; ++block) {
    sum.starts.push_back(sum.starts.back() + 7 + random.below(5));
    sum.held.push_back(random.chance(0.02));
    const unsigned i = block % side;
    const unsigned j = block / side;
    if (i == side - 1 || j == side - 1) continue;
    sum.cliques.add(std::array{block, block + 1, block + side, block + side + 1});
    std::uint32_t& place = sum.places.emplace_back();
    for (unsigned bit = 0; bit < 5; ++bit)
      place |= ((i >> bit & 1U) | (j >> bit & 1U) << 1U) << 2 * bit;
  }
  sum.draw_parts(random);
  return sum;
}

TEST(SparseCholesky, SolvesWhatThePlainSumOfItsMatricesPoses) {
  for (int seed = 0; seed < draws(30); ++seed) {
    Random random(seed);
    const int blocks = 1 + random.below(100);
    Sum sum;
    for (int b = 0; b < blocks; ++b) {
      sum.starts.push_back(sum.starts.back() + random.below(5));
      sum.held.push_back(random.chance(0.2));
      sum.cliques.add(std::array{b, random.below(blocks), random.below(blocks), b});
    }
    sum.draw_parts(random);
    linalg::SparseCholesky cholesky(sum.starts, sum.held, sum.cliques);
    ASSERT_TRUE(cholesky.factorize(sum.matrices(), 0, {})) << seed;
    EXPECT_LT(sum.fault_of(cholesky.solve(linalg::Vector(sum.starts.back(), 1))), 1e-12) << seed;
  }
}

TEST(SparseCholesky, GivesTheSameBitsOnAnyThreadsInEitherOrder) {
  const Sum sum = lattice();
  const linalg::Vector ones(sum.starts.back(), 1);
  for (const auto& places : {std::vector<std::uint32_t>{}, sum.places}) {
    linalg::SparseCholesky cholesky(sum.starts, sum.held, sum.cliques, places);
    ASSERT_TRUE(cholesky.factorize(sum.matrices(), 0, {}));
    const linalg::Vector x = cholesky.solve(ones);
    EXPECT_LT(sum.fault_of(x), 1e-12);
    EXPECT_NEAR(cholesky.energy(ones, {}) / linalg::dot(x, ones), 1, 1e-12);

    ASSERT_TRUE(cholesky.factorize(sum.matrices(), 0, {.threads = 3}));
    EXPECT_EQ(cholesky.solve(ones, {.threads = 3}), x);
  }
}

TEST(SparseCholesky, KeepsSixDigitsInSinglePrecision) {
  const Sum sum = lattice();
  linalg::SparseCholesky cholesky(sum.starts, sum.held, sum.cliques, sum.places, Precision::single);
  ASSERT_TRUE(cholesky.factorize(sum.matrices(), 0, {}));
  const double fault = sum.fault_of(cholesky.solve(linalg::Vector(sum.starts.back(), 1)));
  EXPECT_LT(fault, 1e-5);
  EXPECT_GT(fault, 1e-9);
}

TEST(SparseCholesky, SaysWhereASumIsNotDefiniteAndCanThenBeUsedAgain) {
  Sum sum = lattice();
  linalg::SparseCholesky cholesky(sum.starts, std::vector<bool>(sum.held.size()), sum.cliques);
  sum.parts[500](0, 0) -= 1e4;
  EXPECT_FALSE(cholesky.factorize(sum.matrices(), 0, {.threads = 2}));
  sum.parts[500](0, 0) += 1e4;
  EXPECT_TRUE(cholesky.factorize(sum.matrices(), 0, {.threads = 2}));
}

}  // namespace
}  // namespace denkai::testing
