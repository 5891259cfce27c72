#include "core/mesh/places.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <span>

#include "core/constants.h"

namespace denkai::mesh {
namespace {

constexpr int fewest_triangles = 20'000;
/// Of the cuts that are tried, evenly round half a turn.
constexpr int directions = 6;

/// Halves the cells again and again, each time by the straight cut that parts the fewest.
class Bisector {
 public:
  /// `group` triangles in a row make a cell.
  Bisector(const Mesh& mesh, int group)
      : places_(mesh.cells().size()), neighbours_(places_.size(), {-1, -1, -1}) {
    for (const Cell& cell : mesh.cells())
      centers_.push_back(cell.corner(0) + cell.corner(1) + cell.corner(2));
    for (int t = 0; t < mesh.size(); ++t) {
      for (int side = 0; side < 3; ++side) {
        const int across = mesh[t].neighbours[side];
        if (across < 0 || across / group == t / group) continue;
        std::array<int, 3>& own = neighbours_[t / group];
        *std::find_if(own.begin(), own.end() - 1, [&](int known) {
          return known < 0 || known == across / group;
        }) = across / group;
      }
    }
  }

  /// With this many bits.
  std::vector<std::uint32_t> run(int bits) && {
    std::vector<int> cells(places_.size());
    std::iota(cells.begin(), cells.end(), 0);
    halve(cells, 0, 1U << (bits - 1));
    return std::move(places_);
  }

 private:
  /// Returns how many sides the cut runs along.
  int cut(std::span<int> cells, int direction, std::uint32_t place, std::uint32_t bit) {
    const Vec2 normal = geometry::direction(pi * direction / directions);
    const auto middle = cells.begin() + std::ssize(cells) / 2;
    std::ranges::nth_element(cells, middle, {},
                             [&](int cell) { return dot(centers_[cell], normal); });
    for (auto cell = cells.begin(); cell != cells.end(); ++cell)
      places_[*cell] = cell < middle ? place : place | bit;
    int parted = 0;
    for (const int cell : cells.first(cells.size() / 2)) {
      for (const int other : neighbours_[cell])
        parted += static_cast<int>(other >= 0 && places_[other] == (place | bit));
    }
    return parted;
  }

  void halve(std::span<int> cells, std::uint32_t place, std::uint32_t bit) {
    if (cells.size() < 2) return;
    std::array<int, directions> parted{};
    for (int direction = 0; direction < directions; ++direction)
      parted[direction] = cut(cells, direction, place, bit);
    cut(cells, static_cast<int>(std::ranges::min_element(parted) - parted.begin()), place, bit);
    halve(cells.first(cells.size() / 2), place, bit / 2);
    halve(cells.subspan(cells.size() / 2), place | bit, bit / 2);
  }

  std::vector<std::uint32_t> places_;
  std::vector<std::array<int, 3>> neighbours_;
  std::vector<Vec2> centers_;
};

}  // namespace

std::vector<std::uint32_t> places_in_even_mesh(const Mesh& mesh) {
  const auto cells = static_cast<unsigned>(mesh.cells().size());
  const unsigned group = mesh.size() / cells;
  if (mesh.size() < fewest_triangles || group < 4 || !std::has_single_bit(group)) return {};
  for (int t = 0; t < mesh.size(); ++t) {
    if (static_cast<unsigned>(mesh[t].cell) != t / group) return {};
  }
  // Within a cell, the numbers of the triangles are such places already.
  const std::vector<std::uint32_t> of_cells =
      Bisector(mesh, static_cast<int>(group)).run(static_cast<int>(std::bit_width(cells)));
  std::vector<std::uint32_t> places(mesh.size());
  for (int t = 0; t < mesh.size(); ++t) places[t] = of_cells[t / group] * group + t % group;
  return places;
}

}  // namespace denkai::mesh
