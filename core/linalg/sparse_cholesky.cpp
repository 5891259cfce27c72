#include "core/linalg/sparse_cholesky.h"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "core/heap.h"
#include "core/linalg/dense_front.h"
#include "core/linalg/kernel.h"
#include "core/linalg/triangular.h"

namespace denkai::linalg {
namespace {

/// A front's Schur complement: its lower triangle, column after column.
using Update = Buffer<double>;

template <class Number>
Buffer<Number> allocate(std::size_t count) {
  Buffer<Number> buffer(new Number[count]);
  prefer_huge_pages(buffer.get(), count * sizeof(Number));
  return buffer;
}

/// Multiplications. Less work is not shared among threads.
constexpr double least_shared_cost = 1e7;
/// Multiplications for each entry, above which a better order is sought.
constexpr double dense_factor = 500;

/// Whole subtrees that threads can take, and then the fronts above them all.
std::vector<std::vector<int>> divide(const Fronts& fronts, int threads) {
  std::vector<double> below = fronts.costs;
  double total = 0;
  for (int f = 0; f < fronts.size(); ++f) {
    // Moving an entry of an update costs as much as some ten multiplications.
    total += below[f] += 10.0 * static_cast<double>(fronts.rows[f].size() * fronts.rows[f].size());
    for (const int child : fronts.children[f]) below[f] += below[child];
  }
  const double most = threads > 1 && total > least_shared_cost ? total / (32 * threads) : 0;
  std::vector<int> owners(fronts.size(), -1);
  int count = 0;
  for (int f = fronts.size() - 1; f >= 0; --f) {
    if (owners[f] < 0 && below[f] < most) owners[f] = count++;
    for (const int child : fronts.children[f]) owners[child] = owners[f];
  }
  std::vector<std::vector<int>> shares(count + 1);
  for (int f = 0; f < fronts.size(); ++f) shares[owners[f] < 0 ? count : owners[f]].push_back(f);
  return shares;
}

template <class Number>
[[gnu::always_inline]] inline void substitute_with(const Fronts& fronts, const Number* factor,
                                                   Vector& x) {
  Vector spare;
  for (int f = 0; f < fronts.size(); ++f) {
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
    for (std::size_t i = 0; i < rows.size(); ++i) x[rows[i]] -= spare[i];
  }
  for (int f = fronts.size() - 1; f >= 0; --f) {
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

DENKAI_KERNEL void substitute(const Fronts& fronts, const double* factor, Vector& x) {
  substitute_with(fronts, factor, x);
}

DENKAI_KERNEL void substitute(const Fronts& fronts, const float* factor, Vector& x) {
  substitute_with(fronts, factor, x);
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
    placed_.clear();
    int own = 0;
    for (const int block : whole_.cliques_[clique]) {
      const int width = whole_.block_starts_[block + 1] - whole_.block_starts_[block];
      const int column = fronts_.first_columns[block];
      if (column >= 0) placed_.push_back({positions_[column], own, width});
      own += width;
    }
    const MatrixView matrix = matrices_(clique, spare_);
    for (const Block& across : placed_) {
      for (const Block& down : placed_) {
        if (down.position >= across.position) add_block(matrix, down, across);
      }
    }
  }

  struct Block {
    /// In the front, and in its clique's matrix.
    int position;
    int own;
    int width;
  };

  void add_block(MatrixView matrix, const Block& down, const Block& across) {
    for (int j = 0; j < across.width; ++j) {
      double* const target = front_.column(across.position + j) + down.position;
      const double* const source = &matrix(down.own, across.own + j);
      for (int i = 0; i < down.width; ++i) target[i] += source[i];
      if (down.position == across.position) target[j] += shift_ * source[j];
    }
  }

  void add_update(int child) {
    const std::span<const int> rows = fronts_.rows[child];
    places_.resize(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) places_[i] = positions_[rows[i]];
    const Update update = std::move(updates_[child]);
    const double* entry = update.get();
    for (std::size_t j = 0; j < rows.size(); ++j) {
      double* const target = front_.column(places_[j]);
      for (std::size_t i = j; i < rows.size(); ++i) target[places_[i]] += *entry++;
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
  std::vector<Block> placed_;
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
  if (places.empty() && cost > dense_factor * static_cast<double>(fronts_.offsets.back())) {
    fronts_ = find_fronts(widths, cliques_, dissected_order(widths, cliques_));
  }
  if (precision == Precision::single) {
    factor_ = allocate<float>(fronts_.offsets.back());
  } else {
    factor_ = allocate<double>(fronts_.offsets.back());
  }
}

bool SparseCholesky::factorize(const Matrices& matrices, double shift, const Crew& crew) {
  const std::vector<std::vector<int>> shares = divide(fronts_, crew.threads);
  std::vector<Update> updates(fronts_.size());
  std::atomic<bool> definite = true;
  const auto eliminate = [&](const std::vector<int>& fronts, const Crew& helpers) {
    Worker worker(*this, matrices, shift, updates);
    for (const int f : fronts) {
      helpers.check();
      if (definite && !worker.eliminate(f, helpers)) definite = false;
    }
  };
  crew.share(
      static_cast<int>(shares.size()) - 1,
      [&](int first, int last) {
        for (int s = first; s < last; ++s) eliminate(shares[s], {1, crew.stop});
      },
      1);
  eliminate(shares.back(), crew);
  return definite;
}

Vector SparseCholesky::solve(const Vector& load) const {
  const auto for_each_unknown = [&](const auto& visit) {
    for (std::size_t block = 0; block + 1 < block_starts_.size(); ++block) {
      int column = fronts_.first_columns[block];
      for (int i = block_starts_[block]; column >= 0 && i < block_starts_[block + 1]; ++i)
        visit(i, column++);
    }
  };
  Vector ordered(fronts_.columns.back());
  for_each_unknown([&](int unknown, int column) { ordered[column] = load[unknown]; });
  std::visit([&](const auto& factor) { substitute(fronts_, factor.get(), ordered); }, factor_);
  Vector x(block_starts_.back());
  for_each_unknown([&](int unknown, int column) { x[unknown] = ordered[column]; });
  return x;
}

}  // namespace denkai::linalg
