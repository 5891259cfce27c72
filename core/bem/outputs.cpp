#include "core/bem/outputs.h"

#include <algorithm>

#include "core/bem/force.h"
#include "core/bem/relief.h"
#include "core/bem/trace.h"

namespace denkai::bem {
namespace {

using Functionals = std::vector<Functional>;

class Components {
 public:
  Components(const Level& level, const Crew& crew)
      : level_(level), space_(level.space()), crew_(crew) {}

  template <class Other>
  Functionals operator()(const Other& /*unused*/) const {
    return {};
  }

  Functionals operator()(const model::Probe& probe) const {
    const Spot spot = space_.boundary().locate(probe.point).value();
    if (probe.of == model::Probe::Of::potential) return {potential_functional(level_, spot, crew_)};
    const double k =
        probe.of == model::Probe::Of::field ? 1 : level_.setting().coefficients[spot.part];
    return {gradient_functional(level_, spot, {-k, 0}, crew_),
            gradient_functional(level_, spot, {0, -k}, crew_)};
  }

  Functionals operator()(const model::Voltage& voltage) const {
    return {voltage_functional(level_, voltage.condition)};
  }

  Functionals operator()(const model::Flux& flux) const {
    if (flux.stated) return {};
    return {flux_functional(space_, level_.setting(), level_.state(), flux.faces)};
  }

  Functionals operator()(const model::Energy& energy) const {
    return {energy_functional(level_, energy)};
  }

  Functionals operator()(const model::Force& force) const {
    return force_functionals(level_, force, crew_);
  }

  Functionals operator()(const model::Peak& peak) const { return top(Relief(level_, peak)); }
  Functionals operator()(const model::Extreme& extreme) const {
    return top(Relief(level_, extreme));
  }

  /// The potential at a few of the profiles' points stands for them all.
  Functionals operator()(const model::WholeField& /*unused*/) const {
    std::vector<const model::Profile::Station*> stations;
    for (const model::Output& output : space_.model().outputs.list) {
      const auto* profile = std::get_if<model::Profile>(&output.quantity);
      for (std::size_t i = 0; profile != nullptr && i < profile->stations.size(); ++i) {
        stations.push_back(&profile->stations[i]);
      }
    }
    constexpr std::size_t few = 12;
    Functionals functionals;
    for (std::size_t i = 0; i < few; ++i) {
      const auto& station = *stations[(2 * i + 1) * stations.size() / (2 * few)];
      const std::optional<Spot> spot = space_.boundary().locate(station);
      if (spot && !at_jump(*spot))
        functionals.push_back(potential_functional(level_, *spot, crew_));
    }
    return functionals;
  }

 private:
  static Functionals top(const Relief& relief) {
    return {relief.functional(relief.crests().at(0).foot)};
  }

  [[nodiscard]] bool at_jump(const Spot& spot) const {
    const geometry::Layout& layout = space_.device().layout;
    return spot.face >= 0 && std::ranges::any_of(std::array{0, 1}, [&](int end) {
             const int vertex = space_.boundary().vertex(geometry::edge_of(spot.face), end);
             return space_.boundary().tip(vertex).jump &&
                    distance(layout.vertices[vertex].point, spot.point) <= layout.tolerance;
           });
  }

  const Level& level_;
  const Space& space_;
  const Crew& crew_;
};

}  // namespace

std::vector<Functional> components(const Level& level, const model::Quantity& quantity,
                                   const Crew& crew) {
  crew.check();
  return std::visit(Components(level, crew), quantity);
}

Excitations::Excitations(const Level& level, const model::Maxwell& maxwell, const Crew& crew)
    : level_(&level),
      setting_(make_setting(level.space().boundary(), maxwell.magnetic, maxwell.conditions)) {
  const Setting& posed = level.setting();
  if (setting_.coefficients != posed.coefficients || setting_.gauge.held != posed.gauge.held ||
      setting_.gauge.infinity_held != posed.gauge.infinity_held) {
    own_system_.emplace(level.system().layers(), setting_, method::Tangents{}, crew);
  }
  const model::Conditions& conditions = level.space().model().conditions;
  for (const int c : maxwell.conditions) {
    crew.check();
    solutions_.push_back(system().solve(unit_potential(level.space(), c)));
    std::vector<bool>& faces = faces_.emplace_back(conditions.of_face.size());
    for (const int face : conditions.list[c].faces) faces[face] = true;
  }
}

Functional Excitations::entry(int i, int j) const {
  return flux_functional(level_->space(), setting_, solutions_[j].state, faces_[i]);
}

Vector Excitations::matrix() const {
  Vector values(solutions_.size() * solutions_.size());
  for (int i = 0; i < size(); ++i) {
    const Functional flux = entry(i, i);
    for (int j = 0; j < size(); ++j) {
      const double half = linalg::dot(flux.derivative, solutions_[j].state) / 2;
      values[i * size() + j] += half;
      values[j * size() + i] += half;
    }
  }
  return values;
}

method::Scales find_scales(const Level& level) {
  const Space& space = level.space();
  const model::Device& device = space.device();
  const Vector small = space.levelled(level.state());
  double low = geometry::Box::far;
  double high = -low;
  for (int node = 0; node < space.nodes(); ++node) {
    low = std::min(low, level.state()[node]);
    high = std::max(high, level.state()[node]);
  }
  double action = 0;
  for (const Side& side : space.sides()) {
    action += level.setting().coefficients[space.boundary().part_of(side.face)] *
              action_on(space, side, small);
  }
  const double swing = device.open ? norm(device.open->applied_field) * device.size : 0;
  return {space.model(), low - swing, high + swing,
          device.depth * (std::abs(action) + device.coefficients[0].xx * swing * swing)};
}

Estimate start_estimate(const Level& level, const method::Scales& scales,
                        const model::Quantity& quantity) {
  Estimate estimate{.scale = scales.of(quantity)};
  if (const auto* given = std::get_if<model::Given>(&quantity)) return {{given->value}, 0.0};
  if (const auto* flux = std::get_if<model::Flux>(&quantity); flux != nullptr && flux->stated) {
    estimate.values = {stated_flux(level.space().model(), flux->faces)};
    estimate.error = estimate.rounding =
        1e-13 * std::max(std::abs(estimate.values[0]), estimate.scale);
  }
  if (const auto* peak = std::get_if<model::Peak>(&quantity)) {
    const Foot foot = Relief(level, *peak).crests().at(0).foot;
    estimate.where = lifted(as_vector(level.space().arc(foot.side.panel).at(foot.t).point()));
  }
  return estimate;
}

std::vector<Estimate> measure(const Level& level, const Crew& crew) {
  const method::Scales scales = find_scales(level);
  std::vector<Estimate> estimates;
  for (const model::Output& output : level.space().model().outputs.list) {
    Estimate& estimate = estimates.emplace_back(start_estimate(level, scales, output.quantity));
    if (const auto* maxwell = std::get_if<model::Maxwell>(&output.quantity)) {
      estimate.values = Excitations(level, *maxwell, crew).matrix();
    }
    for (const Functional& component : components(level, output.quantity, crew)) {
      estimate.values.push_back(component.value);
    }
  }
  return estimates;
}

}  // namespace denkai::bem
