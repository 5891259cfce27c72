#include "core/mesh/locator.h"

#include <algorithm>

namespace denkai::mesh {
namespace {

std::vector<geometry::Box> cell_boxes(const Mesh& mesh) {
  std::vector<geometry::Box> boxes;
  boxes.reserve(mesh.cells().size());
  for (const Cell& cell : mesh.cells()) boxes.push_back(cell.bounds());
  return boxes;
}

}  // namespace

Locator::Locator(const Mesh& mesh, double tolerance)
    : mesh_(&mesh),
      tolerance_(tolerance),
      tree_(cell_boxes(mesh)),
      first_(mesh.cells().size(), -1),
      following_(mesh.size()) {
  for (int t = 0; t < mesh.size(); ++t) {
    following_[t] = first_[mesh[t].cell];
    first_[mesh[t].cell] = t;
  }
}

std::vector<Location> Locator::find(Vec2 p) const {
  std::vector<Location> found;
  for (const int cell : tree_.meeting(geometry::Box{p, p}.grown(tolerance_))) {
    const std::optional<Barycentric> at = mesh_->cells()[cell].find(p, tolerance_);
    if (!at) continue;
    Location best;
    double deepest = -geometry::Box::far;
    for (int t = first_[cell]; t >= 0; t = following_[t]) {
      const Vec2 reference = mesh_->map(t).reference_of(*at);
      const double depth = std::min({reference.x, reference.y, 1 - reference.x - reference.y});
      if (depth > deepest) {
        deepest = depth;
        best = {t, reference};
      }
    }
    found.push_back(best);
  }
  std::ranges::stable_sort(found, std::greater{},
                           [&](const Location& at) { return (*mesh_)[at.triangle].region; });
  return found;
}

}  // namespace denkai::mesh
