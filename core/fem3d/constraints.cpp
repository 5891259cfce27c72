#include "core/fem3d/constraints.h"

#include <fmt/core.h>

#include <numeric>
#include <set>

#include "core/disjoint_sets.h"

namespace denkai::fem3d {

Constraints::Constraints(const Domain& domain)
    : domain_(domain), model_(domain.model()), conductors_(domain.space.size(), -1) {
  domain.mesh().for_each_facet([&](int e, int opposite, int face) {
    const int c = model_.conditions.conductor_on(face);
    for (int m = 0; m < domain.basis().size() && c >= 0; ++m) {
      int& own = conductors_[domain.space.dofs(e)[m]];
      if (domain.basis().modes()[m].on_facet(opposite)) own = std::max(own, c);
    }
  });
  if (model_.assembly.magnetic) check_windings();
  find_parts();
  if (!model_.assembly.magnetic) find_islands();
}

void Constraints::check_windings() const {
  domain_.mesh().for_each_facet([&](int e, int opposite, int face) {
    const int c = model_.conditions.conductor_on(face);
    const int winding = c < 0 ? -1 : domain_.windings.tangential(e, opposite);
    if (winding < 0) return;
    model::Path("conditions")[c].refuse(
        Reason::not_applicable,
        fmt::format("a wall with normal flux may cross the winding {} and its window only at right "
                    "angles to its axis, but does otherwise near {}. For an iron core, use a high "
                    "\"permeability\"",
                    model_.assembly.describe(winding),
                    model_.assembly.quote(model_.assembly.point_on(face))));
  });
}

void Constraints::find_parts() {
  const Mesh& mesh = domain_.mesh();
  DisjointSets sets(domain_.space.vertices());
  for (int e = 0; e < mesh.size(); ++e) {
    for (int k = 1; k < 4; ++k) sets.join(domain_.space.dofs(e)[k], domain_.space.dofs(e)[0]);
  }
  std::vector<int> numbers(domain_.space.vertices(), -1);
  part_of_.resize(numbers.size());
  for (int e = 0; e < mesh.size(); ++e) {
    int& number = numbers[sets.find(domain_.space.dofs(e)[0])];
    if (number < 0) {
      number = static_cast<int>(parts_.list.size());
      parts_.list.push_back({mesh.elements[e].region, mesh.straight(mesh.elements[e]).center()});
    }
    for (const int vertex : domain_.space.dofs(e).first(4)) part_of_[vertex] = number;
  }
  parts_.beside.assign(model_.skin.facets().size(), {-1, -1});
  mesh.for_each_facet([&](int e, int opposite, int) {
    const int side = mesh.elements[e].sides[opposite];
    parts_.beside[side / 2][side % 2] = part_of_[domain_.space.dofs(e)[0]];
  });
}

void Constraints::find_islands() {
  for (const std::vector<int>& members : make_gauge(model_, parts_).unanchored) {
    Island& island = islands_.emplace_back(Island{{}, Vector(domain_.space.size())});
    const auto has = [&](int vertex) { return std::ranges::count(members, part_of_[vertex]) > 0; };
    for (int vertex = 0; vertex < domain_.space.vertices(); ++vertex) {
      if (has(vertex)) island.vertices.push_back(vertex);
    }
    double volume = 0;
    for (int e = 0; e < domain_.mesh().size(); ++e) {
      const std::span<const int> dofs = domain_.space.dofs(e);
      if (!has(dofs[0])) continue;
      domain_.mesh().shape(e).for_each_spot(domain_.basis().volume_rule(), [&](const Spot& spot) {
        volume += spot.weight;
        for (std::size_t m = 0; m < dofs.size(); ++m)
          island.weights[dofs[m]] += spot.weight * spot.values[m];
      });
    }
    for (double& weight : island.weights) weight /= volume;
  }
}

void Constraints::tie_magnetic_walls(Masters& masters) const {
  const Mesh& mesh = domain_.mesh();
  const int ground = domain_.space.vertices();
  std::map<int, bool> mirrors;
  const auto is_mirror = [&](int face) {
    const model3d::Source& source = model_.assembly.panes[face / 2].sources.front();
    const geometry::Surface plane = model_.assembly.surface(source);
    const double sign = source.reversed == (face % 2 == 0) ? -1 : 1;
    const auto in_front = [&](Vec3 p) {
      return sign * plane.level(p).value > -1e3 * model_.assembly.tolerance;
    };
    return plane.planar() && std::ranges::all_of(mesh.points, in_front);
  };
  DisjointSets sets(ground + 1);
  mesh.for_each_facet([&](int e, int opposite, int face) {
    if (model_.conditions.conductor_on(face) < 0) return;
    if (!mirrors.contains(face)) mirrors[face] = is_mirror(face);
    const int first = mirrors[face] ? ground : domain_.space.dofs(e)[(opposite + 1) % 4];
    for (const int k : geometry::facet_corners[opposite])
      sets.join(domain_.space.dofs(e)[k], first);
  });
  std::vector<bool> anchored(parts_.list.size());
  for (int vertex = 0; vertex < ground; ++vertex) {
    masters[vertex] = sets.find(vertex) == sets.find(ground) ? -1 : sets.find(vertex);
    if (masters[vertex] < 0) anchored[part_of_[vertex]] = true;
  }
  mesh.for_each_facet([&](int e, int, int face) {
    if (model_.assembly.is_open(face)) anchored[part_of_[domain_.space.dofs(e)[0]]] = true;
  });
  std::set<int> pinned;
  for (int vertex = 0; vertex < ground; ++vertex) {
    if (!anchored[part_of_[vertex]]) pinned.insert(masters[vertex]);
    anchored[part_of_[vertex]] = true;
  }
  for (int vertex = 0; vertex < ground; ++vertex) {
    if (pinned.contains(masters[vertex])) masters[vertex] = -1;
  }
}

Masters Constraints::masters(const std::vector<int>& also_held) const {
  const Space& space = domain_.space;
  const model3d::Gauge gauge = make_gauge(model_, parts_, also_held);
  Masters found(space.size());
  std::iota(found.begin(), found.end(), 0);
  for (int c = 0; c < std::ssize(gauge.held); ++c) {
    const model::Condition& own = model_.conditions.list[c];
    if (gauge.held[c] || !own.conductor() || own.faces.empty()) found[space.terminal(c)] = -1;
  }
  for (int dof = 0; dof < space.size(); ++dof) {
    if (const int c = conductors_[dof]; c >= 0)
      found[dof] = dof < space.vertices() ? found[space.terminal(c)] : -1;
  }
  if (model_.assembly.magnetic) tie_magnetic_walls(found);
  for (const Island& island : islands_) found[island.vertices.front()] = -1;
  return found;
}

Vector Constraints::given() const {
  const Basis& basis = domain_.basis();
  Vector u(domain_.space.size());
  const auto value_at = [&](int dof, Vec3 p) {
    const model::Condition& own = model_.conditions.list[conductors_[dof]];
    return own.kind == model::Condition::Kind::fixed ? own.value.at(p) : 0;
  };
  domain_.mesh().for_each_facet([&](int e, int opposite, int face) {
    if (!model_.conditions.fixed_on(face)) return;
    const std::span<const int> dofs = domain_.space.dofs(e);
    const Vector coefficients = domain_.mesh().shape(e).interpolate(
        basis, opposite, [&](int m, Vec3 p) { return value_at(dofs[m], p); });
    for (int m = 0; m < basis.size(); ++m) {
      if (basis.modes()[m].on_facet(opposite)) u[dofs[m]] = coefficients[m];
    }
  });
  return u;
}

Vector Constraints::unit(int conductor) const {
  Vector u(domain_.space.size());
  for (int vertex = 0; vertex < domain_.space.vertices(); ++vertex)
    u[vertex] = conductors_[vertex] == conductor ? 1 : 0;
  return u;
}

void Constraints::remove_means(Vector& u) const {
  for (const Island& island : islands_) {
    const double mean = linalg::dot(island.weights, u);
    for (const int vertex : island.vertices) u[vertex] -= mean;
  }
}

void Constraints::balance(Vector& load) const {
  for (const Island& island : islands_) {
    double net = 0;
    for (const int vertex : island.vertices) net += load[vertex];
    linalg::add_scaled(-net, island.weights, load);
  }
}

}  // namespace denkai::fem3d
