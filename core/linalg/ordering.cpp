#include "core/linalg/ordering.h"

#include <amd.h>
#include <metis.h>

#include <algorithm>
#include <array>
#include <bit>
#include <mutex>
#include <new>
#include <numeric>
#include <utility>

namespace denkai::linalg {
namespace {

/// For each list in `lists`' items, the lists that have it.
Lists transposed(const Lists& lists, int count) {
  Lists holders{std::vector<int>(count + 1), std::vector<int>(lists.items.size())};
  for (const int item : lists.items) ++holders.starts[item];
  std::partial_sum(holders.starts.begin(), holders.starts.end(), holders.starts.begin());
  for (int list = lists.size() - 1; list >= 0; --list) {
    for (const int item : lists[list]) holders.items[--holders.starts[item]] = list;
  }
  return holders;
}

/// For each block, the others that share a clique with it, ascending.
Lists neighbours_of(const std::vector<int>& widths, const Lists& cliques) {
  const int count = static_cast<int>(widths.size());
  const Lists memberships = transposed(cliques, count);
  Lists neighbours;
  neighbours.items.reserve(5 * cliques.items.size());
  std::vector<int> last_seen_by(count, -1);
  for (int block = 0; block < count; ++block) {
    last_seen_by[block] = block;
    for (const int c : widths[block] > 0 ? memberships[block] : std::span<const int>{}) {
      for (const int other : cliques[c]) {
        if (widths[other] > 0 && std::exchange(last_seen_by[other], block) != block)
          neighbours.items.push_back(other);
      }
    }
    neighbours.starts.push_back(static_cast<int>(neighbours.items.size()));
  }
  return transposed(neighbours, count);  // the same lists, sorted
}

std::vector<int> without_empty(std::vector<int> order, const std::vector<int>& widths) {
  std::erase_if(order, [&](int block) { return widths[block] == 0; });
  return order;
}

}  // namespace

std::vector<int> minimum_degree_order(const std::vector<int>& widths, const Lists& cliques) {
  const Lists neighbours = neighbours_of(widths, cliques);
  std::vector<int> order(widths.size());
  std::iota(order.begin(), order.end(), 0);
  if (!neighbours.items.empty() &&
      amd_order(neighbours.size(), neighbours.starts.data(), neighbours.items.data(), order.data(),
                nullptr, nullptr) < AMD_OK) {
    throw std::bad_alloc();
  }
  return without_empty(std::move(order), widths);
}

std::vector<int> dissected_order(const std::vector<int>& widths, const Lists& cliques) {
  Lists neighbours = neighbours_of(widths, cliques);
  int count = neighbours.size();
  std::vector<int> order(count);
  std::vector<int> inverse(count);
  static std::mutex random_numbers;  // METIS shares them
  const std::scoped_lock lock(random_numbers);
  if (METIS_NodeND(&count, neighbours.starts.data(), neighbours.items.data(), nullptr, nullptr,
                   order.data(), inverse.data()) != METIS_OK) {
    throw std::bad_alloc();
  }
  return without_empty(std::move(order), widths);
}

/// A block belongs to the first cut that parts two of its cliques, and comes after both halves.
std::vector<int> order_by_places(const std::vector<int>& widths, const Lists& cliques,
                                 std::span<const std::uint32_t> places) {
  std::vector<std::array<std::uint32_t, 2>> spans(widths.size(), {~0U, 0});
  for (int c = 0; c < cliques.size(); ++c) {
    for (const int block : cliques[c]) {
      spans[block] = {std::min(spans[block][0], places[c]), std::max(spans[block][1], places[c])};
    }
  }
  std::vector<std::pair<std::uint64_t, int>> keyed;
  keyed.reserve(widths.size());
  for (int block = 0; block < std::ssize(widths); ++block) {
    if (widths[block] == 0) continue;
    const auto [low, high] = spans[block];
    const std::uint64_t level = std::bit_width(low ^ high);
    const std::uint64_t last = low | ((std::uint64_t{1} << level) - 1);
    // Along the cut, so that a front's rows lie together in its parent's.
    const std::uint64_t along = level > 26 ? low >> 6U : low & ((1U << 26U) - 1);
    keyed.emplace_back(last << 32U | level << 26U | along, block);
  }
  std::ranges::sort(keyed);
  std::vector<int> order(keyed.size());
  std::ranges::transform(keyed, order.begin(), [](const auto& entry) { return entry.second; });
  return order;
}

}  // namespace denkai::linalg
