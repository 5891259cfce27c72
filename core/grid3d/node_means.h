#pragma once

#include <unordered_map>

#include "core/grid/ladder.h"
#include "core/grid3d/cut_grid.h"

namespace denkai::grid3d {

/// The mean gradient round each node, within each region that meets there.
class NodeMeans {
 public:
  struct Mean {
    int node = 0;
    int region = 0;
    double volume = 0;
    Vec3 gradient;
  };

  NodeMeans(const CutGrid& grid, const std::vector<double>& u);

  [[nodiscard]] const std::vector<Mean>& all() const { return means_; }
  /// A place in `all`, or -1.
  [[nodiscard]] int find(int node, int region) const;
  [[nodiscard]] const grid::Roughness& roughness() const { return roughness_; }

 private:
  [[nodiscard]] static std::uint64_t key(int node, int region) {
    return static_cast<std::uint64_t>(node) << 32 | static_cast<unsigned>(region);
  }
  Mean& claim(int node, int region);

  std::vector<Mean> means_;
  /// Each node's first, and any others.
  std::vector<int> firsts_;
  std::unordered_map<std::uint64_t, int> others_;
  grid::Roughness roughness_;
};

}  // namespace denkai::grid3d
