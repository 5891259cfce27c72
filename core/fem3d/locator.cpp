#include "core/fem3d/locator.h"

namespace denkai::fem3d {
namespace {

std::vector<geometry::Box3Tree::Item> boxes_of(const Mesh& mesh) {
  std::vector<geometry::Box3Tree::Item> items;
  items.reserve(mesh.elements.size());
  for (int e = 0; e < mesh.size(); ++e) {
    geometry::Box3 box;
    for (const Vec3 corner : mesh.straight(mesh.elements[e]).corners) box.add(corner);
    // For its own curves, and for those that it lacks.
    items.push_back({.box = box.grown(0.15 * box.diagonal()), .index = e});
  }
  return items;
}

}  // namespace

Locator::Locator(const Mesh& mesh) : mesh_(mesh), tree_(boxes_of(mesh)) {}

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
  std::vector<std::pair<double, int>> ranked;
  tree_.find({inside, inside}, [&](int e) {
    const Element& element = mesh_.elements[e];
    if (element.region == region) {
      ranked.emplace_back(-std::ranges::min(mesh_.straight(element).barycentric(inside)), e);
    }
    return false;
  });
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
