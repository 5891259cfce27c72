#include "core/bem/correction.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace denkai::bem {
namespace {

// The margins, which tests/core/bem/coverage_test.cpp holds against known answers.
constexpr double margin = 4;
constexpr double least_margin = 1;
constexpr double most_margin = 4;
constexpr double tip_margin = 2;
constexpr double product_margin = 0.5;
/// Rounding, relative to the terms of a sum.
constexpr double roundoff = 96 * std::numeric_limits<double>::epsilon();

double pair_from(const Series& series, int k) {
  return std::abs(series[k]) + std::abs(series[k + 1]);
}

}  // namespace

double Indicator::error() const { return std::accumulate(parts.begin(), parts.end(), 0.0); }

Correction::Correction(const System& system, const Enrichment& enrichment, const Solution& fine,
                       const Vector& coarse)
    : system_(&system),
      enrichment_(&enrichment),
      state_(fine.state),
      change_(fine.state),
      gross_(system.gross(fine.state)),
      leftover_(fine.residual) {
  const Space& space = system.layers().space();
  linalg::add_scaled(-1, coarse, change_);
  imbalance_ = system.apply(change_);
  local_change_ = change_;
  for (int c = 0; c < std::ssize(space.model().conditions.list); ++c) {
    for (const auto [index, weight] : system.closure().rise(c)) {
      local_change_[index] -= weight * change_[space.voltage(c)];
    }
  }
  measure_tails();
}

void Correction::measure_tails() {
  const Space& space = system_->layers().space();
  const int count = enrichment_->origins.back().panel + 1;
  Vector highest(count);
  Vector next(count);
  for (const Side& side : space.sides()) {
    Series potential = side.basis().potential_series(Space::potentials(side, state_));
    potential[0] = 0;
    const Series flux = side.basis().flux_series(space.fluxes(side, state_));
    const int top = side.points - 2;
    const Series imbalance = side.basis().potential_series(Space::potentials(side, imbalance_));
    tails_.push_back({pair_from(potential, top), pair_from(flux, top), pair_from(imbalance, top)});
    const int panel = enrichment_->origins[side.panel].panel;
    highest[panel] += tails_.back().potential + tails_.back().flux / side.points;
    next[panel] += pair_from(potential, top - 2) + pair_from(flux, top - 2) / side.points;
  }
  decays_.resize(count);
  margins_.resize(count);
  for (std::size_t p = 0; p < enrichment_->panels.size(); ++p) {
    const int parent = enrichment_->origins[p].panel;
    const double left = highest[parent] < next[parent] ? highest[parent] / next[parent] : 1;
    decays_[parent] = std::sqrt(left);
    const Panel& panel = enrichment_->panels[p];
    double needed = std::clamp(margin * left / (1.001 - left), least_margin, most_margin);
    if (const int end = singular_end(space.boundary(), panel); end >= 0) {
      // The ring that was cut off takes a known fraction of the error at most.
      const double rate = space.boundary().tip(space.boundary().vertex(panel.edge, end)).rate;
      needed = std::max(needed, tip_margin / (std::pow(ring_ratio, -rate) - 1));
    }
    margins_[parent] = std::max(margins_[parent], needed);
  }
}

/// Two solutions may agree by chance. The sizes of their highest terms do not vanish so: as the
/// number reads them directly, and in the product of the residual and the dual.
double Correction::unseen(int index, const Functional& functional, const Dual& dual) const {
  const Space& space = system_->layers().space();
  const Side& side = space.sides()[index];
  const Basis& basis = side.basis();
  Vec2 felt;
  for (int k = side.points - 2; k < side.points; ++k) {
    Vec2 sum;
    for (int j = 0; j < side.points; ++j) {
      sum += basis.legendre(k, j) *
             Vec2{functional.derivative[side.first + j],
                  basis.weight(j) * functional.derivative[space.flux(side.first + j)]};
    }
    felt = {std::max(felt.x, std::abs(sum.x)), std::max(felt.y, std::abs(sum.y))};
  }
  const Tails& tails = tails_[index];
  const Series weights = basis.flux_series(Space::potentials(side, dual.multipliers));
  return (felt.x * tails.potential + felt.y * tails.flux) / 2 +
         product_margin * pair_from(weights, side.points - 2) * tails.imbalance / side.points;
}

Indicator Correction::weigh(const Functional& functional, const Dual& dual) const {
  const Space& space = system_->layers().space();
  Vector sums(margins_.size());
  Vector tails(margins_.size());
  for (int s = 0; s < std::ssize(space.sides()); ++s) {
    const Side& side = space.sides()[s];
    const int panel = enrichment_->origins[side.panel].panel;
    for (int node = side.first; node < side.first + side.points; ++node) {
      const int flux = space.flux(node);
      sums[panel] += dual.multipliers[node] * imbalance_[node] +
                     dual.sensitivities[node] * local_change_[node] +
                     dual.sensitivities[flux] * local_change_[flux];
    }
    tails[panel] += unseen(s, functional, dual);
  }
  Indicator indicator;
  for (std::size_t p = 0; p < sums.size(); ++p) {
    indicator.parts.push_back(margins_[p] * std::max(std::abs(sums[p]), tails[p]));
  }

  double squares = std::pow(functional.value, 2) + std::pow(functional.gross, 2);
  double magnitudes = 0;
  for (std::size_t row = 0; row < gross_.size(); ++row) {
    if (std::cmp_less(row, space.nodes()))
      magnitudes += std::abs(dual.multipliers[row]) * gross_[row];
    squares += std::pow(dual.multipliers[row] * gross_[row], 2);
  }
  for (std::size_t i = 0; i < state_.size(); ++i) {
    squares += std::pow(functional.derivative[i] * state_[i], 2);
  }
  indicator.rounding = roundoff * std::sqrt(squares);
  // Compression errs smoothly, so the rows' errors may add up.
  const double accuracy = system_->layers().accuracy();
  (accuracy > finest_accuracy ? indicator.noise : indicator.rounding) +=
      accuracy * magnitudes + 2 * std::abs(linalg::dot(dual.multipliers, leftover_));
  return indicator;
}

}  // namespace denkai::bem
