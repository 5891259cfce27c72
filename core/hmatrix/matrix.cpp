#include "core/hmatrix/matrix.h"

#include <algorithm>
#include <limits>
#include <map>

#include "core/linalg/flat_kernel.h"

namespace denkai::hmatrix {
namespace {

constexpr int leaf_size = 48;
/// The smaller box of a block of low rank is at most this many gaps across: in a plane, and in
/// space, where a cluster has many more neighbours.
constexpr double widest_in_plane = 2;
constexpr double widest_in_space = 4;
/// A block that this many crosses would fill is kept whole.
constexpr double least_rank = 18;
/// Products are summed in strands, whose number depends on the matrix alone.
constexpr double bytes_per_strand = 1e6;
constexpr double most_strands = 32;
constexpr int least_shared_slots = 600;

/// y += column (row . x), for crosses that are `stride` apart.
template <class Number>
[[gnu::always_inline]] inline void add_crosses(const Number* row, const Number* column,
                                               std::span<const double> factors,
                                               std::span<const double> x, std::span<double> y) {
  const std::size_t stride = x.size() + y.size();
  for (std::size_t k = 0; k < factors.size(); k += 2) {
    // An odd last one is taken twice, and counts once.
    const std::size_t next = std::min(k + 1, factors.size() - 1);
    const Number* first = row + k * stride;
    const Number* second = row + next * stride;
    double a = 0;
    double b = 0;
#pragma omp simd reduction(+ : a, b)
    for (std::size_t j = 0; j < x.size(); ++j) {
      a += first[j] * x[j];
      b += second[j] * x[j];
    }
    a *= factors[k];
    b *= next > k ? factors[next] : 0;
    first = column + k * stride;
    second = column + next * stride;
#pragma omp simd
    for (std::size_t i = 0; i < y.size(); ++i) y[i] += a * first[i] + b * second[i];
  }
}

template <class Number>
DENKAI_FLAT_KERNEL void add_stack(const std::vector<Number>& values, const Vector& factors,
                                  bool transposed, std::span<const double> x, std::span<double> y) {
  if (factors.empty()) return;
  add_crosses(values.data() + (transposed ? 0 : y.size()),
              values.data() + (transposed ? x.size() : 0), factors, x, y);
}

/// Returns the factor that it took out, so that no number leaves a float's range.
template <class Number>
double append(const Vector& line, std::vector<Number>& values) {
  const double length = linalg::norm(line);
  const double inverse = length > 0 ? 1 / length : 0;
  for (const double entry : line) values.push_back(static_cast<Number>(entry * inverse));
  return length;
}

}  // namespace

struct Matrix::Plan {
  bool whole = false;
  /// By column bunch.
  std::map<int, std::vector<int>> near;
  /// Nodes of rows and of columns.
  std::vector<std::pair<int, int>> far;
};

Matrix::Matrix(std::span<const Bunch> rows, std::span<const Bunch> columns, const Entries& entries,
               double accuracy, Crew crew)
    : rows_(rows, leaf_size), columns_(columns, leaf_size), crew_(std::move(crew)) {
  Plan plan{accuracy == 0};
  for (std::size_t g = 0; g < std::min(rows_.roots().size(), columns_.roots().size()); ++g) {
    if (rows_.roots()[g] >= 0 && columns_.roots()[g] >= 0) {
      partition(rows_.roots()[g], columns_.roots()[g], plan);
    }
  }
  std::vector<std::pair<int, std::vector<int>>> near(plan.near.begin(), plan.near.end());
  std::ranges::sort(near, {}, [&](const auto& own) { return columns_.first_place(own.first); });
  std::ranges::sort(plan.far);
  near_.resize(near.size());
  far_.resize(plan.far.size());
  const auto make = [&](int k, int /*last*/) {
    if (k < std::ssize(near)) {
      near_[k] = make_near(std::move(near[k].second), near[k].first, entries);
    } else {
      const auto [row, column] = plan.far[k - near.size()];
      far_[k - near.size()] = make_far(row, column, entries, accuracy);
    }
  };
  crew_.share(static_cast<int>(near_.size() + far_.size()), make, 1);
  for (const Near& own : near_) bytes_ += 8.0 * own.values.view().rows * own.columns.size;
  for (const Far& own : far_) {
    bytes_ += static_cast<double>(8 * own.large.values.size() + 4 * own.small.values.size());
  }
}

void Matrix::partition(int row, int column, Plan& plan) const {
  const Clusters::Node& r = rows_.nodes()[row];
  const Clusters::Node& c = columns_.nodes()[column];
  const bool flat = r.box.low.z == c.box.high.z && c.box.low.z == r.box.high.z;
  const double widest = flat ? widest_in_plane : widest_in_space;
  const bool apart =
      std::min(r.box.diagonal(), c.box.diagonal()) < widest * gap_between(r.box, c.box);
  const bool small = 1.0 * r.size() * c.size() <= least_rank * (r.size() + c.size());
  if (apart && !small && !plan.whole) {
    plan.far.emplace_back(row, column);
  } else if (apart || plan.whole || (r.child < 0 && c.child < 0)) {
    for (const int bunch : columns_.bunches(c)) {
      std::ranges::copy(rows_.bunches(r), std::back_inserter(plan.near[bunch]));
    }
  } else if (c.child < 0 || (r.child >= 0 && r.box.diagonal() > c.box.diagonal())) {
    for (const int half : {0, 1}) partition(r.child + half, column, plan);
  } else {
    for (const int half : {0, 1}) partition(row, c.child + half, plan);
  }
}

Matrix::Near Matrix::make_near(std::vector<int> rows, int column, const Entries& entries) const {
  std::ranges::sort(rows, {}, [&](int bunch) { return rows_.first_place(bunch); });
  Near near{.columns{columns_.first_place(column), columns_.width(column)}, .bunch = column};
  int count = 0;
  for (const int bunch : rows) {
    const int first = rows_.first_place(bunch);
    if (near.rows.empty() || near.rows.back().first + near.rows.back().size != first) {
      near.rows.push_back({first, 0});
    }
    near.rows.back().size += rows_.width(bunch);
    count += rows_.width(bunch);
  }
  near.values.reset(count, near.columns.size);
  entries.fill(rows, column, near.values.ref());
  return near;
}

Matrix::Far Matrix::make_far(int row, int column, const Entries& entries, double accuracy) const {
  const Clusters::Node& r = rows_.nodes()[row];
  const Clusters::Node& c = columns_.nodes()[column];
  Far far{{r.first, r.size()}, {c.first, c.size()}};
  const std::vector<Cross> crosses =
      entries.compress(rows_.bunches(r), columns_.bunches(c), accuracy);
  const auto is_small = [&](const Cross& cross) {
    return cross.share * std::numeric_limits<float>::epsilon() < accuracy;
  };
  const auto store = [&](auto& stack, bool small) {
    stack.values.reserve(std::ranges::count(crosses, small, is_small) * (r.size() + c.size()));
    for (const Cross& cross : crosses) {
      if (is_small(cross) != small) continue;
      stack.factors.push_back(append(cross.column, stack.values));
      stack.factors.back() *= append(cross.row, stack.values);
    }
  };
  store(far.large, false);
  store(far.small, true);
  return far;
}

void Matrix::add_product(const Near& near, const Vector& x, bool transposed, Vector& y) {
  Vector packed;
  packed.reserve(near.values.view().rows);
  if (transposed) {
    for (const auto [first, size] : near.rows) {
      packed.insert(packed.end(), x.begin() + first, x.begin() + first + size);
    }
    linalg::add_scaled(1, linalg::transposed_product(near.values.view(), packed),
                       std::span(y).subspan(near.columns.first));
    return;
  }
  packed.resize(near.values.view().rows);
  linalg::add_product(near.values.view(), std::span(x).subspan(near.columns.first), packed);
  for (int done = 0; const auto [first, size] : near.rows) {
    linalg::add_scaled(1, std::span(packed).subspan(done, size), std::span(y).subspan(first));
    done += size;
  }
}

Vector Matrix::multiply(std::span<const double> x, bool transposed) const {
  const Clusters& from = transposed ? rows_ : columns_;
  const Clusters& to = transposed ? columns_ : rows_;
  Vector sorted(from.size());
  for (int i = 0; i < from.size(); ++i) sorted[from.place(i)] = x[i];

  const auto strands = static_cast<int>(std::clamp(bytes_ / bytes_per_strand, 1.0, most_strands));
  std::vector<Vector> sums(strands);
  const auto work = [&](int strand, int /*last*/) {
    Vector& y = sums[strand];
    y.resize(to.size());
    const auto part = [&](const auto& all) {
      return std::span(all.begin() + all.size() * strand / strands,
                       all.begin() + all.size() * (strand + 1) / strands);
    };
    for (const Near& near : part(near_)) add_product(near, sorted, transposed, y);
    for (const Far& far : part(far_)) {
      const Stretch in = transposed ? far.rows : far.columns;
      const Stretch out = transposed ? far.columns : far.rows;
      const auto source = std::span(sorted).subspan(in.first, in.size);
      const auto target = std::span(y).subspan(out.first, out.size);
      add_stack(far.large.values, far.large.factors, transposed, source, target);
      add_stack(far.small.values, far.small.factors, transposed, source, target);
    }
  };
  crew_.share(strands, work, 1);
  for (int strand = 1; strand < strands; ++strand) linalg::add_scaled(1, sums[strand], sums[0]);
  Vector y(to.size());
  for (int i = 0; i < to.size(); ++i) y[i] = sums[0][to.place(i)];
  return y;
}

Vector Matrix::times(std::span<const double> x) const { return multiply(x, false); }

Vector Matrix::transposed_times(std::span<const double> x) const { return multiply(x, true); }

/// The crosses' products with each other are left out.
Vector Matrix::squares(std::span<const double> x) const {
  Vector sorted(columns());
  for (int j = 0; j < columns(); ++j) sorted[columns_.place(j)] = x[j] * x[j];
  Vector sums(rows());
  const auto add = [&](double factor, const auto* column, Stretch rows) {
    for (int i = 0; i < rows.size; ++i) sums[rows.first + i] += factor * column[i] * column[i];
  };
  for (const Near& near : near_) {
    const double* column = near.values.view().data;
    for (int j = 0; j < near.columns.size; ++j) {
      for (const Stretch stretch : near.rows) {
        add(sorted[near.columns.first + j], column, stretch);
        column += stretch.size;
      }
    }
  }
  for (const Far& far : far_) {
    const auto take = [&](const auto& stack) {
      const auto* cross = stack.values.data();
      for (const double factor : stack.factors) {
        const auto* row = cross + far.rows.size;
        const double* own = &sorted[far.columns.first];
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int j = 0; j < far.columns.size; ++j) sum += own[j] * row[j] * row[j];
        add(factor * factor * sum, cross, far.rows);
        cross = row + far.columns.size;
      }
    };
    take(far.large);
    take(far.small);
  }
  Vector y(rows());
  for (int i = 0; i < rows(); ++i) y[i] = sums[rows_.place(i)];
  return y;
}

void Matrix::replace_row(int row, std::span<const double> values) {
  for (Near& near : near_) {
    const int i = rows_.place(row) - near.rows.front().first;
    if (i < 0 || i >= near.rows.front().size) continue;
    for (int j = 0; j < near.columns.size; ++j) {
      near.values(i, j) = values[columns_.first_index(near.bunch) + j];
    }
  }
}

/// The picks are in the trees' order.
class Matrix::Projection {
 public:
  Projection(std::vector<Pick> rows, std::vector<Pick> columns, linalg::MatrixRef sum)
      : rows_(std::move(rows)),
        columns_(std::move(columns)),
        sum_(sum),
        numbers_(std::max(sum.rows, sum.columns), -1) {}

  void add(const Near& near) const {
    const std::span<const Pick> columns = within(columns_, near.columns);
    if (columns.empty()) return;
    for (int done = 0; const Stretch stretch : near.rows) {
      const std::span<const Pick> rows = within(rows_, stretch);
      for (const Pick& c : rows.empty() ? rows : columns) {
        const std::span<const double> values =
            near.values.view().column(c.index - near.columns.first).subspan(done);
        for (const Pick& r : rows) {
          sum_(r.slot, c.slot) += r.weight * c.weight * values[r.index - stretch.first];
        }
      }
      done += stretch.size;
    }
  }

  void add(std::span<const Far> blocks) {
    Stretch last;
    std::span<const Pick> rows;
    for (const Far& far : blocks) {
      if (far.rows.first != last.first || far.rows.size != last.size) {
        rows = within(rows_, last = far.rows);
      }
      if (rows.empty()) continue;
      const std::span<const Pick> columns = within(columns_, far.columns);
      if (!columns.empty()) add(far, rows, columns);
    }
  }

 private:
  /// A column for each cross, and a row for each of some slots.
  struct Factor {
    std::vector<int> slots;
    linalg::Matrix values;
  };

  static std::span<const Pick> within(const std::vector<Pick>& picks, Stretch stretch) {
    const auto first = std::ranges::lower_bound(picks, stretch.first, {}, &Pick::index);
    if (first == picks.end() || first->index >= stretch.first + stretch.size) return {};
    return {first, std::ranges::lower_bound(first, picks.end(), stretch.first + stretch.size, {},
                                            &Pick::index)};
  }

  Factor factor_of(const Far& far, std::span<const Pick> picks, bool of_rows) {
    Factor factor;
    for (const Pick& pick : picks) {
      if (numbers_[pick.slot] >= 0) continue;
      numbers_[pick.slot] = static_cast<int>(factor.slots.size());
      factor.slots.push_back(pick.slot);
    }
    factor.values.reset(static_cast<int>(factor.slots.size()),
                        static_cast<int>(far.large.factors.size() + far.small.factors.size()));
    int done = 0;
    const auto take = [&](const auto& stack) {
      std::ptrdiff_t start = of_rows ? -far.rows.first : far.rows.size - far.columns.first;
      for (const double own : stack.factors) {
        for (const Pick& pick : picks) {
          factor.values(numbers_[pick.slot], done) +=
              (of_rows ? own : 1) * pick.weight * stack.values[start + pick.index];
        }
        start += far.rows.size + far.columns.size;
        ++done;
      }
    };
    take(far.large);
    take(far.small);
    for (const int slot : factor.slots) numbers_[slot] = -1;
    return factor;
  }

  void add(const Far& far, std::span<const Pick> rows, std::span<const Pick> columns) {
    const Factor left = factor_of(far, rows, true);
    const Factor right = factor_of(far, columns, false);
    Vector amounts(right.values.view().columns);
    Vector column;
    for (int j = 0; j < std::ssize(right.slots); ++j) {
      for (int k = 0; k < std::ssize(amounts); ++k) amounts[k] = right.values(j, k);
      column.assign(left.slots.size(), 0);
      linalg::add_product(left.values.view(), amounts, column);
      for (std::size_t i = 0; i < column.size(); ++i) {
        sum_(left.slots[i], right.slots[j]) += column[i];
      }
    }
  }

  std::vector<Pick> rows_;
  std::vector<Pick> columns_;
  linalg::MatrixRef sum_;
  /// For each slot, its row in the factor that is being made, or -1.
  std::vector<int> numbers_;
};

void Matrix::project(std::vector<Pick> rows, std::vector<Pick> columns,
                     linalg::MatrixRef sum) const {
  for (Pick& pick : rows) pick.index = rows_.place(pick.index);
  for (Pick& pick : columns) pick.index = columns_.place(pick.index);
  std::ranges::stable_sort(rows, {}, &Pick::index);
  std::ranges::stable_sort(columns, {}, &Pick::index);
  // Each part has columns of the sum to itself.
  const int parts = sum.columns < least_shared_slots || crew_.threads == 1 ? 1 : 2 * crew_.threads;
  crew_.each(parts, [&](int part) {
    std::vector<Pick> own = columns;
    std::erase_if(own, [&](const Pick& pick) { return pick.slot * parts / sum.columns != part; });
    Projection projection(rows, std::move(own), sum);
    for (const Near& near : near_) projection.add(near);
    projection.add(far_);
  });
}

}  // namespace denkai::hmatrix
