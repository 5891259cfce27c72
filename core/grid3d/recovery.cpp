#include "core/grid3d/recovery.h"

#include <set>

#include "core/disjoint_sets.h"
#include "core/grid3d/levels.h"

namespace denkai::grid3d {
namespace {

std::vector<int> find_zones(const model3d::Model& model) {
  const model3d::Assembly& assembly = model.assembly;
  std::set<std::pair<int, int>> parted;
  for (int pane = 0; pane < std::ssize(assembly.panes); ++pane) {
    const auto [a, b] = assembly.panes[pane].owners;
    if (!transparent(model, 2 * pane)) parted.insert(std::minmax(a, b));
  }
  DisjointSets sets(static_cast<int>(assembly.regions.size()));
  const bool has_inner_conditions = std::ranges::any_of(parted, [&](const auto& pair) {
    return assembly.fills(pair.first) && assembly.media[pair.first] == assembly.media[pair.second];
  });
  for (const model3d::Pane& pane : assembly.panes) {
    const auto [a, b] = pane.owners;
    if (!has_inner_conditions && !parted.contains(std::minmax(a, b))) sets.join(a, b);
  }
  std::vector<int> zones(assembly.regions.size());
  for (int region = 0; region < std::ssize(zones); ++region) zones[region] = sets.find(region);
  return zones;
}

/// The grid draws a curved surface a little off its place. This moves a point close by along with
/// it, so that the point keeps its side of a thin wall.
Vec3 as_drawn(const CutGrid& grid, int region, Vec3 point) {
  const model3d::Assembly& assembly = grid.model->assembly;
  std::optional<geometry::Surface> nearest;
  double least = grid.lattice.longest_step() / 2;
  for (const int pane : assembly.panes_at[region]) {
    const geometry::Surface own = assembly.surface(assembly.panes[pane].sources.front());
    if (!own.solid->bounds().grown(least).contains(point)) continue;
    if (const double gap = own.solid->distance_to(own.patch, point); gap < least) {
      least = gap;
      nearest = own;
    }
  }
  if (!nearest || nearest->planar()) return point;
  const auto [wanted, normal] = nearest->level(point);
  Levels levels(grid, *nearest);
  for (int k = 0; k < 6; ++k) {
    point += (wanted - levels.at(grid.lattice.coordinates(point))) * normal;
  }
  return point;
}

}  // namespace

Recovery::Recovery(const CutGrid& grid, const std::vector<double>& u, double share)
    : grid_(grid),
      u_(u),
      simplices_(grid),
      radius_(share * reach),
      zones_(find_zones(*grid.model)) {}

std::vector<Recovery::Sample> Recovery::gather(int region, Vec3 at) const {
  const Lattice& lattice = grid_.lattice;
  const Vec3 around{radius_, radius_, radius_};
  Index last = lattice.cell_at(at + around);
  for (int& end : last) ++end;
  std::vector<Sample> samples;
  for_each_index(lattice.cell_at(at - around), last, [&](Index cell) {
    grid_.for_each_piece(lattice.node(cell), [&](const Piece& piece) {
      if (piece.region < 0 || zones_[piece.region] != zones_[region]) return;
      geometry::Tetrahedron shape;
      for (int k = 0; k < 4; ++k) shape.corners[k] = grid_.coordinates(piece.nodes[k]) - at;
      if (norm(shape.center()) >= radius_) return;
      Vec3 nearest;
      double sum = 0;
      const std::array<double, 4> weights = shape.barycentric({});
      for (int k = 0; k < 4; ++k) {
        nearest += std::max(weights[k], 0.0) * shape.corners[k];
        sum += std::max(weights[k], 0.0);
      }
      samples.push_back({piece, shape.center(), std::fmin(norm(nearest) / sum, radius_)});
    });
  });
  if (samples.empty()) return samples;
  std::iter_swap(samples.begin(), std::ranges::min_element(samples, {}, &Sample::gap));

  std::vector<std::pair<int, int>> touches;
  for (int s = 0; s < std::ssize(samples); ++s) {
    for (const int node : samples[s].piece.nodes) touches.emplace_back(node, s);
  }
  std::ranges::sort(touches);
  DisjointSets sets(static_cast<int>(samples.size()));
  for (std::size_t k = 1; k < touches.size(); ++k) {
    if (touches[k].first == touches[k - 1].first)
      sets.join(touches[k].second, touches[k - 1].second);
  }
  std::vector<Sample> joined;
  for (int s = 0; s < std::ssize(samples); ++s) {
    if (sets.find(s) == sets.find(0)) joined.push_back(samples[s]);
  }
  return joined;
}

std::optional<method3d::Reading> Recovery::within(int region, Vec3 point) const {
  const Vec3 at = grid_.lattice.coordinates(point);
  const std::vector<Sample> samples = gather(region, at);
  if (samples.empty()) return std::nullopt;
  double total = 0;
  Vec3 center;
  Vec3 mean;
  Mat3 spread;
  Mat3 trend;
  for (const Sample& sample : samples) {
    const Simplex simplex = simplices_.of(sample.piece);
    const double fade = 1 - dot(sample.offset, sample.offset) / (radius_ * radius_);
    const double weight = simplex.volume * fade * fade;
    const Vec3 offset = sample.offset - center;
    const Vec3 departure = simplex.gradient(sample.piece.nodes, u_) - mean;
    const double share = weight / (total + weight);
    spread = spread + share * total * Mat3::outer(offset, offset);
    trend = trend + share * total * Mat3::outer(departure, offset);
    center += share * offset;
    mean += share * departure;
    total += weight;
  }
  // Across a thin layer, the slope is left near zero.
  const Mat3 slope = 1 / total * trend * (1 / total * spread + Mat3::diagonal(1e-3)).inverse();
  const auto gradient_at = [&](Vec3 offset) { return mean + slope * (offset - center); };

  // From each corner of the nearest piece, by the trapezoidal rule.
  const std::array<int, 4>& nodes = samples[0].piece.nodes;
  std::array<double, 4> weights = grid_.shape(nodes).barycentric(point - grid_.position(nodes[0]));
  double potential = 0;
  double sum = 0;
  for (int k = 0; k < 4; ++k) {
    const Vec3 offset = grid_.coordinates(nodes[k]) - at;
    sum += weights[k] = std::max(weights[k], 0.0);
    potential +=
        weights[k] * (u_[nodes[k]] - dot(gradient_at(offset / 2), grid_.lattice.span(offset)));
  }
  const Vec3 field = -gradient_at({});
  return {{potential / sum, field, grid_.model->assembly.media[region].k * field}};
}

std::optional<method3d::Reading> Recovery::at(Vec3 point) const {
  const auto found = grid_.model->assembly.locate(point);
  if (!found) return std::nullopt;
  return within(found->region, as_drawn(grid_, found->region, point));
}

}  // namespace denkai::grid3d
