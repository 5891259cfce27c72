#include "core/fem3d/system.h"

#include <algorithm>

#include "core/linalg/kernel.h"

namespace denkai::fem3d {
namespace {

/// The unknowns whose parts are worked out between two sums.
constexpr std::ptrdiff_t batch = 200'000;

DENKAI_KERNEL void multiply_clique(linalg::MatrixView matrix, const int* dofs, const Quad* x,
                                   Quad* y) {
  const int n = matrix.rows;
  int i = 0;
  for (; i + 5 <= n; i += 5) {
    const double* rows = &matrix(0, i);
    std::array<Quad, 5> sums{};
    for (int j = 0; j < n; ++j) {
      const Lanes own = x[dofs[j]].lanes;
#pragma GCC unroll 5
      for (int k = 0; k < 5; ++k) sums[k].lanes += rows[k * n + j] * own;
    }
    std::ranges::copy(sums, y + i);
  }
  for (; i < n; ++i) {
    Lanes sum{};
    for (int j = 0; j < n; ++j) sum += matrix(j, i) * x[dofs[j]].lanes;
    y[i].lanes = sum;
  }
}

/// Adds the parts whose unknowns lie in one of every few stretches.
DENKAI_KERNEL void add_every(int few, int own, std::span<const int> dofs, const Quad* parts,
                             Block& sum) {
  std::array<bool, 64> mine{};
  for (int k = 0; k < std::ssize(mine); ++k) mine[k] = k % few == own;
  for (std::size_t k = 0; k < dofs.size(); ++k) {
    if (mine[dofs[k] / stretch % mine.size()]) sum[dofs[k]].lanes += parts[k].lanes;
  }
}

}  // namespace

void add_up(int items, const std::function<std::span<const int>(int)>& dofs_of,
            const std::function<void(int, Quad*)>& work, const Crew& crew, Block& sum) {
  const int size = static_cast<int>(sum.size());
  crew.share(
      size, [&](int from, int to) { std::fill(sum.begin() + from, sum.begin() + to, Quad{}); },
      stretch);
  thread_local Block kept;
  Block& parts = kept;
  for (int first = 0, last = 0; first < items; first = last) {
    const int* start = dofs_of(first).data();
    std::ptrdiff_t length = 0;
    while (last < items && length < batch) length += std::ssize(dofs_of(last++));
    parts.resize(std::max(std::ssize(parts), length));
    const auto share = [&](int from, int to) {
      for (int item = first + from; item < first + to; ++item) {
        work(item, parts.data() + (dofs_of(item).data() - start));
      }
    };
    crew.share(last - first, share, 16);
    const int adders = length < batch / 4 ? 1 : std::min(crew.threads, 4);
    crew.each(adders, [&](int adder) {
      add_every(adders, adder, {start, static_cast<std::size_t>(length)}, parts.data(), sum);
    });
  }
}

int System::add_clique(std::span<const int> dofs, const Pattern& pattern,
                       const std::array<int, 4>& hubs) {
  cliques_.push_back({dofs_.size(), entries_, &pattern, hubs});
  dofs_.insert(dofs_.end(), dofs.begin(), dofs.end());
  entries_ += dofs.size() * dofs.size();
  return cliques() - 1;
}

void System::allocate(const Crew& crew) {
  values_ = linalg::allocate<double>(entries_);
  crew.share(cliques(), [&](int first, int last) {
    std::fill(matrix(first).data,
              values_.get() + (last < cliques() ? cliques_[last].first_value : entries_), 0);
  });
}

void System::multiply(const Block& x, Block& y, const Crew& crew) const {
  y.resize(size_);
  add_up(
      cliques(), [&](int clique) { return dofs(clique); },
      [&](int clique, Quad* part) {
        multiply_clique(view(clique), dofs(clique).data(), x.data(), part);
      },
      crew, y);
}

linalg::Vector System::multiply(const linalg::Vector& x, const Crew& crew) const {
  Block wide(size_);
  for (int k = 0; k < size_; ++k) wide[k].lanes[0] = x[k];
  Block image;
  multiply(wide, image, crew);
  linalg::Vector y(size_);
  for (int k = 0; k < size_; ++k) y[k] = image[k].lanes[0];
  return y;
}

}  // namespace denkai::fem3d
