#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "core/linalg/buffer.h"
#include "core/linalg/dense.h"
#include "core/parallel.h"

namespace denkai::fem3d {

/// Four vectors are worked on at once, since memory and not arithmetic limits the kernels.
inline constexpr int lane_count = 4;
using Lanes [[gnu::vector_size(lane_count * sizeof(double))]] = double;
struct alignas(sizeof(Lanes)) Quad {
  Lanes lanes{};
};
using Block = std::vector<Quad>;

/// The unknowns that a thread takes at a time.
inline constexpr int stretch = 4096;

/// What cliques of one kind have in common.
struct Pattern {
  /// For each unknown, the corners that its entity has, a bit for each.
  std::vector<unsigned> corners;
  /// And its degree, which never falls from one to the next.
  std::vector<int> degrees;

  [[nodiscard]] int size() const { return static_cast<int>(corners.size()); }
};

/// A symmetric matrix, as a sum of dense ones. It is never assembled.
class System {
 public:
  explicit System(int size) : size_(size) {}

  /// With a matrix of zeros, once `allocate` is called. The pattern must outlive it, and `hubs` are
  /// the unknowns of its corners. Returns its number.
  int add_clique(std::span<const int> dofs, const Pattern& pattern, const std::array<int, 4>& hubs);
  void allocate(const Crew& crew);

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int cliques() const { return static_cast<int>(cliques_.size()); }
  [[nodiscard]] const Pattern& pattern(int clique) const { return *cliques_[clique].pattern; }
  [[nodiscard]] const std::array<int, 4>& hubs(int clique) const { return cliques_[clique].hubs; }
  [[nodiscard]] std::span<const int> dofs(int clique) const {
    return std::span(dofs_).subspan(cliques_[clique].first_dof, pattern(clique).size());
  }
  [[nodiscard]] linalg::MatrixRef matrix(int clique) {
    return {&values_[cliques_[clique].first_value], pattern(clique).size(), pattern(clique).size()};
  }
  [[nodiscard]] linalg::MatrixView view(int clique) const {
    return {&values_[cliques_[clique].first_value], pattern(clique).size(), pattern(clique).size()};
  }

  /// Sets y to A x.
  void multiply(const Block& x, Block& y, const Crew& crew) const;
  [[nodiscard]] linalg::Vector multiply(const linalg::Vector& x, const Crew& crew) const;

 private:
  struct Clique {
    std::size_t first_dof = 0;
    std::size_t first_value = 0;
    const Pattern* pattern = nullptr;
    std::array<int, 4> hubs{};
  };

  int size_;
  std::size_t entries_ = 0;
  std::vector<Clique> cliques_;
  std::vector<int> dofs_;
  linalg::Buffer<double> values_;
};

/// Sets `sum`, which has its size, to the sum of what `work(item, part)` puts in a part for each
/// item's unknowns. Threads do the work, but the order of the sum is fixed. The items' lists must
/// lie end to end.
void add_up(int items, const std::function<std::span<const int>(int)>& dofs_of,
            const std::function<void(int, Quad*)>& work, const Crew& crew, Block& sum);

}  // namespace denkai::fem3d
