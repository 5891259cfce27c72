#include "core/grid/recovery.h"

#include <map>

#include "core/disjoint_sets.h"
#include "core/grid/drives.h"

namespace denkai::grid {
namespace {

constexpr int terms = 6;
using Terms = std::array<double, terms>;

/// Least squares by Givens's rotations, which keep the digits of a fit across a thin layer.
class Fitter {
 public:
  /// A slight pull toward zero settles the terms that the nodes leave open, the quadratic ones
  /// first.
  Fitter() {
    for (int k = 0; k < terms; ++k) rows_[k][k] = k < 3 ? 1e-14 : 1e-3;
  }

  void add(Terms row, double value) {
    for (int k = 0; k < terms; ++k) {
      const double length = std::sqrt(rows_[k][k] * rows_[k][k] + row[k] * row[k]);
      const double cosine = rows_[k][k] / length;
      const double sine = row[k] / length;
      const auto rotate = [&](double& kept, double& added) {
        added = cosine * added - sine * std::exchange(kept, cosine * kept + sine * added);
      };
      for (int m = k; m < terms; ++m) rotate(rows_[k][m], row[m]);
      rotate(values_[k], value);
    }
  }

  [[nodiscard]] Terms solve() const {
    Terms x = values_;
    for (int k = terms - 1; k >= 0; --k) {
      for (int m = k + 1; m < terms; ++m) x[k] -= rows_[k][m] * x[m];
      x[k] /= rows_[k][k];
    }
    return x;
  }

 private:
  std::array<Terms, terms> rows_{};
  Terms values_{};
};

/// Whether the field passes smoothly from one to the other.
bool are_alike(const model::Device& device, int first, int second) {
  const model::Region& a = device.regions[first];
  const model::Region& b = device.regions[second];
  return first == second || (device.medium(first) == device.medium(second) &&
                             a.source == b.source && a.windings.empty() && b.windings.empty());
}

/// The region that a corner lies in. One on a laminate's interface takes `region`'s side, if any.
int region_at(const Element& element, int corner, int region) {
  if (element.blend == nullptr || !element.blend->kink) return element.region;
  const double level = element.blend->kink->levels[corner];
  const int positive = element.blend->shares[0].region;
  return level > 0 || (level == 0 && positive == region) ? positive
                                                         : element.blend->shares[1].region;
}

const Side* nearest_side(const CutGrid& grid, Vec2 point, const std::function<bool(int)>& wanted) {
  const Side* nearest = nullptr;
  double least = geometry::Box::far;
  const Window window = grid.around(point, 1);
  for (int j = window.bottom; j <= window.top; ++j) {
    for (const Side& side : grid.in_row(grid.sides, window, j)) {
      const double apart = geometry::distance_to_segment(point, side.ends[0], side.ends[1]);
      if (apart >= least || !wanted(side.face)) continue;
      least = apart;
      nearest = &side;
    }
  }
  return nearest;
}

}  // namespace

method::Reading reading_of(const model::Device& device, int region, Vec2 point, double potential,
                           Vec2 gradient) {
  const Vec2 flux = respond(device.medium(region), gradient).flux;
  method::Reading reading{potential, device.vector_for(device.magnetic ? flux : gradient),
                          device.vector_for(device.magnetic ? gradient : flux)};
  reading.current_density = winding_density(device, device.regions[region], point);
  return reading;
}

Recovery::Recovery(const CutGrid& grid, const linalg::Vector& u, double share)
    : grid_(grid),
      u_(u),
      radius_(share * reach),
      locator_(grid.model->mesh, grid.model->device.layout.tolerance) {}

std::optional<Recovered> Recovery::at(Vec2 point, Vec2 viewpoint, int face) const {
  int region = face < 0 ? -1 : grid_.model->device.layout.owner(face);
  if (face < 0) {
    std::vector<mesh::Location> found = locator_.find(viewpoint);
    if (found.empty()) found = locator_.find(point);
    if (found.empty()) return std::nullopt;
    region = grid_.model->mesh[found.front().triangle].region;
    face = facing(viewpoint, region);
  }
  const Side* side = nearest_side(grid_, point, [&](int other) { return other == face; });
  return side != nullptr ? beside(*side, point) : fit(point, region, -1);
}

Recovered Recovery::beside(const Side& side, Vec2 point) const {
  const bool first = distance(point, side.ends[0]) < distance(point, side.ends[1]);
  return fit(point, grid_.model->device.layout.owner(side.face), side.nodes[first ? 0 : 1]);
}

/// Between an arc and its chord, only the curve can tell the side.
int Recovery::facing(Vec2 point, int region) const {
  const model::Device& device = grid_.model->device;
  const Side* side = nearest_side(grid_, point, [&](int face) {
    const geometry::Curve& curve = device.curve(face);
    const double t = curve.nearest(point);
    const Vec2 away = point - curve.at(t);
    const double left = cross(unit(curve.velocity(t)), away);
    return device.layout.owner(face) == region &&
           (geometry::side_of(face) == 0 ? left : -left) >= -device.layout.tolerance;
  });
  return side == nullptr ? -1 : side->face;
}

/// Those of the region that hang together with the anchor; or with the nearest, if it is not one.
std::vector<int> Recovery::neighbours(Vec2 point, int region, int anchor) const {
  std::map<int, int> slots;
  std::vector<std::array<int, 2>> links;
  grid_.for_each_element(grid_.around(point, reach), [&](const Element& element) {
    int last = -1;
    for (int k = 0; k < 3; ++k) {
      if (!are_alike(grid_.model->device, region_at(element, k, region), region)) continue;
      const int slot = slots.try_emplace(element.nodes[k], slots.size()).first->second;
      if (last >= 0) links.push_back({last, slot});
      last = slot;
    }
  });
  if (slots.empty()) return {};
  if (!slots.contains(anchor)) {
    anchor = std::ranges::min_element(slots, {}, [&](const auto& entry) {
               return distance(grid_.position(entry.first), point);
             })->first;
  }
  DisjointSets groups(static_cast<int>(slots.size()));
  for (const auto [first, second] : links) groups.join(first, second);
  std::vector<int> nodes;
  for (const auto& [node, slot] : slots) {
    if (groups.find(slot) == groups.find(slots[anchor])) nodes.push_back(node);
  }
  return nodes;
}

Recovered Recovery::fit(Vec2 point, int region, int anchor) const {
  const model::Device& device = grid_.model->device;
  const Vec2 center = grid_.frame.place(point);
  const std::vector<int> nodes = neighbours(point, region, anchor);
  // A staircase may have lost the region altogether.
  const double base = nodes.empty() ? 0 : u_[nodes.front()];
  Fitter fitter;
  for (const int node : nodes) {
    const auto [x, y] = grid_.place(node) - center;
    const double closeness = 1 - (x * x + y * y) / (radius_ * radius_);
    if (closeness <= 0) continue;
    const double w = closeness * closeness;
    fitter.add({w, w * x, w * y, w * x * x, w * x * y, w * y * y}, w * (u_[node] - base));
  }
  const Terms x = fitter.solve();
  double potential = base + x[0];
  Vec2 gradient{x[1] / grid_.frame.step.x, x[2] / grid_.frame.step.y};
  if (device.swirls()) {
    // Near the axis, A / r is the slope halfway there: the fit's own error would be divided by r.
    const bool near_axis =
        point.x < grid_.frame.step.x &&
        std::ranges::any_of(nodes, [&](int node) { return grid_.position(node).x == 0; });
    const double ratio =
        near_axis ? (x[1] - x[3] * center.x) / grid_.frame.step.x : potential / point.x;
    potential = ratio * point.x;
    gradient.x += ratio;
  }
  return {reading_of(device, region, point, potential, gradient), region, gradient};
}

}  // namespace denkai::grid
