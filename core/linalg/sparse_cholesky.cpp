#include "core/linalg/sparse_cholesky.h"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <utility>

#include "core/linalg/dense_front.h"
#include "core/linalg/kernel.h"
#include "core/linalg/triangular.h"

namespace denkai::linalg {
namespace {

/// A front's Schur complement: its lower triangle, column after column.
using Update = Buffer<double>;

/// Less work is not shared among threads: in multiplications, and in entries of the factor.
constexpr double least_shared_cost = 1e7;
constexpr std::size_t least_shared_entries = 1'000'000;
/// Multiplications for each block, above which a better order repays the search.
constexpr double dear_block = 2e5;

/// Rows that lie together both in a front and in a matrix that is added to it.
struct Run {
  int position;
  int own;
  int length;
};

/// Shorter runs do not repay a vector's loop.
constexpr std::size_t long_run = 8;

/// For runs of one row. A branch on their order would be mispredicted half of the time.
void add_singles(MatrixView matrix, std::span<const Run> runs, DenseFront& front) {
  for (std::size_t j = 0; j < runs.size(); ++j) {
    const double* const source = &matrix(0, runs[j].own);
    front.column(runs[j].position)[runs[j].position] += source[runs[j].own];
    for (const Run& down : runs.subspan(j + 1)) {
      const auto [column, row] = std::minmax({runs[j].position, down.position});
      front.column(column)[row] += (column == row ? 2 : 1) * source[down.own];
    }
  }
}

DENKAI_KERNEL void add_blocks(MatrixView matrix, std::span<const Run> runs, DenseFront& front) {
  for (const Run& across : runs) {
    for (const Run& down : runs) {
      for (int j = 0; down.position >= across.position && j < across.length; ++j) {
        double* const target = front.column(across.position + j) + down.position;
        const double* const source = &matrix(down.own, across.own + j);
#pragma omp simd
        for (int i = 0; i < down.length; ++i) target[i] += source[i];
      }
    }
  }
}

/// Of an update's entries.
DENKAI_KERNEL void add_by_runs(const double* entry, std::span<const Run> runs, DenseFront& front) {
  for (; !runs.empty(); runs = runs.subspan(1)) {
    for (int j = 0; j < runs[0].length; ++j) {
      double* const column = front.column(runs[0].position + j);
      for (int first = j; const Run& down : runs) {
        const int length = down.length - first;
        double* const target = column + down.position + std::exchange(first, 0);
#pragma omp simd
        for (int i = 0; i < length; ++i) target[i] += entry[i];
        entry += length;
      }
    }
  }
}

void add_by_places(const double* entry, std::span<const int> places, DenseFront& front) {
  for (std::size_t j = 0; j < places.size(); ++j) {
    double* const target = front.column(places[j]);
    for (const int place : places.subspan(j)) target[place] += *entry++;
  }
}

/// Rows from `limit` on lie above the fronts at hand, and are kept in `above` in place of x.
template <class Number>
[[gnu::always_inline]] inline void substitute_forward(const Fronts& fronts,
                                                      std::span<const int> some,
                                                      const Number* factor, Vector& x, int limit,
                                                      double* above) {
  Vector spare;
  for (const int f : some) {
    const std::span<double> own = std::span(x).subspan(fronts.columns[f], fronts.width(f));
    if (std::ranges::all_of(own, [](double entry) { return entry == 0; })) continue;
    const std::span<const int> rows = fronts.rows[f];
    const Number* entries = factor + fronts.offsets[f];
    for (std::size_t j = 0; j < own.size(); entries += own.size() - j++) {
      const double value = own[j] *= entries[0];
      for (std::size_t i = 1; i < own.size() - j; ++i) own[j + i] -= value * entries[i];
    }
    spare.assign(rows.size(), 0);
    add_columns<Number>({entries, static_cast<int>(rows.size()), fronts.width(f)}, own, spare);
    std::size_t i = rows.size();
    for (; i > 0 && rows[i - 1] >= limit; --i) above[rows[i - 1]] -= spare[i - 1];
    while (i-- > 0) x[rows[i]] -= spare[i];
  }
}

template <class Number>
[[gnu::always_inline]] inline void substitute_back(const Fronts& fronts, std::span<const int> some,
                                                   const Number* factor, Vector& x) {
  Vector spare;
  for (std::size_t k = some.size(); k-- > 0;) {
    const int f = some[k];
    if (k > 0) {
      const std::size_t* ahead = &fronts.offsets[some[k - 1]];
      prefetch(factor + ahead[0], ahead[1] - ahead[0]);
    }
    const std::span<double> own = std::span(x).subspan(fronts.columns[f], fronts.width(f));
    const std::span<const int> rows = fronts.rows[f];
    const Number* entries = factor + fronts.offsets[f] + own.size() * (own.size() + 1) / 2;
    spare.resize(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) spare[i] = x[rows[i]];
    subtract_dots<Number>({entries, static_cast<int>(rows.size()), fronts.width(f)}, 0, spare, own);
    for (std::size_t length = 1; length <= own.size(); ++length) {
      entries -= length;
      const std::span<double> rest = own.last(length);
      rest[0] = entries[0] * (rest[0] - fresh_dot(entries + 1, rest.subspan(1)));
    }
  }
}

using Factor = std::variant<Buffer<double>, Buffer<float>>;

DENKAI_KERNEL void go_forward(const Fronts& fronts, std::span<const int> some, const Factor& factor,
                              Vector& x, int limit, double* above) {
  if (factor.index() == 0) {
    substitute_forward(fronts, some, std::get<0>(factor).get(), x, limit, above);
  } else {
    substitute_forward(fronts, some, std::get<1>(factor).get(), x, limit, above);
  }
}

DENKAI_KERNEL void go_back(const Fronts& fronts, std::span<const int> some, const Factor& factor,
                           Vector& x) {
  if (factor.index() == 0) {
    substitute_back(fronts, some, std::get<0>(factor).get(), x);
  } else {
    substitute_back(fronts, some, std::get<1>(factor).get(), x);
  }
}

}  // namespace

/// Eliminates fronts, one after another.
class SparseCholesky::Worker {
 public:
  Worker(SparseCholesky& whole, const Matrices& matrices, double shift,
         std::vector<Update>& updates)
      : whole_(whole),
        fronts_(whole.fronts_),
        matrices_(matrices),
        shift_(shift),
        updates_(updates),
        positions_(new int[fronts_.columns.back()]) {}

  bool eliminate(int f, const Crew& crew) {
    const int width = fronts_.width(f);
    const std::span<const int> rows = fronts_.rows[f];
    const int size = width + static_cast<int>(rows.size());
    std::iota(&positions_[fronts_.columns[f]], &positions_[fronts_.columns[f]] + width, 0);
    for (int i = width; i < size; ++i) positions_[rows[i - width]] = i;
    front_.reset(size);
    for (const int clique : fronts_.cliques[f]) add_clique(clique);
    for (const int child : fronts_.children[f]) add_update(child);
    if (!front_.eliminate(width, crew)) return false;

    const auto keep = [&](auto* entry) {
      for (int j = 0; j < width; ++j)
        entry = std::copy(front_.column(j) + j, front_.column(j) + width, entry);
      for (int j = 0; j < width; ++j)
        entry = std::copy(front_.column(j) + width, front_.column(j) + size, entry);
    };
    std::visit([&](auto& factor) { keep(factor.get() + fronts_.offsets[f]); }, whole_.factor_);
    updates_[f] = allocate<double>(rows.size() * (rows.size() + 1) / 2);
    double* entry = updates_[f].get();
    for (int j = width; j < size; ++j)
      entry = std::copy(front_.column(j) + j, front_.column(j) + size, entry);
    return true;
  }

 private:
  void add_clique(int clique) {
    runs_.clear();
    int own = 0;
    for (const int block : whole_.cliques_[clique]) {
      const int width = whole_.block_starts_[block + 1] - whole_.block_starts_[block];
      const int column = fronts_.first_columns[block];
      if (column >= 0) runs_.push_back({positions_[column], own, width});
      own += width;
    }
    const MatrixView matrix = matrices_(clique, spare_);
    if (std::ranges::all_of(runs_, [](const Run& run) { return run.length == 1; })) {
      add_singles(matrix, runs_, front_);
    } else {
      add_blocks(matrix, runs_, front_);
    }
    if (shift_ == 0) return;
    for (const Run& run : runs_) {
      for (int j = 0; j < run.length; ++j)
        front_.column(run.position + j)[run.position + j] +=
            shift_ * matrix(run.own + j, run.own + j);
    }
  }

  void add_update(int child) {
    const std::span<const int> rows = fronts_.rows[child];
    places_.resize(rows.size());
    runs_.clear();
    for (int i = 0; i < std::ssize(rows); ++i) {
      places_[i] = positions_[rows[i]];
      if (i == 0 || places_[i] != places_[i - 1] + 1) runs_.push_back({places_[i], i, 0});
      ++runs_.back().length;
    }
    const Update update = std::move(updates_[child]);
    if (rows.size() >= long_run * runs_.size()) {
      add_by_runs(update.get(), runs_, front_);
    } else {
      add_by_places(update.get(), places_, front_);
    }
  }

  SparseCholesky& whole_;
  const Fronts& fronts_;
  const Matrices& matrices_;
  double shift_;
  std::vector<Update>& updates_;
  /// Of each row in the front at hand. Only those that are used are ever touched.
  Buffer<int> positions_;
  DenseFront front_;
  Matrix spare_;
  std::vector<Run> runs_;
  std::vector<int> places_;
};

SparseCholesky::SparseCholesky(std::vector<int> block_starts, const std::vector<bool>& held,
                               Lists cliques, std::span<const std::uint32_t> places,
                               Precision precision)
    : block_starts_(std::move(block_starts)), cliques_(std::move(cliques)) {
  std::vector<int> widths(held.size());
  for (std::size_t block = 0; block < held.size(); ++block) {
    widths[block] = held[block] ? 0 : block_starts_[block + 1] - block_starts_[block];
  }
  fronts_ = find_fronts(widths, cliques_,
                        places.empty() ? minimum_degree_order(widths, cliques_)
                                       : order_by_places(widths, cliques_, places));
  const double cost = std::accumulate(fronts_.costs.begin(), fronts_.costs.end(), 0.0);
  if (places.empty() && cost > dear_block * static_cast<double>(widths.size())) {
    fronts_ = find_fronts(widths, cliques_, dissected_order(widths, cliques_));
  }
  std::vector<double> entries(fronts_.size());
  for (int f = 0; f < fronts_.size(); ++f)
    entries[f] = static_cast<double>(fronts_.offsets[f + 1] - fronts_.offsets[f]);
  subtrees_ = divide(fronts_, std::move(entries),
                     fronts_.offsets.back() < least_shared_entries ? 0 : 1.0 / 8);
  if (precision == Precision::single) {
    factor_ = allocate<float>(fronts_.offsets.back());
  } else {
    factor_ = allocate<double>(fronts_.offsets.back());
  }
}

bool SparseCholesky::factorize(const Matrices& matrices, double shift, const Crew& crew) {
  std::vector<double> costs = fronts_.costs;
  for (int f = 0; f < fronts_.size(); ++f) {
    // Moving an entry of an update costs as much as some thirty multiplications.
    costs[f] += 30.0 * static_cast<double>(fronts_.rows[f].size() * fronts_.rows[f].size());
  }
  const bool shared =
      crew.threads > 1 && std::accumulate(costs.begin(), costs.end(), 0.0) > least_shared_cost;
  const Subtrees subtrees = divide(fronts_, std::move(costs), shared ? 0.5 / crew.threads : 0);
  std::vector<Update> updates(fronts_.size());
  std::atomic<bool> definite = true;
  const auto eliminate = [&](const std::vector<int>& fronts, const Crew& helpers) {
    Worker worker(*this, matrices, shift, updates);
    for (const int f : fronts) {
      helpers.check();
      if (definite && !worker.eliminate(f, helpers)) definite = false;
    }
  };
  crew.each(static_cast<int>(subtrees.shares.size()), [&](int s) {
    eliminate(subtrees.shares[s], {1, crew.stop});
  });
  eliminate(subtrees.top, crew);
  return definite;
}

template <class Visit>
void SparseCholesky::for_each_unknown(const Visit& visit) const {
  for (std::size_t block = 0; block + 1 < block_starts_.size(); ++block) {
    int column = fronts_.first_columns[block];
    for (int i = block_starts_[block]; column >= 0 && i < block_starts_[block + 1]; ++i)
      visit(i, column++);
  }
}

Vector SparseCholesky::forward(const Vector& load, const Crew& crew) const {
  const int size = fronts_.columns.back();
  Vector ordered(size);
  for_each_unknown([&](int unknown, int column) { ordered[column] = load[unknown]; });
  const auto& shares = subtrees_.shares;
  std::vector<Vector> passed(shares.size());
  crew.each(static_cast<int>(shares.size()), [&](int s) {
    const int root = shares[s].back();
    const Buffer<double> above(new double[size]);  // of which few pages are ever touched
    for (const int row : fronts_.rows[root]) above[row] = 0;
    go_forward(fronts_, shares[s], factor_, ordered, fronts_.columns[root + 1], above.get());
    for (const int row : fronts_.rows[root]) passed[s].push_back(above[row]);
  });
  for (std::size_t s = 0; s < shares.size(); ++s) {
    const std::span<const int> rows = fronts_.rows[shares[s].back()];
    for (std::size_t i = 0; i < rows.size(); ++i) ordered[rows[i]] += passed[s][i];
  }
  go_forward(fronts_, subtrees_.top, factor_, ordered, size, nullptr);
  return ordered;
}

double SparseCholesky::energy(const Vector& load, const Crew& crew) const {
  const Vector half = forward(load, crew);
  return dot(half, half);
}

Vector SparseCholesky::solve(const Vector& load, const Crew& crew) const {
  Vector ordered = forward(load, crew);
  go_back(fronts_, subtrees_.top, factor_, ordered);
  crew.each(static_cast<int>(subtrees_.shares.size()),
            [&](int s) { go_back(fronts_, subtrees_.shares[s], factor_, ordered); });
  Vector x(block_starts_.back());
  for_each_unknown([&](int unknown, int column) { x[unknown] = ordered[column]; });
  return x;
}

}  // namespace denkai::linalg
