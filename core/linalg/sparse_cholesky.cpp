#include "core/linalg/sparse_cholesky.h"

#include <amd.h>
#include <cholmod.h>

#include <algorithm>
#include <mutex>
#include <new>
#include <numeric>
#include <utility>

extern "C" void omp_set_max_active_levels(int levels);

#include "core/linalg/blas.h"

namespace denkai::linalg {
namespace {

/// For each active block, the others that share a clique with it, ascending.
Lists neighbours_of(const std::vector<bool>& active, const Lists& cliques) {
  const int count = static_cast<int>(active.size());
  Lists memberships{std::vector<int>(count + 1), std::vector<int>(cliques.items.size())};
  for (const int block : cliques.items) ++memberships.starts[block];
  std::partial_sum(memberships.starts.begin(), memberships.starts.end(),
                   memberships.starts.begin());
  for (int c = 0; c < cliques.size(); ++c) {
    for (const int block : cliques[c]) memberships.items[--memberships.starts[block]] = c;
  }

  Lists neighbours;
  std::vector<int> last_seen_by(count, -1);
  std::vector<int> found;
  for (int block = 0; block < count; ++block) {
    found.clear();
    last_seen_by[block] = block;
    for (const int c : active[block] ? memberships[block] : std::span<const int>{}) {
      for (const int other : cliques[c]) {
        if (active[other] && std::exchange(last_seen_by[other], block) != block) {
          found.push_back(other);
        }
      }
    }
    std::ranges::sort(found);
    neighbours.add(found);
  }
  return neighbours;
}

std::vector<int> minimum_degree_order(const Lists& neighbours) {
  std::vector<int> order(neighbours.size());
  std::iota(order.begin(), order.end(), 0);
  if (!neighbours.items.empty() &&
      amd_order(neighbours.size(), neighbours.starts.data(), neighbours.items.data(), order.data(),
                nullptr, nullptr) < AMD_OK) {
    throw std::bad_alloc();
  }
  return order;
}

}  // namespace

struct SparseCholesky::Cholmod {
  cholmod_common common{};
  cholmod_factor* factor = nullptr;
  cholmod_dense* solution = nullptr;
  cholmod_dense* workspace = nullptr;
  cholmod_dense* more_workspace = nullptr;

  void check() const {
    if (common.status < CHOLMOD_OK) throw std::bad_alloc();
  }

  /// Nested dissection repays its cost only where the factor is dense, as in 3D.
  void analyze(cholmod_sparse& matrix) {
    factor = cholmod_l_analyze(&matrix, &common);
    if (factor == nullptr || common.fl < 1e3 * common.lnz) return;
    cholmod_l_free_factor(&factor, &common);
    common.method[0].ordering = CHOLMOD_METIS;
    common.postorder = 1;
    factor = cholmod_l_analyze(&matrix, &common);
  }
};

SparseCholesky::SparseCholesky(std::vector<int> block_starts, const std::vector<bool>& held,
                               const Lists& cliques)
    : block_starts_(std::move(block_starts)),
      first_rows_(held.size(), -1),
      cholmod_(std::make_unique<Cholmod>()) {
  std::vector<bool> active(held.size());
  for (int block = 0; block < std::ssize(held); ++block) {
    active[block] = !held[block] && width(block) > 0;
  }
  const Lists neighbours = neighbours_of(active, cliques);
  std::vector<int> order = minimum_degree_order(neighbours);
  std::erase_if(order, [&](int block) { return !active[block]; });
  lay_out(neighbours, order);

  cholmod_common& common = cholmod_->common;
  cholmod_l_start(&common);
  common.print = 0;
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_NATURAL;
  common.postorder = 0;
  common.supernodal = CHOLMOD_SUPERNODAL;
  common.quick_return_if_not_posdef = 1;
}

SparseCholesky::~SparseCholesky() {
  cholmod_common* common = &cholmod_->common;
  cholmod_l_free_factor(&cholmod_->factor, common);
  cholmod_l_free_dense(&cholmod_->solution, common);
  cholmod_l_free_dense(&cholmod_->workspace, common);
  cholmod_l_free_dense(&cholmod_->more_workspace, common);
  cholmod_l_finish(common);
}

void SparseCholesky::lay_out(const Lists& neighbours, const std::vector<int>& order) {
  for (const int block : order) {
    first_rows_[block] = static_cast<int>(unknowns_.size());
    for (int i = 0; i < width(block); ++i) unknowns_.push_back(block_starts_[block] + i);
  }
  std::size_t entries = 0;
  for (const int block : order) {
    std::size_t coupled = width(block) + 1;
    for (const int other : neighbours[block]) coupled += width(other);
    entries += coupled * width(block);
  }
  rows_.reserve(entries / 2);

  std::vector<int> later;
  std::vector<int> rows;
  for (const int block : order) {
    later.assign(1, block);
    for (const int other : neighbours[block]) {
      if (first_rows_[other] > first_rows_[block]) later.push_back(other);
    }
    std::ranges::sort(later, {}, [&](int other) { return first_rows_[other]; });
    rows.clear();
    for (const int other : later) {
      for (int i = 0; i < width(other); ++i) rows.push_back(first_rows_[other] + i);
    }
    for (int j = 0; j < width(block); ++j) {
      rows_.insert(rows_.end(), rows.begin() + j, rows.end());
      column_starts_.push_back(std::ssize(rows_));
    }
  }
  values_.resize(rows_.size());
}

void SparseCholesky::add(std::span<const int> clique, MatrixView matrix) {
  int column = 0;
  for (const int column_block : clique) {
    int row = 0;
    for (const int row_block : clique) {
      if (first_rows_[column_block] >= 0 && first_rows_[row_block] >= first_rows_[column_block]) {
        add_block(row_block, column_block, matrix, row, column);
      }
      row += width(row_block);
    }
    column += width(column_block);
  }
}

void SparseCholesky::add_block(int row_block, int column_block, MatrixView matrix, int row,
                               int column) {
  const int first = first_rows_[column_block];
  const auto top = rows_.begin() + column_starts_[first];
  const auto depth =
      std::lower_bound(top, rows_.begin() + column_starts_[first + 1], first_rows_[row_block]) -
      top;
  for (int j = 0; j < width(column_block); ++j) {
    const std::int64_t entry = column_starts_[first + j] + depth - j;
    for (int i = row_block == column_block ? j : 0; i < width(row_block); ++i) {
      values_[entry + i] += matrix(row + i, column + j);
    }
  }
}

bool SparseCholesky::factorize(double shift) {
  if (unknowns_.empty()) return true;
  for (std::size_t j = 0; j < unknowns_.size(); ++j) {
    values_[column_starts_[j]] *= (1 + shift) / (1 + shift_);
  }
  shift_ = shift;

  cholmod_sparse matrix{};
  matrix.nrow = matrix.ncol = unknowns_.size();
  matrix.nzmax = values_.size();
  matrix.p = column_starts_.data();
  matrix.i = rows_.data();
  matrix.x = values_.data();
  matrix.stype = -1;
  matrix.itype = CHOLMOD_LONG;
  matrix.xtype = CHOLMOD_REAL;
  matrix.sorted = matrix.packed = 1;

  // CHOLMOD would start four threads merely to copy, whatever the job is allowed.
  omp_set_max_active_levels(0);
  const std::scoped_lock lock(blas_mutex);
  if (cholmod_->factor == nullptr) cholmod_->analyze(matrix);
  cholmod_->check();
  cholmod_l_factorize(&matrix, cholmod_->factor, &cholmod_->common);
  cholmod_->check();
  if (cholmod_->common.status == CHOLMOD_NOT_POSDEF) return false;
  rows_ = std::vector<std::int64_t>();
  values_ = Vector();
  return true;
}

Vector SparseCholesky::solve(const Vector& load) const {
  Vector x(block_starts_.back());
  if (unknowns_.empty()) return x;
  Vector ordered(unknowns_.size());
  std::ranges::transform(unknowns_, ordered.begin(), [&](int unknown) { return load[unknown]; });

  cholmod_dense column{};
  column.nrow = column.nzmax = column.d = ordered.size();
  column.ncol = 1;
  column.x = ordered.data();
  column.xtype = CHOLMOD_REAL;
  const bool permuted = cholmod_->factor->ordering == CHOLMOD_METIS;
  const std::scoped_lock lock(blas_mutex);
  cholmod_l_solve2(permuted ? CHOLMOD_A : CHOLMOD_LDLt, cholmod_->factor, &column, nullptr,
                   &cholmod_->solution, nullptr, &cholmod_->workspace, &cholmod_->more_workspace,
                   &cholmod_->common);
  cholmod_->check();
  const auto* solved = static_cast<const double*>(cholmod_->solution->x);
  for (std::size_t row = 0; row < unknowns_.size(); ++row) x[unknowns_[row]] = solved[row];
  return x;
}

}  // namespace denkai::linalg
