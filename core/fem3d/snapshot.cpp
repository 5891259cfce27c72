#include "core/fem3d/snapshot.h"

#include <unordered_map>

#include "core/method3d/field_builder.h"
#include "core/method3d/profile_table.h"

namespace denkai::fem3d {
namespace {

method3d::Reading reading_at(const Domain& domain, int element, const Local& local,
                             const Spot& spot) {
  const Vec3 field = local.field(spot);
  return {local.potential(spot), field, respond(domain.medium(element), field).flux};
}

/// A Field's node, with the sums of the readings there, by volume.
struct Node {
  Vec3 position;
  double volume = 0;
  method3d::Reading sum;
};

}  // namespace

method3d::Reading Snapshot::read(const Location& location) const {
  const Table table = domain_->basis().tabulate({location.at});
  return reading_at(*domain_, location.element, Local(*domain_, location.element, state_),
                    domain_->mesh().shape(location.element).spot(table, 0));
}

/// The first modes of the basis belong to the corners and the edges, as a Field's nodes do.
v1::Field Snapshot::field() const {
  const Mesh& mesh = domain_->mesh();
  const int degree = std::min(domain_->basis().order(), 2);
  const Table table = domain_->basis().tabulate(Basis::of(degree).lattice().places);
  std::unordered_map<std::uint64_t, int> numbers;
  std::vector<Node> nodes;
  std::vector<std::array<int, 10>> elements(mesh.size());
  for (int e = 0; e < mesh.size(); ++e) {
    const Local local(*domain_, e, state_);
    const double volume = mesh.volume(e);
    for (int m = 0; m < table.size(); ++m) {
      const Spot spot = mesh.shape(e).spot(table, m);
      const auto key =
          static_cast<std::uint64_t>(mesh.elements[e].region) << 32 | domain_->space.dofs(e)[m];
      const auto [entry, is_new] = numbers.try_emplace(key, nodes.size());
      if (is_new) nodes.push_back({spot.position});
      Node& node = nodes[elements[e][m] = entry->second];
      const method3d::Reading reading = reading_at(*domain_, e, local, spot);
      node.volume += volume;
      node.sum = {reading.potential, node.sum.field + volume * reading.field,
                  node.sum.flux_density + volume * reading.flux_density};
    }
  }

  method3d::FieldBuilder builder(domain_->model(), degree);
  for (const auto& [position, volume, sum] : nodes) {
    builder.add_node(position, {sum.potential, sum.field / volume, sum.flux_density / volume});
  }
  const auto inverted = [&](int e) { return mesh.straight(mesh.elements[e]).volume() < 0; };
  mesh.for_each_facet([&](int e, int opposite, int face) {
    if (domain_->model().conditions.on(face) == nullptr) return;
    auto [a, b, c] = geometry::facet_corners[opposite];
    if (inverted(e)) std::swap(b, c);
    builder.add_boundary(face, {elements[e][a], elements[e][b], elements[e][c]});
  });
  for (int e = 0; e < mesh.size(); ++e) {
    std::array<int, 10>& own = elements[e];
    if (inverted(e))
      own = {own[1], own[0], own[2], own[3], own[4], own[6], own[5], own[8], own[7], own[9]};
    builder.add_tetrahedron(std::span(own).first(table.size()), mesh.elements[e].region);
  }
  return std::move(builder).finish();
}

v1::OutputValue Snapshot::profile(const model::Profile& profile) const {
  return method3d::write_profile(domain_->model().assembly, profile,
                                 [&](Vec3 point) -> std::optional<method3d::Reading> {
                                   const std::optional<Location> found = locator_.find(point);
                                   if (!found) return std::nullopt;
                                   return read(*found);
                                 });
}

}  // namespace denkai::fem3d
