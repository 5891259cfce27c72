#include "core/bem/evaluation.h"

#include <algorithm>
#include <utility>

#include "core/bem/curve_misfit.h"
#include "core/bem/outputs.h"
#include "core/bem/relief.h"

namespace denkai::bem {
namespace {

class Evaluator {
 public:
  Evaluator(const Level& coarse, const Enrichment& enrichment, const Level& fine, const Crew& crew)
      : coarse_(coarse),
        enrichment_(enrichment),
        fine_(fine),
        crew_(crew),
        correction_(fine.system(), enrichment, fine.solution(), prolong(coarse.state())),
        misfit_(fine, enrichment),
        result_{{}, {{}, correction_.decays(), misfit_.kinks()}} {}

  Evaluation run() && {
    const method::Scales scales = find_scales(fine_);
    for (const model::Output& output : fine_.space().model().outputs.list) {
      Estimate estimate = start_estimate(fine_, scales, output.quantity);
      std::vector<Indicator> indicators = assess(output.quantity, estimate.values);
      for (const Indicator& indicator : indicators) {
        estimate.error = std::max(estimate.error.value_or(0), indicator.total());
        estimate.rounding = std::max(estimate.rounding, indicator.rounding);
      }
      result_.estimates.push_back(std::move(estimate));
      result_.diagnosis.indicators.push_back(std::move(indicators));
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] Vector prolong(const Vector& state) const {
    return enrichment_.prolong(coarse_.space(), state, fine_.space());
  }

  [[nodiscard]] Indicator weigh(const Functional& functional) const {
    crew_.check();
    const Dual dual = fine_.system().solve_dual(functional.derivative);
    Indicator indicator = correction_.weigh(functional, dual);
    misfit_.add_to(indicator, dual);
    return indicator;
  }

  std::vector<Indicator> assess(const model::Quantity& quantity, Vector& values) {
    if (const auto* maxwell = std::get_if<model::Maxwell>(&quantity))
      return assess(*maxwell, values);
    std::vector<Indicator> indicators;
    for (const Functional& component : components(fine_, quantity, crew_)) {
      values.push_back(component.value);
      indicators.push_back(weigh(component));
    }
    if (const auto* peak = std::get_if<model::Peak>(&quantity)) {
      add_rivals(Relief(fine_, *peak), indicators);
    } else if (const auto* extreme = std::get_if<model::Extreme>(&quantity)) {
      add_rivals(Relief(fine_, *extreme), indicators);
    } else if (std::holds_alternative<model::Force>(quantity)) {
      // Its own quadrature errs too, which only the two values show.
      const std::vector<Functional> rough = components(coarse_, quantity, crew_);
      for (std::size_t c = 0; c < rough.size(); ++c) {
        const double gap =
            std::abs(rough[c].value - values[c]) - indicators[c].rounding - indicators[c].noise;
        if (gap > indicators[c].error()) rescale(indicators[c], gap);
      }
    }
    return indicators;
  }

  static void rescale(Indicator& indicator, double error) {
    const double sum = indicator.error();
    for (double& part : indicator.parts) {
      part = sum > 0 ? part / sum * error : error / static_cast<double>(indicator.parts.size());
    }
  }

  /// Another point may be the true peak. The one that could rise highest above it gives the error,
  /// and every one that could is refined.
  void add_rivals(const Relief& relief, std::vector<Indicator>& indicators) const {
    const std::vector<Relief::Crest> crests = relief.crests();
    const double peak = crests.front().height;
    Vector excesses(result_.diagnosis.decays.size());
    Relief::Crest worst{{}, peak};
    for (const Relief::Crest& crest : crests) {
      const Relief::Crest rival = relief.reach(crest, correction_.change());
      double& excess = excesses[enrichment_.origins[crest.foot.side.panel].panel];
      excess = std::max(excess, rival.height - peak);
      if (rival.height > worst.height) worst = rival;
    }
    if (worst.height <= peak) return;
    Indicator indicator = weigh(relief.functional(worst.foot));
    const double excess = worst.height - peak;
    rescale(indicator, excess);
    linalg::add_scaled(1, excesses, indicator.parts);
    rescale(indicator, excess);
    indicators.push_back(std::move(indicator));
  }

  /// Each row has the indicator of its worst entry.
  std::vector<Indicator> assess(const model::Maxwell& maxwell, Vector& values) {
    const Excitations rough(coarse_, maxwell, crew_);
    const Excitations fine(fine_, maxwell, crew_);
    values = fine.matrix();
    std::vector<Functional> fluxes;
    std::vector<Dual> duals;
    for (int i = 0; i < fine.size(); ++i) {
      crew_.check();
      fluxes.push_back(fine.entry(i, i));
      duals.push_back(fine.system().solve_dual(fluxes.back().derivative));
    }
    std::vector<Indicator> indicators(fine.size());
    for (int j = 0; j < fine.size(); ++j) {
      crew_.check();
      const Correction correction(fine.system(), enrichment_, fine.solution(j),
                                  prolong(rough.solution(j).state));
      if (j == 0) result_.diagnosis.decays = correction.decays();
      for (int i = 0; i < fine.size(); ++i) {
        Indicator entry = correction.weigh(fluxes[i], duals[i]);
        Indicator& row = indicators[i];
        if (entry.total() >= row.total()) row = std::move(entry);
      }
    }
    return indicators;
  }

  const Level& coarse_;
  const Enrichment& enrichment_;
  const Level& fine_;
  const Crew& crew_;
  Correction correction_;
  CurveMisfit misfit_;
  Evaluation result_;
};

}  // namespace

Evaluation evaluate(const Level& coarse, const Enrichment& enrichment, const Level& fine,
                    const Crew& crew) {
  return Evaluator(coarse, enrichment, fine, crew).run();
}

}  // namespace denkai::bem
