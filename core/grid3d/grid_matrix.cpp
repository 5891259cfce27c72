#include "core/grid3d/grid_matrix.h"

#include <utility>

#include "core/linalg/kernel.h"

namespace denkai::grid3d {
namespace {

DENKAI_KERNEL void subtract_pair(double factor, const double* before, const double* after,
                                 int count, double* left) {
#pragma omp simd
  for (int i = 0; i < count; ++i) left[i] -= factor * (before[i] + after[i]);
}

/// By Gauss and Jordan, in place. An unknown that depends on the earlier ones is left alone.
void invert(linalg::MatrixRef m) {
  Vector diagonal(m.rows);
  for (int i = 0; i < m.rows; ++i) diagonal[i] = m(i, i);
  for (int p = 0; p < m.rows; ++p) {
    const double inverse = m(p, p) > 1e-13 * std::abs(diagonal[p]) ? 1 / m(p, p) : 0;
    m(p, p) = 1;
    for (int j = 0; j < m.rows; ++j) m(p, j) *= inverse;
    for (int i = 0; i < m.rows; ++i) {
      if (i == p) continue;
      const double factor = std::exchange(m(i, p), 0);
      for (int j = 0; j < m.rows; ++j) m(i, j) -= factor * m(p, j);
    }
  }
}

}  // namespace

void add_to(std::vector<Coupling>& row, int node, double value) {
  const auto found = std::ranges::find(row, node, &Coupling::node);
  if (found != row.end()) {
    found->value += value;
  } else if (value != 0) {
    row.push_back({node, value});
  }
}

GridMatrix::GridMatrix(const Lattice& lattice, std::vector<int> kinds,
                       std::vector<Stencil> stencils, std::vector<Row> rows)
    : lattice_(lattice), kinds_(std::move(kinds)), stencils_(std::move(stencils)) {
  unknowns_ = size() - static_cast<int>(std::ranges::count(kinds_, no_unknown));
  find_runs();
  std::ranges::sort(rows, {}, [](const Row& row) { return std::pair(row.hub, row.node); });
  constexpr int largest_block = 48;
  for (auto first = rows.begin(); first != rows.end();) {
    auto last = first;
    while (last != rows.end() && last->hub == first->hub && last - first < largest_block) ++last;
    planes_.resize(first->hub / lattice_.stride(2) + 1, static_cast<int>(blocks_.size()));
    add_block({first, last});
    for (; first != last; ++first) first->couplings = {};
  }
  planes_.push_back(static_cast<int>(blocks_.size()));
  blocks_.push_back({static_cast<int>(band_.size())});
}

void GridMatrix::find_runs() {
  for (int node = 0; node < lattice_.size(); ++node) {
    if (kinds_[node] < 0) continue;
    const Index at = lattice_.index(node);
    Run& run = runs_[(at[1] + at[2]) % 3].emplace_back(Run{node, 1});
    for (; kinds_[node + 1] == kinds_[run.first]; ++node) ++run.count;
  }
}

void GridMatrix::add_block(std::span<const Row> rows) {
  const int count = static_cast<int>(rows.size());
  blocks_.push_back({static_cast<int>(band_.size()), inverses_.size()});
  inverses_.resize(inverses_.size() + rows.size() * rows.size());
  const linalg::MatrixRef block{&inverses_[blocks_.back().inverse], count, count};
  for (int i = 0; i < count; ++i) {
    band_.push_back(rows[i].node);
    for (const auto [node, value] : rows[i].couplings) {
      columns_.push_back(node);
      values_.push_back(value);
      const auto own = std::ranges::find(rows, node, &Row::node);
      if (own != rows.end()) block(i, static_cast<int>(own - rows.begin())) = value;
    }
    starts_.push_back(columns_.size());
  }
  invert(block);
}

void GridMatrix::for_each_row(
    const std::function<bool(int)>& wanted,
    const std::function<void(int, std::span<const Coupling>)>& visit) const {
  std::vector<Coupling> row;
  for (std::size_t r = 0; r < band_.size(); ++r) {
    row.clear();
    for (std::size_t k = starts_[r]; k < starts_[r + 1]; ++k)
      row.push_back({columns_[k], values_[k]});
    visit(band_[r], row);
  }
  for (int node = 0; node < lattice_.size(); ++node) {
    if (kinds_[node] < 0 || !wanted(node)) continue;
    const Stencil& stencil = stencils_[kinds_[node]];
    row.assign(1, {node, stencil[0]});
    for (int arm = 1; arm < 8; ++arm) {
      if (stencil[arm] == 0) continue;
      for (const int way : {-1, 1}) row.push_back({node + way * lattice_.arm(arm), stencil[arm]});
    }
    visit(node, row);
  }
}

void GridMatrix::subtract(const Run& run, int first_arm, const Vector& x, double* left) const {
  const Stencil& stencil = stencils_[kinds_[run.first]];
  for (int arm = first_arm; arm < 8; ++arm) {
    if (stencil[arm] == 0) continue;
    const int apart = lattice_.arm(arm);
    subtract_pair(arm == 0 ? stencil[0] / 2 : stencil[arm], &x[run.first - apart],
                  &x[run.first + apart], run.count, left);
  }
}

double GridMatrix::left_in(int row, const Vector& b, const Vector& x) const {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t k = starts_[row]; k < starts_[row + 1]; ++k) sum += values_[k] * x[columns_[k]];
  return b[band_[row]] - sum;
}

void GridMatrix::residual(const Vector& b, const Vector& x, Vector& left, const Crew& crew) const {
  for (const std::vector<Run>& runs : runs_) {
    const auto work = [&](int first, int last) {
      for (const Run& run : std::span(runs).subspan(first, last - first)) {
        if (&left != &b) std::copy_n(&b[run.first], run.count, &left[run.first]);
        subtract(run, 0, x, &left[run.first]);
      }
    };
    crew.share(static_cast<int>(runs.size()), work, 64);
  }
  const auto work = [&](int first, int last) {
    for (int row = first; row < last; ++row) left[band_[row]] = left_in(row, b, x);
  };
  crew.share(static_cast<int>(band_.size()), work, 1024);
}

void GridMatrix::sweep_stencils(const Vector& b, bool forward, Vector& x, const Crew& crew) const {
  for (int step = 0; step < 3; ++step) {
    const std::vector<Run>& runs = runs_[forward ? step : 2 - step];
    const auto work = [&](int first, int last) {
      Vector left;
      for (const Run& run : std::span(runs).subspan(first, last - first)) {
        left.assign(&b[run.first], &b[run.first] + run.count);
        subtract(run, 2, x, left.data());
        const Stencil& stencil = stencils_[kinds_[run.first]];
        const double weight = 1 / stencil[0];
        const double pull = weight * stencil[1];
        const int way = forward ? 1 : -1;
        double* own = &x[run.first];
        int i = forward ? 0 : run.count - 1;
        for (double behind = own[i - way]; i >= 0 && i < run.count; i += way) {
          own[i] = behind = (weight * left[i] - pull * own[i + way]) - pull * behind;
        }
      }
    };
    crew.share(static_cast<int>(runs.size()), work, 64);
  }
}

void GridMatrix::relax(int block, const Vector& b, Vector& x, Vector& work) const {
  const int first = blocks_[block].first_row;
  const int count = blocks_[block + 1].first_row - first;
  const linalg::MatrixView inverse{&inverses_[blocks_[block].inverse], count, count};
  if (count == 1) {
    x[band_[first]] += inverse(0, 0) * left_in(first, b, x);
    return;
  }
  work.assign(count, 0);
  for (int j = 0; j < count; ++j)
    linalg::add_scaled(left_in(first + j, b, x), inverse.column(j), work);
  for (int i = 0; i < count; ++i) x[band_[first + i]] += work[i];
}

/// A plane's blocks touch only those of the planes beside it.
void GridMatrix::sweep_band(const Vector& b, bool forward, Vector& x, const Crew& crew) const {
  const int planes = static_cast<int>(planes_.size()) - 1;
  const Crew alone{1, crew.stop};
  for (const int parity : {forward ? 0 : 1, forward ? 1 : 0}) {
    const auto work = [&](int first, int last) {
      Vector scratch;
      for (int plane = 2 * first + parity; plane < 2 * last + parity; plane += 2) {
        const int from = planes_[plane];
        const int to = planes_[plane + 1];
        for (int k = from; k < to; ++k) relax(forward ? k : from + to - 1 - k, b, x, scratch);
      }
    };
    (band_.size() > 20'000 ? crew : alone).share((planes + 1 - parity) / 2, work, 1);
  }
}

}  // namespace denkai::grid3d
