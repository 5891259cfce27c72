#include "core/fem3d/locator.h"

#include <numeric>

namespace denkai::fem3d {

Locator::Locator(const Mesh& mesh) : mesh_(mesh), order_(mesh.size()), bounds_(mesh.size()) {
  for (const Element& element : mesh.elements) {
    geometry::Box3 box;
    for (const Vec3 corner : mesh.straight(element).corners) box.add(corner);
    // For its own curves, and for those that it lacks.
    boxes_.push_back(box.grown(0.15 * box.diagonal()));
  }
  std::iota(order_.begin(), order_.end(), 0);
  build(0, mesh.size());
}

void Locator::build(int first, int last) {
  if (first == last) return;
  const int middle = (first + last) / 2;
  geometry::Box3 centers;
  for (int k = first; k < last; ++k) {
    bounds_[middle].add(boxes_[order_[k]]);
    centers.add(boxes_[order_[k]].center());
  }
  const Vec3 extent = centers.high - centers.low;
  const int axis = extent.x > std::max(extent.y, extent.z) ? 0 : extent.y > extent.z ? 1 : 2;
  std::nth_element(
      order_.begin() + first, order_.begin() + middle, order_.begin() + last,
      [&](int a, int b) { return boxes_[a].center()[axis] < boxes_[b].center()[axis]; });
  build(first, middle);
  build(middle + 1, last);
}

void Locator::search(Vec3 p, int first, int last, std::vector<int>& found) const {
  const int middle = (first + last) / 2;
  if (first == last || !bounds_[middle].contains(p)) return;
  if (boxes_[order_[middle]].contains(p)) found.push_back(order_[middle]);
  search(p, first, middle, found);
  search(p, middle + 1, last, found);
}

Barycentric Locator::invert(int element, Vec3 p) const {
  const Shape shape = mesh_.shape(element);
  if (!shape.is_curved()) return shape.straight().barycentric(p);
  Barycentric at{0.25, 0.25, 0.25, 0.25};
  for (int iteration = 0; iteration < 30; ++iteration) {
    const Table table = mesh_.basis->tabulate({at});
    Vec3 step = (p - shape.position(table, 0)) * shape.tangents(table, 0).inverse();
    step = step / std::max(1.0, norm(step));
    at = {at[0] - step.x - step.y - step.z, at[1] + step.x, at[2] + step.y, at[3] + step.z};
    if (norm(step) < 1e-9) return at;
    if (std::ranges::min(at) < -2) break;
  }
  return {-1e3, 1e3, 0, 1};
}

std::optional<Location> Locator::find(int region, Vec3 point, Vec3 inside) const {
  std::vector<int> candidates;
  search(inside, 0, mesh_.size(), candidates);
  std::vector<std::pair<double, int>> ranked;
  for (const int e : candidates) {
    if (mesh_.elements[e].region != region) continue;
    ranked.emplace_back(-std::ranges::min(mesh_.straight(mesh_.elements[e]).barycentric(inside)),
                        e);
  }
  std::ranges::sort(ranked);
  int best = -1;
  double deepest = -geometry::Box::far;
  for (auto own = ranked.begin(); own != ranked.end() && deepest < 0; ++own) {
    const double depth = std::ranges::min(invert(own->second, inside));
    if (depth > deepest) std::tie(best, deepest) = std::pair(own->second, depth);
  }
  if (deepest < -2) return std::nullopt;
  return Location{best, invert(best, point)};
}

std::optional<Location> Locator::find(Vec3 point) const {
  const auto found = mesh_.model->assembly.locate(point);
  return found ? find(found->region, point, found->inside) : std::nullopt;
}

}  // namespace denkai::fem3d
