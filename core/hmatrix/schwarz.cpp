#include "core/hmatrix/schwarz.h"

#include <algorithm>
#include <map>

#include "core/errors.h"

namespace denkai::hmatrix {
namespace {

constexpr int most_lumps = 4000;
/// The unknowns of a neighbourhood: its own, and all.
constexpr int most_own = 192;
constexpr int most_in_all = 400;

/// Unknowns, gathered by a key.
struct Gathering {
  std::vector<Bunch> bunches;
  std::vector<std::vector<int>> members;

  template <class Key>
  Gathering(std::span<const Site> sites, const std::vector<int>& unknowns, const Key& key_of) {
    std::map<std::pair<int, int>, int> numbers;
    for (const int i : unknowns) {
      if (sites[i].panel < 0) continue;
      const std::pair<int, int> key = key_of(sites[i]);
      const auto [entry, is_new] = numbers.try_emplace(key, bunches.size());
      if (is_new) {
        bunches.push_back({.group = key.second});
        members.emplace_back();
      }
      bunches[entry->second].box.add(sites[i].point);
      ++bunches[entry->second].size;
      members[entry->second].push_back(i);
    }
  }

  /// The bunches in each leaf of a tree.
  [[nodiscard]] std::vector<std::vector<int>> leaves(int size) const {
    const Clusters clusters(bunches, size);
    std::vector<std::vector<int>> found;
    for (const Clusters::Node& node : clusters.nodes()) {
      const std::span<const int> own = clusters.bunches(node);
      if (node.child < 0) found.emplace_back(own.begin(), own.end());
    }
    return found;
  }
};

/// Adds the unknowns that lie nearest to some panels.
void add_overlap(const Gathering& panels, const std::vector<int>& own, std::span<const Site> sites,
                 std::vector<int>& unknowns) {
  const auto gap_to = [&](const Box3& box) {
    double least = geometry::Box::far;
    for (const int b : own) least = std::min(least, gap_between(box, panels.bunches[b].box));
    return least;
  };
  Box3 whole;
  for (const int b : own) whole.add(panels.bunches[b].box);
  std::vector<std::pair<double, int>> near;
  for (int b = 0; b < std::ssize(panels.bunches); ++b) {
    const Box3& box = panels.bunches[b].box;
    if (gap_between(box, whole) > whole.diagonal() / 2 || std::ranges::count(own, b) > 0) continue;
    for (const int i : panels.members[b]) {
      near.emplace_back(gap_to({sites[i].point, sites[i].point}), i);
    }
  }
  std::ranges::sort(near);
  // Unknowns at one point stay together.
  for (const auto& [gap, i] : near) {
    if (std::ssize(unknowns) >= most_in_all && sites[i].point != sites[unknowns.back()].point)
      break;
    unknowns.push_back(i);
  }
}

}  // namespace

Schwarz::Schwarz(const Operator& matrix, std::span<const Site> sites,
                 const std::vector<int>& unknowns, bool exact, Crew crew)
    : exact_(exact), crew_(std::move(crew)) {
  factorize_lumps(matrix, sites, unknowns);
  if (!exact) invert_neighbourhoods(matrix, sites, unknowns);
}

void Schwarz::factorize_lumps(const Operator& matrix, std::span<const Site> sites,
                              const std::vector<int>& unknowns) {
  for (const int i : unknowns) {
    if (!exact_ && sites[i].panel >= 0) continue;
    means_.push_back({i, lumps_});
    shapes_.push_back({i, lumps_++});
  }
  if (!exact_) {
    const Gathering sides(sites, unknowns,
                          [](const Site& site) { return std::pair(site.panel, site.kind); });
    std::vector<std::vector<int>> leaves = sides.leaves(0);
    for (int size = 32; std::ssize(leaves) > most_lumps && size < std::ssize(unknowns); size *= 2) {
      leaves = sides.leaves(size);
    }
    for (const std::vector<int>& leaf : leaves) {
      for (const int b : leaf) {
        for (const int i : sides.members[b]) {
          means_.push_back({i, lumps_, sites[i].weight});
          shapes_.push_back({i, lumps_, sites[i].shape});
        }
      }
      ++lumps_;
    }
  }
  crew_.check();
  coarse_.emplace(matrix.project(means_, shapes_, lumps_), crew_);
  if (coarse_->singular()) throw SolveError("the equations are singular to working precision");
}

void Schwarz::invert_neighbourhoods(const Operator& matrix, std::span<const Site> sites,
                                    const std::vector<int>& unknowns) {
  const Gathering panels(sites, unknowns,
                         [](const Site& site) { return std::pair(site.panel, 0); });
  const std::vector<std::vector<int>> leaves = panels.leaves(most_own);
  neighbourhoods_.resize(leaves.size());
  const auto invert = [&](int k, int /*last*/) {
    auto& [members, inverse] = neighbourhoods_[k];
    for (const int b : leaves[k]) std::ranges::copy(panels.members[b], std::back_inserter(members));
    const auto own = static_cast<int>(members.size());
    add_overlap(panels, leaves[k], sites, members);
    std::vector<Pick> picks;
    picks.reserve(members.size());
    for (const int i : members) picks.push_back({i, static_cast<int>(picks.size())});
    const linalg::DenseLu factors(matrix.project(picks, picks, static_cast<int>(picks.size())));
    if (!factors.singular()) inverse = factors.inverse_rows(own);
  };
  crew_.share(static_cast<int>(leaves.size()), invert, 1);
}

Vector Schwarz::apply(const Operator& matrix, Vector residual, bool transposed) const {
  Vector lumped(lumps_);
  for (const auto [i, slot, weight] : transposed ? shapes_ : means_) {
    lumped[slot] += weight * residual[i];
  }
  lumped =
      transposed ? coarse_->solve_transposed(std::move(lumped)) : coarse_->solve(std::move(lumped));
  Vector x(residual.size());
  for (const auto [i, slot, weight] : transposed ? means_ : shapes_) x[i] = weight * lumped[slot];
  if (exact_) return x;

  linalg::add_scaled(-1, transposed ? matrix.transposed_times(x) : matrix.times(x), residual);
  std::vector<Vector> steps(neighbourhoods_.size());
  const auto solve = [&](int first, int last) {
    for (int k = first; k < last; ++k) {
      const auto& [members, inverse] = neighbourhoods_[k];
      Vector own;
      own.reserve(members.size());
      for (const int i : members) own.push_back(residual[i]);
      steps[k].resize(inverse.view().rows);
      if (transposed) {
        linalg::add_product(inverse.view(), own, steps[k]);
      } else {
        steps[k] = linalg::transposed_product(inverse.view(), own);
      }
    }
  };
  crew_.share(static_cast<int>(steps.size()), solve, 2);
  for (std::size_t k = 0; k < steps.size(); ++k) {
    for (std::size_t i = 0; i < steps[k].size(); ++i) {
      x[neighbourhoods_[k].unknowns[i]] += steps[k][i];
    }
  }
  return x;
}

}  // namespace denkai::hmatrix
