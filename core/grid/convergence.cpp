#include "core/grid/convergence.h"

namespace denkai::grid {
namespace {

constexpr double noise = 1e-10;

double mean_step(const Evaluation& evaluation) {
  const Vec2 step = evaluation.snapshot->grid.frame.step;
  return std::sqrt(step.x * step.y);
}

Trouble trouble_for(const model::Quantity& quantity, const Features& features, double step) {
  const double reach = Recovery::reach * step;
  if (const auto* probe = std::get_if<model::Probe>(&quantity)) {
    Trouble trouble = features.near(probe->point, step, reach);
    if (probe->of == model::Probe::Of::potential) trouble.length.reset();
    return trouble;
  }
  if (const auto* peak = std::get_if<model::Peak>(&quantity))
    return features.along(peak->faces, step, reach);
  const auto* energy = std::get_if<model::Energy>(&quantity);
  return {.rough = energy != nullptr && features.has_fine_outline(energy->regions, step)};
}

/// How far H moves if B is off by so much. Past a sharp knee, that is far more than H has shown.
double saturating_error(const model::Medium& medium, Vec2 gradient, double gradient_error) {
  const auto field = [&](double b) { return b * medium.curve->at(b).secant; };
  const double b = norm(gradient - medium.rest);
  return field(b + gradient_error) - field(b);
}

}  // namespace

void estimate_errors(const Features& features, std::span<const Evaluation> coarser,
                     Evaluation& fine) {
  const model::Model& model = *fine.snapshot->model;
  const double step = fine.snapshot->grid.frame.longest_step();
  // Linear elements lock at a sharp knee of a B-H curve.
  const double usual_order = std::min(features.order(step), model.device.saturates() ? 1.0 : 2.0);
  const auto ratio = [&](const Evaluation& coarse) { return mean_step(coarse) / mean_step(fine); };
  for (std::size_t i = 0; i < fine.outputs.size(); ++i) {
    Measured& measured = fine.outputs[i];
    Estimate& estimate = measured.estimate;
    if (estimate.values.empty() || estimate.error) continue;

    std::vector<Rung> rungs;
    for (const Evaluation& coarse : coarser) rungs.push_back({&coarse.outputs[i], ratio(coarse)});
    const Trouble trouble = trouble_for(model.outputs.list[i].quantity, features, step);
    const double order =
        set_error(measured, rungs,
                  {usual_order, features.exponent(), trouble, step, model.device.size, noise});

    const std::optional<Recovered>& reading = measured.reading;
    if (!reading || !model.device.regions[reading->region].curve) continue;
    double drift = 0;
    for (const Evaluation& coarse : coarser) {
      // A peak may have moved, so only the magnitudes compare.
      const double difference = norm(reading->gradient) - norm(coarse.outputs[i].reading->gradient);
      drift = std::max(drift, std::abs(difference) / (std::pow(ratio(coarse), order) - 1));
    }
    estimate.error = std::max(
        *estimate.error,
        saturating_error(model.device.medium(reading->region), reading->gradient, safety * drift));
  }
}

}  // namespace denkai::grid
