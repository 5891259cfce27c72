#include "core/bem3d/evaluation.h"

#include <algorithm>
#include <numeric>

#include "core/bem3d/correction.h"
#include "core/bem3d/force.h"
#include "core/bem3d/integrals.h"
#include "core/bem3d/sampler.h"
#include "core/bem3d/summit.h"
#include "core/method/scales.h"
#include "core/model3d/roughness.h"

namespace denkai::bem3d {
namespace {

/// Of an output's scale: rounding, and what the tiles' misfit does to their areas.
double least_error(const Boundary& boundary) {
  double area = 0;
  double blur = 0;
  std::map<int, double> rough_areas;
  for (const Tile& tile : boundary.tiles()) {
    area += tile.lengths[0] * tile.lengths[1];
    // On a conductor, the dual tells all that roughness does.
    const model::Conditions& conditions = boundary.conditions();
    const bool held = conditions.conductor_on(2 * tile.pane) >= 0 ||
                      conditions.conductor_on(2 * tile.pane + 1) >= 0;
    blur +=
        (tile.misfit - (held ? 1 : 0.75) * tile.roughness) * (tile.lengths[0] + tile.lengths[1]);
    if (tile.roughness > 0) rough_areas[tile.pane] += tile.area();
  }
  return 1e-11 + 4 * blur / area + area_misfit(boundary.model(), rough_areas);
}

model::Flux flux_from(const Space& space, int condition) {
  model::Flux flux{std::vector<bool>(space.conditions().of_face.size())};
  for (const int face : space.conditions().list[condition].faces) flux.faces[face] = true;
  return flux;
}

class Evaluator {
 public:
  Evaluator(const Sketch& coarse, Level& fine, const Crew& crew)
      : coarse_(coarse),
        fine_(fine),
        space_(fine.space()),
        state_(fine.solution().state),
        outputs_(space_.model().outputs.list),
        accuracy_(fine.layers().accuracy()),
        least_error_(least_error(space_.boundary())),
        crew_(crew),
        correction_(fine.system(), fine.solution(), *coarse.space, coarse.state),
        scales_(make_scales()),
        estimates_(outputs_.size()),
        sums_(outputs_.size()) {}

  Evaluation run() && {
    for (output_ = 0; output_ < std::ssize(outputs_); ++output_) {
      crew_.check();
      std::visit([this](const auto& quantity) { this->measure(quantity); },
                 outputs_[output_].quantity);
    }
    Evaluation result{.estimates = std::move(estimates_), .rough = correction_.roughness()};
    for (std::size_t i = 0; i < outputs_.size(); ++i) {
      const auto& [parts, noise, rounding] = sums_[i];
      const double whole = std::accumulate(parts.begin(), parts.end(), 0.0);
      result.noise_shares.push_back(noise > 0 ? noise / (noise + whole) : 0);
      std::vector<float>& shares = result.shares.emplace_back();
      for (std::size_t k = 0; whole > 0 && k < parts.size(); ++k) {
        shares.push_back(static_cast<float>(parts[k] / whole));
      }
    }
    return result;
  }

 private:
  [[nodiscard]] method::Scales make_scales() const {
    const model3d::Assembly& assembly = space_.model().assembly;
    auto [low, high] = std::ranges::minmax(std::span(state_).first(space_.size()));
    if (assembly.unbounded()) {
      const double center = -dot(*assembly.applied_field, assembly.origin);
      const double swing = norm(*assembly.applied_field) * assembly.size / 2;
      low = std::min(low, center - swing);
      high = std::max(high, center + swing);
    }
    double action = 0;
    for (const Side& side : space_.sides()) {
      const double level = assembly.unbounded() ? 0 : low;
      for (int node = side.first; node < side.first + side.size; ++node) {
        action += space_.coefficient(side) * space_.nodes()[node].integral *
                  (state_[node] - level) * state_[space_.flux(node)];
      }
    }
    // An applied field's own energy is left out of that sum.
    if (assembly.unbounded()) {
      action = std::max(action, assembly.mean_coefficient(0) * std::pow(assembly.size, 3) *
                                    dot(*assembly.applied_field, *assembly.applied_field));
    }
    return {assembly, assembly.size, low, high, action};
  }

  void add(double value, Indicator indicator) {
    Estimate& estimate = estimates_[output_];
    estimate.values.push_back(value);
    estimate.scale = scales_.of(outputs_[output_].quantity);
    indicator.rounding += least_error_ * std::max(estimate.scale, std::abs(value));
    estimate.rounding = std::max(estimate.rounding, indicator.rounding);
    estimate.error = std::max(estimate.error.value_or(0), indicator.error());
    Indicator& sum = sums_[output_];
    sum.parts.resize(indicator.parts.size());
    linalg::add_scaled(1, indicator.parts, sum.parts);
    sum.noise += indicator.noise;
  }

  void add(const Functional& functional) { add(functional.value, correction_.weigh(functional)); }

  /// For a sum over the nodes that is no exact integral. What the dual does not foretell of the
  /// coarse level's value is the error of that rule, and goes to the panels that it draws on.
  void add(const Functional& functional, double coarse_value) {
    Indicator indicator = correction_.weigh(functional);
    double missed = functional.value - coarse_value;
    Vector draws(space_.panels().size());
    for (const Side& side : space_.sides()) {
      for (int k = 0; k < 2 * side.size; ++k) {
        const int index = k < side.size ? side.first + k : space_.flux(side.first + k - side.size);
        const double change = state_[index] - correction_.carried()[index];
        missed -= functional.derivative[index] * change;
        draws[side.panel] += std::abs(functional.derivative[index] * change);
      }
    }
    const double whole = std::accumulate(draws.begin(), draws.end(), 0.0);
    for (std::size_t k = 0; whole > 0 && k < indicator.parts.size(); ++k) {
      indicator.parts[k] += std::abs(missed) * draws[k / 2] / (2 * whole);
    }
    add(functional.value, std::move(indicator));
  }

  void add(const Summit& summit) {
    estimates_[output_].where = summit.where;
    add(summit.functional);
    // Only one rival can win, but all must be refined.
    estimates_[output_].error =
        std::max(*estimates_[output_].error, std::ranges::max(summit.rivalry));
    Vector& parts = sums_[output_].parts;
    for (std::size_t k = 0; k < parts.size(); ++k) parts[k] += summit.rivalry[k / 2] / 2;
  }

  template <class Other>
  static void measure(const Other& /*quantity*/) {}

  void measure(const model::Given& given) { estimates_[output_] = {{given.value}, 0.0}; }

  void measure(const model::WholeField& /*whole*/) { add(scales_.energy(), correction_.energy()); }

  void measure(const model::Voltage& voltage) {
    Functional functional(space_);
    functional.add(state_, space_.voltage(voltage.condition), 1);
    add(functional);
  }

  void measure(const model::Flux& flux) { add(flux_of(space_, state_, flux)); }

  void measure(const model::Energy& energy) {
    add(energy_of(space_, state_, energy), energy_of(*coarse_.space, coarse_.state, energy).value);
  }

  void measure(const model::Force& force) {
    const std::vector<Functional> before =
        force_of(*coarse_.space, coarse_.state, force, accuracy_, crew_);
    for (int axis = 0; const Functional& own : force_of(space_, state_, force, accuracy_, crew_)) {
      add(own, before[axis++].value);
    }
  }

  void measure(const model::Probe& point) {
    const auto [region, inside] = *space_.model().assembly.locate(point.position());
    const Stencil stencil = stencil_at(space_, point.position(), region, inside);
    std::vector<Functional> readings = probe(space_, state_, stencil, accuracy_ / 100);
    if (point.of == model::Probe::Of::potential) return add(readings[0]);
    const double factor = point.of == model::Probe::Of::field
                              ? 1
                              : space_.boundary().parts()[stencil.part].coefficient;
    for (Functional& own : std::span(readings).subspan(1)) {
      own.value *= factor;
      for (double& entry : own.derivative) entry *= factor;
      add(own);
    }
  }

  void measure(const model::Peak& peak) {
    add(peak_of(space_, state_, correction_.carried(), peak));
  }

  void measure(const model::Extreme& extreme) {
    add(extreme_of(space_, state_, correction_.carried(), extreme));
  }

  void measure(const model::Maxwell& maxwell) {
    System& system = fine_.system_for(maxwell);
    std::vector<Functional> charges;
    std::vector<Dual> duals;
    for (const int c : maxwell.conditions) {
      charges.push_back(flux_of(space_, state_, flux_from(space_, c)));
      duals.push_back(system.solve_dual(charges.back().derivative));
    }
    for (int j = 0; const int c : maxwell.conditions) {
      const Vector& coarser = coarse_.columns.at(output_)[j++];
      const Solution solution =
          system.solve(Drive::of_one_volt(space_, c), space_.carry(*coarse_.space, coarser));
      const Correction correction(system, solution, *coarse_.space, coarser);
      for (std::size_t i = 0; i < charges.size(); ++i) {
        add(linalg::dot(charges[i].derivative, solution.state),
            correction.weigh(charges[i], duals[i]));
      }
    }
    // Each entry and its mirror image are within the error of the same number.
    Vector& values = estimates_[output_].values;
    for (std::size_t i = 0, n = charges.size(); i < n * n; ++i) {
      const std::size_t mirror = i % n * n + i / n;
      if (mirror > i) values[i] = values[mirror] = std::midpoint(values[i], values[mirror]);
    }
  }

  const Sketch& coarse_;
  Level& fine_;
  const Space& space_;
  const Vector& state_;
  const std::vector<model::Output>& outputs_;
  double accuracy_;
  double least_error_;
  const Crew& crew_;
  Correction correction_;
  method::Scales scales_;
  int output_ = 0;
  std::vector<Estimate> estimates_;
  /// For each output, over all its components.
  std::vector<Indicator> sums_;
};

}  // namespace

Sketch::Sketch(std::shared_ptr<const Space> own, double accuracy, Vector guess, const Crew& crew)
    : space(std::move(own)) {
  Level level(space, accuracy, std::move(guess), crew);
  state = level.solution().state;
  for (int i = 0; const model::Output& output : space->model().outputs.list) {
    if (const auto* maxwell = std::get_if<model::Maxwell>(&output.quantity)) {
      System& system = level.system_for(*maxwell);
      for (const int c : maxwell->conditions) {
        columns[i].push_back(system.solve(Drive::of_one_volt(*space, c), {}).state);
      }
    }
    ++i;
  }
}

Evaluation evaluate(const Sketch& coarse, Level& fine, const Crew& crew) {
  return Evaluator(coarse, fine, crew).run();
}

}  // namespace denkai::bem3d
