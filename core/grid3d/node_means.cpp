#include "core/grid3d/node_means.h"

namespace denkai::grid3d {

NodeMeans::NodeMeans(const CutGrid& grid, const std::vector<double>& u) : firsts_(grid.size(), -1) {
  const model3d::Assembly& assembly = grid.model->assembly;
  const Simplices simplices(grid);
  means_.reserve(grid.size() + grid.extra.size());
  grid.for_each_cell([&](int cell) {
    if (grid.cut_cell(cell) == nullptr && !assembly.fills(grid.contents[cell])) return;
    grid.for_each_piece(cell, [&](const Piece& piece) {
      if (!assembly.fills(piece.region)) return;
      const Simplex simplex = simplices.of(piece);
      const Vec3 gradient = simplex.gradient(piece.nodes, u);
      const Mat3& k = assembly.media[piece.region].k;
      roughness_.action += simplex.volume * dot(gradient, k * gradient);
      for (const int node : piece.nodes) {
        // Welford's update, in which nothing cancels.
        Mean& mean = claim(node, piece.region);
        const double before = mean.volume;
        mean.volume += simplex.volume / 4;
        const double share = simplex.volume / 4 / mean.volume;
        const Vec3 departure = gradient - mean.gradient;
        mean.gradient += share * departure;
        roughness_.scatter += share * before * dot(departure, k * departure);
      }
    });
  });
}

int NodeMeans::find(int node, int region) const {
  const int first = firsts_[node];
  if (first < 0 || means_[first].region == region) return first;
  const auto found = others_.find(key(node, region));
  return found == others_.end() ? -1 : found->second;
}

NodeMeans::Mean& NodeMeans::claim(int node, int region) {
  if (const int known = find(node, region); known >= 0) return means_[known];
  (firsts_[node] < 0 ? firsts_[node] : others_[key(node, region)]) =
      static_cast<int>(means_.size());
  return means_.emplace_back(Mean{node, region});
}

}  // namespace denkai::grid3d
