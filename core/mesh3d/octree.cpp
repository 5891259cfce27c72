#include "core/mesh3d/octree.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <unordered_set>

namespace denkai::mesh3d {
namespace {

/// A cell is split if its side is over so many lengths. A spot within a cell then always splits it,
/// since lengths grow by less than that on the way to its centre.
constexpr double longest_side = 1.3;
static_assert(longest_side * Lengths::growth * 0.867 < 1);
constexpr int deepest = 44;
/// How many tetrahedra a cell comes to, within the domain; and at the least, on its surface.
constexpr double per_inner_cell = 12;
constexpr double per_cut_cell = 2;

/// In units of the deepest cells.
using Corner = std::array<std::int64_t, 3>;

struct CornerHash {
  std::size_t operator()(const Corner& corner) const {
    std::uint64_t hash = 0;
    for (const std::int64_t part : corner) {
      hash = (hash ^ static_cast<std::uint64_t>(part)) * 0x9e3779b97f4a7c15U;
      hash ^= hash >> 32U;
    }
    return hash * 0xbf58476d1ce4e5b9U >> 16U;
  }
};

Corner shifted(Corner corner, int octant, std::int64_t by) {
  for (int axis = 0; axis < 3; ++axis) corner[axis] += ((octant >> axis) & 1) * by;
  return corner;
}

class Octree {
 public:
  Octree(const Shell& shell, const Lengths& lengths, double most, std::stop_token stop)
      : assembly_(shell.assembly()),
        facets_(shell.tree()),
        lengths_(lengths),
        most_(most),
        stop_(std::move(stop)) {
    Box3 box;
    for (const Vec3 p : shell.points()) box.add(p);
    // Where nothing else is asked, cells are then as near to the longest length as can be.
    double side = 1.05 * lengths.longest();
    side = std::ldexp(side, static_cast<int>(std::ceil(std::log2(1.1 * box.diagonal() / side))));
    unit_ = std::ldexp(side, -deepest);
    low_ = box.center() - side / 2 * Vec3{1, 1, 1};
    cells_.push_back(make({}, 0, Place::cut));
    // Breadth first, so that a tree that would be too large is known for it early.
    for (int cell = 0; cell < std::ssize(cells_); ++cell) {
      if (is_too_large(cells_[cell])) split(cell);
    }
    for (int cell = 0; cell < std::ssize(cells_); ++cell) balance(cell);
  }

  [[nodiscard]] std::vector<Site> sites() const {
    std::vector<std::vector<Site>> levels(deepest);
    std::unordered_set<Corner, CornerHash> seen;
    std::vector<int> pending{0};
    while (!pending.empty()) {
      if (stop_.stop_requested()) throw Cancelled();
      const Cell& cell = cells_[pending.back()];
      pending.pop_back();
      if (cell.place == Place::outside) continue;
      const auto add = [&](const Corner& corner) {
        if (!seen.insert(corner).second) return;
        const Vec3 p = position(corner) + jitter(corner, side_of(cell));
        levels[cell.level].push_back({p, lengths_.at(p)});
      };
      for (int octant = 0; octant < 8; ++octant) add(shifted(cell.low, octant, span_of(cell)));
      add(shifted(cell.low, 7, span_of(cell) / 2));
      for (int k = 0; k < 8 && cell.children > 0; ++k) pending.push_back(cell.children + k);
    }
    std::vector<Site> all;
    for (const std::vector<Site>& level : levels) all.insert(all.end(), level.begin(), level.end());
    return all;
  }

 private:
  enum class Place { inside, cut, outside };
  struct Cell {
    Corner low{};
    int level = 0;
    Place place = Place::cut;
    /// The first of eight, or 0.
    int children = 0;
  };

  static std::int64_t span_of(const Cell& cell) {
    return std::int64_t{1} << (deepest - cell.level);
  }
  [[nodiscard]] double side_of(const Cell& cell) const {
    return unit_ * static_cast<double>(span_of(cell));
  }
  [[nodiscard]] Vec3 position(const Corner& corner) const {
    const auto [x, y, z] = corner;
    return low_ +
           unit_ * Vec3{static_cast<double>(x), static_cast<double>(y), static_cast<double>(z)};
  }
  [[nodiscard]] Vec3 center_of(const Cell& cell) const {
    return position(shifted(cell.low, 7, span_of(cell) / 2));
  }

  /// A lattice has many points on one sphere or plane, and this breaks the ties.
  [[nodiscard]] Vec3 jitter(const Corner& corner, double side) const {
    const std::size_t hash = CornerHash()(corner);
    const auto part = [&](unsigned k) {
      return static_cast<double>((hash >> 10 * k) % 1024) - 512;
    };
    return 1e-5 * std::min(side, lengths_.at(position(corner))) * Vec3{part(0), part(1), part(2)};
  }

  static double tetrahedra_in(const Cell& cell) {
    if (cell.place == Place::outside) return 0;
    return cell.place == Place::inside ? per_inner_cell : per_cut_cell;
  }

  Cell make(const Corner& low, int level, Place parents) {
    Cell cell{low, level, parents};
    const Box3 box{position(low), position(shifted(low, 7, span_of(cell)))};
    if (parents == Place::cut && !facets_.find(box, [](int /*facet*/) { return true; })) {
      // Off the centre, where a hidden surface may well lie.
      const Vec3 probe = box.center() + side_of(cell) * Vec3{0.131, 0.109, 0.083};
      cell.place = assembly_.fills(assembly_.owner_at(probe)) ? Place::inside : Place::outside;
    }
    tetrahedra_ += tetrahedra_in(cell);
    return cell;
  }

  [[nodiscard]] bool is_too_large(const Cell& cell) const {
    return cell.place != Place::outside && cell.level < deepest - 1 &&
           side_of(cell) > longest_side * lengths_.at(center_of(cell));
  }

  void split(int index) {
    if (stop_.stop_requested()) throw Cancelled();
    const Cell cell = cells_[index];
    cells_[index].children = static_cast<int>(cells_.size());
    tetrahedra_ -= tetrahedra_in(cell);
    for (int octant = 0; octant < 8; ++octant) {
      cells_.push_back(
          make(shifted(cell.low, octant, span_of(cell) / 2), cell.level + 1, cell.place));
    }
    if (tetrahedra_ > 2 * most_) refuse_size(most_);
  }

  /// Gives a split cell neighbours of its own size.
  void balance(int index) {
    const Cell cell = cells_[index];
    if (cell.children == 0) return;
    for (int k = 0; k < 6; ++k) {
      Corner beside = cell.low;
      beside[k / 2] += (k % 2 == 0 ? 1 : -1) * span_of(cell);
      if (beside[k / 2] < 0 || beside[k / 2] >= span_of(cells_[0])) continue;
      for (int at = 0; cells_[at].level < cell.level && cells_[at].place != Place::outside;) {
        if (cells_[at].children == 0) {
          split(at);
          balance(at);
        }
        const std::int64_t half = span_of(cells_[at]) / 2;
        at = cells_[at].children;
        for (int axis = 0; axis < 3; ++axis) at += (beside[axis] & half) != 0 ? 1 << axis : 0;
      }
    }
  }

  const model3d::Assembly& assembly_;
  Box3Tree facets_;
  const Lengths& lengths_;
  double most_;
  std::stop_token stop_;
  Vec3 low_;
  double unit_ = 0;
  std::vector<Cell> cells_;
  double tetrahedra_ = 0;
};

}  // namespace

std::vector<Site> octree_sites(const Shell& shell, const Lengths& lengths, double most_tetrahedra,
                               const std::stop_token& stop) {
  return Octree(shell, lengths, most_tetrahedra, stop).sites();
}

void refuse_size(double most_tetrahedra) {
  throw TooLarge(fmt::format("the mesh would have more than {:.0f} tetrahedra", most_tetrahedra));
}

}  // namespace denkai::mesh3d
