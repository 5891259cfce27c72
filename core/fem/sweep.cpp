#include "core/fem/sweep.h"

#include <algorithm>
#include <numeric>

#include "core/fem/space.h"

namespace denkai::fem {
namespace {

using geometry::Vec2;

constexpr int patches = 16;
/// Fewer unknowns do not repay starting threads.
constexpr int least_shared = 50'000;

/// Gives the cells to `count` patches from `first` on, by halving along the longer side.
void divide(std::span<std::pair<Vec2, int>> cells, int first, int count, std::vector<int>& owners) {
  if (count == 1 || cells.size() < 2) {
    for (const auto& [center, cell] : cells) owners[cell] = first;
    return;
  }
  geometry::Box box;
  for (const auto& [center, cell] : cells) box.add(center);
  const bool wide = box.high.x - box.low.x > box.high.y - box.low.y;
  const std::size_t half = cells.size() / 2;
  std::ranges::nth_element(cells, cells.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [&](const auto& cell) { return wide ? cell.first.x : cell.first.y; });
  divide(cells.first(half), first, count / 2, owners);
  divide(cells.subspan(half), first + count / 2, count / 2, owners);
}

}  // namespace

Sweep::Sweep(const Space& space) {
  const mesh::Mesh& mesh = space.mesh();
  if (space.size() < least_shared) {
    std::vector<int>& all = lists_.emplace_back(mesh.size());
    std::iota(all.begin(), all.end(), 0);
    return;
  }
  std::vector<std::pair<Vec2, int>> cells;
  for (const mesh::Cell& cell : mesh.cells())
    cells.emplace_back(cell.corner(0) + cell.corner(1) + cell.corner(2), cells.size());
  std::vector<int> of_cell(cells.size());
  divide(cells, 0, patches, of_cell);

  // A block belongs to the first patch that has it.
  std::vector<std::uint8_t> owners(space.block_starts().size(), patches);
  lists_.resize(patches + 1);
  for (int t = 0; t < mesh.size(); ++t) {
    const int patch = of_cell[mesh[t].cell];
    bool own = true;
    const auto claim = [&](int block) {
      if (owners[block] == patches) owners[block] = patch;
      own = own && owners[block] == patch;
    };
    std::ranges::for_each(space.blocks(t), claim);
    if (const int drive = space.device().regions[mesh[t].region].solid; drive >= 0) claim(drive);
    lists_[own ? patch : patches].push_back(t);
  }
}

void Sweep::operator()(const Crew& crew,
                       const std::function<void(std::span<const int>)>& visit) const {
  crew.each(static_cast<int>(lists_.size()) - 1, [&](int patch) { visit(lists_[patch]); });
  visit(lists_.back());
}

}  // namespace denkai::fem
