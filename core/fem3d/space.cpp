#include "core/fem3d/space.h"

#include <bit>

#include "core/disjoint_sets.h"

namespace denkai::fem3d {
namespace {

constexpr int entity_count = entities.size();

/// Joins the entities that elements share through facets that are no slits. The items are each
/// element's entities in turn.
DisjointSets join_entities(const Mesh& mesh) {
  std::vector<std::pair<std::array<int, 4>, int>> facets;
  for (int e = 0; e < mesh.size(); ++e) {
    for (int k = 0; k < 4; ++k) {
      const int face = mesh.face(e, k);
      if (face >= 0 && mesh.model->conditions.slits[geometry::edge_of(face)]) continue;
      facets.emplace_back(nodes_of(mesh.elements[e], first_facet + k), 4 * e + k);
    }
  }
  std::ranges::sort(facets);
  // Of each facet, its seven entities, in an order that its nodes alone decide.
  std::array<std::vector<int>, 4> within;
  for (int k = 0; k < 4; ++k) {
    for (unsigned corners = 1; corners < 15; ++corners) {
      if ((corners >> k & 1U) == 0)
        within[k].push_back(
            static_cast<int>(std::ranges::find(entities, corners) - entities.begin()));
    }
  }
  DisjointSets sets(entity_count * mesh.size());
  for (std::size_t f = 1; f < facets.size(); ++f) {
    if (facets[f].first != facets[f - 1].first) continue;
    const int a = facets[f].second;
    const int b = facets[f - 1].second;
    for (std::size_t k = 0; k < within[0].size(); ++k) {
      sets.join(a / 4 * entity_count + within[a % 4][k], b / 4 * entity_count + within[b % 4][k]);
    }
  }
  return sets;
}

}  // namespace

Space::Space(Mesh cut) : mesh_(std::move(cut)) {
  DisjointSets sets = join_entities(mesh_);
  std::vector<int> firsts(static_cast<std::size_t>(entity_count) * mesh_.size(), -1);
  int count = 0;
  for (const bool corners : {true, false}) {
    for (int item = 0; item < std::ssize(firsts); ++item) {
      const int dimension = std::popcount(entities[item % entity_count]) - 1;
      int& first = firsts[sets.find(item)];
      if ((dimension == 0) != corners || first >= 0) continue;
      first = count;
      count += basis().modes_per(dimension);
    }
    if (corners) vertices_ = count;
  }
  dofs_.reserve(static_cast<std::size_t>(mesh_.size()) * basis().size());
  for (int e = 0; e < mesh_.size(); ++e) {
    for (const Basis::Mode& mode : basis().modes()) {
      dofs_.push_back(firsts[sets.find(e * entity_count + mode.entity)] + mode.index);
    }
  }
  if (model().assembly.unbounded()) exterior_.assign(count, -1);
  mesh_.for_each_facet([&](int e, int opposite, int face) {
    for (int m = 0; m < basis().size() && model().assembly.is_open(face); ++m) {
      int& behind = exterior_[dofs(e)[m]];
      if (!basis().modes()[m].on_facet(opposite) || behind >= 0) continue;
      behind = count;
      count += radial_modes();
    }
  });
  terminals_ = count;
}

Vector Space::gather(int element, const Vector& u) const {
  Vector own(basis().size());
  std::ranges::transform(dofs(element), own.begin(), [&](int dof) { return u[dof]; });
  return own;
}

}  // namespace denkai::fem3d
