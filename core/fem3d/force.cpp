#include "core/fem3d/force.h"

#include <queue>

#include "core/fem3d/tails.h"

namespace denkai::fem3d {
namespace {

/// Maxwell's stress round the body, as virtual work: the body moves, and the medium gives way
/// smoothly between it and whatever else there is.
class Work {
 public:
  Work(const Equation& equation, const State& state, const model::Force& force)
      : domain_(equation.domain()),
        mesh_(domain_.mesh()),
        state_(state),
        force_(force),
        sums_(3, Functional(equation)) {}

  std::vector<Functional> run() && {
    if (!force_.lorentz) find_motion();
    for (int e = 0; e < mesh_.size(); ++e) {
      if (force_.lorentz && in_body(e)) add_volume(e, {1, 1, 1, 1}, 1);
      if (force_.lorentz || in_body(e)) continue;
      const Vector motion = motion_in(e);
      if (std::ranges::max(motion) > 0) add_volume(e, motion, -1);
    }
    if (!force_.lorentz)
      mesh_.for_each_facet([&](int e, int opposite, int face) { add_facet(e, opposite, face); });
    return std::move(sums_);
  }

 private:
  [[nodiscard]] bool in_body(int element) const {
    return force_.regions[mesh_.elements[element].region];
  }
  [[nodiscard]] bool has_sources(int element) const {
    return domain_.windings.carry(element) ||
           domain_.model().assembly.regions[mesh_.elements[element].region].source != 0;
  }
  [[nodiscard]] bool is_obstacle(int element, int face) const {
    return !in_body(element) && !force_.surface[face] && !transparent(domain_.model(), face);
  }

  /// Along the edges of the elements outside the body.
  [[nodiscard]] Vector distances_from(const std::vector<int>& seeds) const {
    Vector found(domain_.space.vertices(), geometry::Box::far);
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>>
        front;
    for (const int vertex : seeds) front.emplace(0, vertex);
    while (!front.empty()) {
      const auto [far, vertex] = front.top();
      front.pop();
      if (far >= found[vertex]) continue;
      found[vertex] = far;
      for (const auto& [other, length] : edges_[vertex]) {
        if (far + length < found[other]) front.emplace(far + length, other);
      }
    }
    return found;
  }

  void find_motion() {
    edges_.resize(domain_.space.vertices());
    std::vector<int> moving;
    std::vector<int> resting;
    for (int e = 0; e < mesh_.size(); ++e) {
      if (in_body(e)) continue;
      const std::span<const int> dofs = domain_.space.dofs(e);
      const geometry::Tetrahedron straight = mesh_.straight(mesh_.elements[e]);
      for (const auto [i, j] : geometry::edge_corners) {
        edges_[dofs[i]].emplace_back(dofs[j], distance(straight.corners[i], straight.corners[j]));
        edges_[dofs[j]].emplace_back(dofs[i], edges_[dofs[i]].back().second);
      }
      if (has_sources(e)) resting.insert(resting.end(), dofs.begin(), dofs.begin() + 4);
    }
    mesh_.for_each_facet([&](int e, int opposite, int face) {
      if (!force_.surface[face] && !is_obstacle(e, face)) return;
      for (const int k : geometry::facet_corners[opposite]) {
        (force_.surface[face] ? moving : resting).push_back(domain_.space.dofs(e)[k]);
      }
    });
    const Vector to_body = distances_from(moving);
    const Vector to_rest = distances_from(resting);
    for (std::size_t vertex = 0; vertex < to_body.size(); ++vertex) {
      // It stays level beside both, where the field may be singular.
      const double share = to_body[vertex] == 0 ? 1 : 1 / (1 + to_body[vertex] / to_rest[vertex]);
      motion_.push_back(std::isinf(to_body[vertex]) ? 0
                                                    : std::clamp((share - 0.2) / 0.6, 0.0, 1.0));
    }
  }

  [[nodiscard]] Vector motion_in(int element) const {
    Vector own;
    for (const int vertex : domain_.space.dofs(element).first(4)) own.push_back(motion_[vertex]);
    return own;
  }

  [[nodiscard]] Vec3 velocity(int axis, Vec3 position) const {
    const Vec3 along = Mat3::diagonal(1)[axis];
    return force_.torque ? cross(along, position + domain_.model().assembly.origin) : along;
  }

  /// v . stress n, and its derivative by the field.
  [[nodiscard]] std::pair<double, Vec3> traction(int element, Vec3 field, Vec3 v, Vec3 n) const {
    const model3d::Medium& medium = domain_.medium(element);
    const auto [flux, slope] = respond(medium, field);
    const double coenergy = dot(field, flux) - energy_density(medium, field);
    return {dot(v, field) * dot(flux, n) - coenergy * dot(v, n),
            dot(flux, n) * v + dot(v, field) * (slope * n) - dot(v, n) * flux};
  }

  /// The work of the stress, and of the force on the sources, both with this sign.
  void add_volume(int element, Vector motion, double sign) {
    const bool stretched = std::ranges::min(motion) != std::ranges::max(motion);
    if (!stretched && !has_sources(element)) return;
    motion.resize(domain_.basis().size());
    const Local local(domain_, element, state_);
    const double charge = domain_.model().assembly.regions[mesh_.elements[element].region].source;
    const double volume = mesh_.volume(element);
    const double stray =
        has_sources(element)
            ? (2 * stray_volume(domain_, element) + domain_.windings.seams(element).stray) / volume
            : 0;
    domain_.for_each_spot(element, [&](const Spot& spot) {
      const Vec3 field = local.field(spot);
      const auto [flux, slope] = respond(domain_.medium(element), field);
      const Vec3 current = local.source(spot).current_density;
      const Vec3 stretch = sign * spot.weight * spot.gradient(motion);
      for (int axis = 0; axis < 3; ++axis) {
        const Vec3 v = velocity(axis, spot.position);
        const Vec3 moved = sign * spot.weight * spot.value(motion) * v;
        const auto [work, by_field] = traction(element, field, v, stretch);
        sums_[axis].add(element, spot, work + dot(moved, charge * field + cross(current, flux)),
                        by_field + charge * moved + slope * cross(moved, current));
        // Over all directions of a field, the stress is a third of the energy density.
        sums_[axis].quadratic[element] += norm(v) * norm(stretch) / volume / 6;
        sums_[axis].stray[element] +=
            stray * norm(moved) * (std::abs(charge) * norm(field) + norm(current) * norm(flux));
      }
    });
  }

  /// Where the body lies against a wall, and where what it touches cannot stay clear of the motion.
  void add_facet(int element, int opposite, int face) {
    if (!force_.lining[face] && !is_obstacle(element, face)) return;
    Vector motion = force_.lining[face] ? Vector{1, 1, 1, 1} : motion_in(element);
    motion[opposite] = 0;
    if (std::ranges::max(motion) == 0) return;
    motion.resize(domain_.basis().size());
    const Local local(domain_, element, state_);
    mesh_.shape(element).for_each_spot(domain_.basis().facet_rule(opposite), [&](const Spot& spot) {
      for (int axis = 0; axis < 3; ++axis) {
        const auto [work, by_field] =
            traction(element, local.field(spot), velocity(axis, spot.position),
                     -spot.weight * spot.value(motion) * spot.normal);
        sums_[axis].add_exposed(element, spot, work, by_field);
      }
    });
  }

  const Domain& domain_;
  const Mesh& mesh_;
  const State& state_;
  const model::Force& force_;
  std::vector<Functional> sums_;
  std::vector<std::vector<std::pair<int, double>>> edges_;
  /// For each corner, from 0 to 1.
  Vector motion_;
};

}  // namespace

std::vector<Functional> force_of(const Equation& equation, const State& state,
                                 const model::Force& force) {
  return Work(equation, state, force).run();
}

}  // namespace denkai::fem3d
