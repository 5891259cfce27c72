#include "core/model3d/skin.h"

#include <algorithm>

namespace denkai::model3d {

bool Skin::add(Facet facet, std::vector<Source> sources, std::array<int, 2> owners, double area) {
  std::ranges::sort(sources);
  const bool turned_over = sources.front().reversed;
  if (turned_over) {
    for (Source& source : sources) source.reversed = !source.reversed;
    std::swap(owners[0], owners[1]);
    std::swap(facet.nodes[1], facet.nodes[2]);
    std::swap(facet.corners[1], facet.corners[2]);
  }
  const auto [entry, is_new] = numbers_.try_emplace({owners, sources}, panes_.size());
  if (is_new) panes_.push_back({std::move(sources), owners, 0, facet.center()});
  facet.pane = entry->second;
  panes_[facet.pane].area += area;
  facets_.push_back(facet);
  return turned_over;
}

}  // namespace denkai::model3d
