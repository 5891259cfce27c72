#include "core/linalg/dense.h"

#include <cmath>

// NOLINTBEGIN(readability-identifier-naming): the Fortran names of BLAS and LAPACK
extern "C" {
void dsyrk_(const char* triangle, const char* transpose, const int* n, const int* k,
            const double* alpha, const double* a, const int* lda, const double* beta, double* c,
            const int* ldc);
void dtrsm_(const char* side, const char* triangle, const char* transpose, const char* diagonal,
            const int* m, const int* n, const double* alpha, const double* a, const int* lda,
            double* b, const int* ldb);
void dpotrf_(const char* triangle, const int* n, double* a, const int* lda, int* info);
}
// NOLINTEND(readability-identifier-naming)

namespace denkai::linalg {
namespace {

constexpr double zero = 0;
constexpr double one = 1;
constexpr double minus_one = -1;

bool eliminate_by_loops(MatrixRef a, int count) {
  for (int k = 0; k < count; ++k) {
    if (!(a(k, k) > 0)) return false;
    const double scale = 1 / std::sqrt(a(k, k));
    for (int i = k; i < a.rows; ++i) a(i, k) *= scale;
    for (int j = k + 1; j < a.rows; ++j) {
      add_scaled(-a(j, k), a.column(k).subspan(j), a.column(j).subspan(j));
    }
  }
  return true;
}

}  // namespace

void gram(MatrixView b, MatrixRef product) {
  dsyrk_("L", "T", &b.columns, &b.rows, &one, b.data, &b.rows, &zero, product.data, &product.rows);
}

void mirror(MatrixRef matrix) {
  for (int j = 0; j < matrix.columns; ++j) {
    for (int i = 0; i < j; ++i) matrix(i, j) = matrix(j, i);
  }
}

bool eliminate(MatrixRef matrix, int count) {
  constexpr int worth_a_call = 6;
  if (count < worth_a_call) return eliminate_by_loops(matrix, count);
  const int rest = matrix.rows - count;
  int info = 0;
  dpotrf_("L", &count, matrix.data, &matrix.rows, &info);
  if (info != 0 || rest == 0) return info == 0;
  double* below = &matrix(count, 0);
  dtrsm_("R", "L", "T", "N", &rest, &count, &one, matrix.data, &matrix.rows, below, &matrix.rows);
  dsyrk_("L", "N", &rest, &count, &minus_one, below, &matrix.rows, &one, &matrix(count, count),
         &matrix.rows);
  return true;
}

}  // namespace denkai::linalg
