#include "core/accuracy.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/linalg/dense.h"

namespace denkai {
namespace {

using Part = model::Formula::Part;

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Refinement aims this far below what is allowed, so as not to need another step.
constexpr double headroom = 0.4;

double magnitude(const Estimate& estimate) { return linalg::largest_magnitude(estimate.values); }

/// What the error is relative to. A value lost in its error need only be small against its scale.
double yardstick(const Estimate& estimate) {
  const double size = magnitude(estimate);
  return size > estimate.error.value_or(0) ? size : std::max(size, estimate.scale / 100);
}

/// How far a formula can move from its value while each input moves as far as its `reach`.
double spread(const model::Formula& formula, const std::vector<double>& inputs,
              const std::vector<double>& reach) {
  std::vector<model::Interval> ranges;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    ranges.push_back({inputs[i] - reach[i], inputs[i] + reach[i]});
  }
  const double value = formula.expression.evaluate(inputs);
  const auto [low, high] = formula.expression.enclose(ranges);
  const double farthest = std::abs(formula.factor) * std::max(high - value, value - low);
  return std::isfinite(farthest) ? farthest : infinity;
}

template <class Property>
std::vector<double> of_inputs(const model::Formula& formula, const std::vector<Estimate>& estimates,
                              const Property& property) {
  std::vector<double> result;
  result.reserve(formula.inputs.size());
  for (std::size_t i = 0; i < formula.inputs.size(); ++i) {
    Estimate input = estimates[formula.inputs[i]];
    const Part part = formula.parts.empty() ? Part::real : formula.parts[i];
    if (part == Part::imaginary) input.values = {input.values[1]};
    if (part == Part::magnitude) input.values = {std::hypot(input.values[0], input.values[1])};
    result.push_back(property(input));
  }
  return result;
}

double value_of(const Estimate& estimate) { return estimate.values.front(); }
double error_of(const Estimate& estimate) { return estimate.error.value_or(infinity); }

Estimate work_out(const model::Formula& formula, const std::vector<Estimate>& estimates) {
  const std::vector<double> inputs = of_inputs(formula, estimates, value_of);
  Estimate estimate{{formula.factor * formula.expression.evaluate(inputs)}};
  if (std::ranges::any_of(formula.inputs, [&](int input) { return !estimates[input].error; })) {
    return estimate;
  }
  estimate.error = spread(formula, inputs, of_inputs(formula, estimates, error_of)) +
                   8 * std::numeric_limits<double>::epsilon() * magnitude(estimate);
  // Its scale is the size of the terms that may cancel in it.
  constexpr double nudge = 1e-6;
  const auto nudged = [&](const Estimate& input) {
    return nudge * (magnitude(input) > error_of(input) ? magnitude(input) : input.scale);
  };
  const double scale = spread(formula, inputs, of_inputs(formula, estimates, nudged)) / nudge;
  if (std::isfinite(scale)) estimate.scale = scale;
  return estimate;
}

double least_size(const model::Output& output, const std::vector<Estimate>& estimates) {
  const auto* formula = std::get_if<model::Formula>(&output.quantity);
  if (formula == nullptr || !formula->least_size) return 0;
  return std::abs(formula->factor *
                  formula->least_size->evaluate(of_inputs(*formula, estimates, value_of)));
}

/// Shares out among a formula's inputs the error that it is allowed.
void pass_down(const model::Formula& formula, double own, const std::vector<Estimate>& estimates,
               std::vector<double>& allowed) {
  const std::vector<double> inputs = of_inputs(formula, estimates, value_of);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const int input = formula.inputs[i];
    std::vector<double> reach(inputs.size());
    reach[i] = error_of(estimates[input]);
    const double effect = spread(formula, inputs, reach) * static_cast<double>(inputs.size());
    // An undefined value may be a near miss, but is not worth more than a few digits.
    const double wanted = std::isfinite(effect)
                              ? own / effect * reach[i]
                              : std::max(0.01 * reach[i], 1e-9 * yardstick(estimates[input]));
    if (effect > 0) allowed[input] = std::min(allowed[input], wanted);
  }
}

double fraction_to_leave(const Estimate& estimate, double allowed, bool regardless) {
  const double reducible = estimate.error.value_or(0) - estimate.rounding;
  if (regardless)
    return std::clamp(headroom * allowed / std::max(reducible, allowed), 0.1, headroom);
  if (estimate.error.value_or(0) <= allowed) return 1;
  const double room = std::max(allowed - estimate.rounding, 0.1 * estimate.rounding);
  return reducible > room ? headroom * room / reducible : 1;
}

double misfit_of(const model::Misfit& misfit, const model::Setup& setup,
                 const model::Output& output, const Estimate& estimate) {
  const model::Quantity& quantity = output.quantity;
  const bool force = std::holds_alternative<model::Force>(quantity);
  double part = force ? misfit.of_forces() : misfit.of_totals();
  if (const auto* probe = std::get_if<model::Probe>(&quantity)) {
    const geometry::Vec3 at = setup.center() + probe->position();
    part = output.scalar() ? misfit.of_potential(at) : misfit.of_field(at);
  } else if (std::holds_alternative<model::Peak>(quantity) ||
             std::holds_alternative<model::Extreme>(quantity)) {
    part = estimate.where ? misfit.of_field(setup.center() + *estimate.where)
                          : misfit.of_field_anywhere();
  }
  // What is left where terms cancel errs by as much as they do.
  const bool cancels = force || output.unit == setup.potential_unit() ||
                       magnitude(estimate) < error_of(estimate) + part * estimate.scale;
  return part * std::max(magnitude(estimate), cancels ? estimate.scale : 0);
}

}  // namespace

bool add_misfit(const model::Misfit& misfit, const model::Goal& goal,
                std::vector<Estimate>& estimates) {
  bool large = false;
  for (std::size_t i = 0; i < estimates.size() && misfit.arcs() > 0; ++i) {
    const model::Output& output = goal.outputs.list[i];
    Estimate& estimate = estimates[i];
    if (!output.drives() || !estimate.error) continue;
    const double own = misfit_of(misfit, goal.setup(), output, estimate);
    *estimate.error += own;
    estimate.rounding += own;
    large = large || own > goal.settings.tolerance / 2 * yardstick(estimate);
  }
  return large;
}

Verdict judge(const model::Goal& goal, std::vector<Estimate>& estimates) {
  const std::vector<model::Output>& outputs = goal.outputs.list;
  const double tolerance = goal.settings.tolerance;
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    Estimate& estimate = estimates[i];
    if (!outputs[i].drives() || !estimate.error) continue;
    // A potential changes with the slope under it, however near to zero it is.
    const bool potential = outputs[i].unit == goal.setup().potential_unit();
    const double size = magnitude(estimate) > *estimate.error && !potential
                            ? magnitude(estimate)
                            : std::max(magnitude(estimate), estimate.scale);
    const double blur = std::min(goal.coordinate_noise * size, tolerance / 4 * yardstick(estimate));
    *estimate.error += blur;
    estimate.rounding += blur;
  }
  for (const int i : goal.outputs.formulas) {
    estimates[i] = work_out(std::get<model::Formula>(outputs[i].quantity), estimates);
  }

  Verdict verdict{0.0, 0, {}};
  std::vector<double> allowed;
  for (int i = 0; i < std::ssize(outputs); ++i) {
    const Estimate& estimate = estimates[i];
    const double size = std::fmax(yardstick(estimate), least_size(outputs[i], estimates));
    allowed.push_back(
        std::max(tolerance * size, outputs[i].auxiliary ? estimate.error.value_or(0) : 0));
    if (!estimate.values.empty() && !estimate.error) verdict.error.reset();
    if (!verdict.error || !(estimate.error > 0) || outputs[i].auxiliary) continue;
    constexpr double hopeless = 1e9;
    const double relative = std::fmin(*estimate.error / size, hopeless);
    if (relative > *verdict.error) verdict = {relative, i, {}};
  }
  const std::vector<int>& formulas = goal.outputs.formulas;
  for (auto i = formulas.rbegin(); i != formulas.rend() && verdict.error; ++i) {
    if (*estimates[*i].error <= allowed[*i]) continue;
    pass_down(std::get<model::Formula>(outputs[*i].quantity), allowed[*i], estimates, allowed);
  }
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    verdict.fractions.push_back(
        fraction_to_leave(estimates[i], allowed[i], goal.settings.steps.has_value()));
  }
  return verdict;
}

}  // namespace denkai
