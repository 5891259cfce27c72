#include "core/grid/grid_matrix.h"

#include <array>

#include "core/linalg/kernel.h"

namespace denkai::grid {
namespace {

/// The nodes that a thread takes at a time.
constexpr int range_nodes = 8000;

struct Arms {
  const double* center;
  const double* east;
  const double* north;
  const double* diagonal;
  int stride;

  explicit Arms(const GridMatrix& matrix)
      : center(matrix.center.data()),
        east(matrix.east.data()),
        north(matrix.north.data()),
        diagonal(matrix.diagonal.data()),
        stride(matrix.lattice.stride()) {}

  [[nodiscard]] [[gnu::always_inline]] double times(const double* x, std::ptrdiff_t n) const {
    return center[n] * x[n] + east[n] * x[n + 1] + east[n - 1] * x[n - 1] +
           north[n] * x[n + stride] + north[n - stride] * x[n - stride] +
           diagonal[n] * x[n + stride + 1] + diagonal[n - stride - 1] * x[n - stride - 1];
  }
};

DENKAI_KERNEL void row_residual(const Arms arms, const double* b, const double* x, int first,
                                int last, double* left) {
#pragma omp simd
  for (int n = first; n <= last; ++n) left[n] = b[n] - arms.times(x, n);
}

/// Relaxes every second node from `first + parity`, and then the others. Their steps are worked out
/// as if all moved at once, and then corrected, so that both loops run over neighbouring numbers.
/// `steps` has room for the row, and a zero on each side.
DENKAI_KERNEL void relax_row(const Arms arms, const double* b, const double* weights, int first,
                             int count, int parity, double* steps, double* x) {
#pragma omp simd
  for (int i = 0; i < count; ++i) {
    const int n = first + i;
    steps[i + 1] = weights[n] * (b[n] - arms.times(x, n));
  }
#pragma omp simd
  for (int i = 0; i < count; ++i) {
    const int n = first + i;
    const double is_later = (i + parity) & 1;
    x[n] += steps[i + 1] -
            is_later * weights[n] * (arms.east[n] * steps[i + 2] + arms.east[n - 1] * steps[i]);
  }
}

}  // namespace

void share_rows(const Lattice& lattice, int first, int step, const Crew& crew,
                const std::function<void(int)>& work) {
  const auto run = [&](int from, int to) {
    for (int k = from; k < to; ++k) work(first + k * step);
  };
  crew.share((lattice.rows - first) / step + 1, run, range_nodes / lattice.stride() + 1);
}

void GridMatrix::residual(const Vector& b, const Vector& x, Vector& left, const Crew& crew) const {
  share_rows(lattice, 0, 1, crew, [&](int j) {
    row_residual(Arms(*this), b.data(), x.data(), lattice.node(0, j),
                 lattice.node(lattice.columns, j), left.data());
  });
  for (int node = lattice.end(); node < size(); ++node) left[node] = b[node];
  for (const auto& [row, column, value] : rest) left[row] -= value * x[column];
}

void GridMatrix::sweep(const Vector& b, const Vector& weights, bool forward, Vector& x,
                       const Crew& crew) const {
  const std::array parities = forward ? std::array{0, 1} : std::array{1, 0};
  for (const int row_parity : parities) {
    share_rows(lattice, row_parity, 2, crew, [&](int j) {
      thread_local Vector steps;
      steps.resize(lattice.columns + 3);
      steps.back() = 0;
      relax_row(Arms(*this), b.data(), weights.data(), lattice.node(0, j), lattice.columns + 1,
                parities[0], steps.data(), x.data());
    });
  }
}

}  // namespace denkai::grid
