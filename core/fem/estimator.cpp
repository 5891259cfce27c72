#include "core/fem/estimator.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace denkai::fem {
namespace {

/// Rounding, relative to the terms of a sum.
constexpr double noise = 32 * std::numeric_limits<double>::epsilon();
/// On the difference between two rules.
constexpr double rule_margin = 2;

Solved scaled(Solved u, double factor) {
  for (Vector* numbers : {u.coefficients.data(), u.residual.data()}) {
    for (double& number : *numbers) number *= factor;
  }
  u.remainder *= factor * factor;
  for (Tail& tail : u.tails) {
    for (double* energy : {&tail.error, &tail.coarse_error, &tail.gross})
      *energy *= factor * factor;
  }
  return u;
}

}  // namespace

Estimator::Estimator(Equation& equation, Primal& primal,
                     const std::vector<Singularity>& singularities, Errors errors, const Crew& crew)
    : equation_(&equation),
      singularities_(&singularities),
      singular_(singularity_of_each(equation.space().mesh(), singularities)),
      errors_(errors),
      crew_(&crew),
      sole_drive_(std::move(primal.sole_drive)) {
  if (const auto& robin = equation.system().robin(); robin && errors != Errors::unknown) {
    films_ = robin->diagonal();
    film_errors_.emplace(equation.space(), *robin, primal.solution.coefficients[0], primal.drops)
        .add_missed(primal.missed);
  }
  primal_ = with_tails(equation.system().stiffness(), std::move(primal.solution), primal.missed);
}

Solved Estimator::with_tails(const Stiffness& stiffness, Response response,
                             const Vector& missed) const {
  Solved solved{std::move(response)};
  if (errors_ == Errors::unknown) return solved;
  solved.tails = measure_tails(stiffness, solved.coefficients, singular_, films_, *crew_);
  for (std::size_t t = 0; t < missed.size(); ++t) {
    Tail& tail = solved.tails[t];
    if (missed[t] > tail.error) {
      tail.decay = 1;
      tail.noise = false;
    }
    tail.error += missed[t];
    tail.coarse_error += missed[t];
  }
  return solved;
}

Solved Estimator::solve_for(const System& system, Sources potentials) const {
  if (&system == &equation_->system() && !sole_drive_.empty() && potentials.missed.empty()) {
    const auto highest = std::ranges::max_element(potentials.given);
    const double ratio = sole_drive_[highest - potentials.given.begin()] / *highest;
    const auto in_ratio = [&](double own, double given) { return own == ratio * given; };
    // Energies must keep their digits.
    if (std::abs(ratio) > 1e-30 && std::ranges::equal(sole_drive_, potentials.given, in_ratio))
      return scaled(primal_, 1 / ratio);
  }
  return with_tails(system.stiffness(),
                    as_response(equation_->space(), system.solve(std::move(potentials.load),
                                                                 std::move(potentials.given))),
                    potentials.missed);
}

/// The error in a(u, z) is at most the product of the two errors' norms, element by element.
void Estimator::add_error(const Solved& u, const Solved& z, const Vector& curvatures, double gross,
                          Measured& measured) const {
  Indicator indicator;
  double rounding = std::sqrt(u.remainder) * std::sqrt(z.remainder) + noise * gross + z.rounding;
  if (!curvatures.empty()) rounding += 4 * std::ranges::max(curvatures) * u.remainder;
  Vector parts(u.tails.size());
  double total = 0;
  for (std::size_t t = 0; t < u.tails.size(); ++t) {
    const Tail& a = u.tails[t];
    const Tail& b = z.tails[t];
    const double curvature = curvatures.empty() ? 0 : curvatures[t];
    const double first_order = std::sqrt(a.error) * std::sqrt(b.error);
    parts[t] = first_order + curvature * a.error;
    if (a.noise) rounding += std::exchange(parts[t], 0);
    const double by_rule = z.by_rule.empty() ? 0 : z.by_rule[t];
    const bool coarse_rule = by_rule > parts[t];
    parts[t] += by_rule;
    indicator.error += parts[t];
    if (errors_ == Errors::estimated_for_coarser) {
      parts[t] = std::sqrt(a.coarse_error) * std::sqrt(b.coarse_error) +
                 curvature * a.coarse_error + by_rule;
    }
    total += parts[t];
    const double decay = first_order > curvature * a.error ? std::sqrt(a.decay * b.decay) : a.decay;
    indicator.decays.push_back(static_cast<float>(coarse_rule ? 1 : decay));
    rounding += noise * (std::sqrt(a.gross) * std::sqrt(b.gross) + curvature * a.gross);
  }
  for (const double part : parts) {
    indicator.shares.push_back(static_cast<float>(total > 0 ? part / total : 0));
  }
  Estimate& estimate = measured.estimate;
  estimate.error = std::max(estimate.error.value_or(0), indicator.error + rounding + z.unsettled);
  estimate.rounding = std::max(estimate.rounding, rounding);
  measured.indicators.push_back(std::move(indicator));
}

Solved Estimator::add_component(const Functional& functional, Measured& measured) const {
  const Space& space = equation_->space();
  Vector unseen(space.mesh().size());
  for (const PointTerm& term : functional.point_terms()) {
    unseen[term.location.triangle] += unseen_energy(space, term, *singularities_);
  }
  Solved dual = with_tails(equation_->system().stiffness(),
                           equation_->solve_dual(functional.derivative(), primal_), unseen);
  const double correction = linalg::dot(primal_.residual, dual.coefficients);
  if (film_errors_) {
    FilmErrors::Effect effect = film_errors_->effect(functional, dual.coefficients[0]);
    dual.by_rule = std::move(effect.parts);
    dual.rounding = effect.rounding;
  }
  if (!equation_->saturation().empty() && errors_ != Errors::unknown) {
    dual.by_rule = equation_->saturation().quadrature_errors(primal_, dual);
    for (int t = 0; t < space.mesh().size(); ++t) {
      dual.by_rule[t] = rule_margin * std::abs(functional.defects()[t] - dual.by_rule[t]);
    }
    dual.unsettled = std::abs(correction);
  }
  measured.estimate.values.push_back(functional.value() + correction);
  add_error(primal_, dual, functional.curvatures(), functional.gross(), measured);
  return dual;
}

void Estimator::add(const std::function<void(Functional&)>& fill, Measured& measured) const {
  Functional functional(equation_->space(), primal_);
  fill(functional);
  std::ignore = add_component(functional, measured);
}

void Estimator::add_phasor(const std::function<void(Functional&, Complex)>& fill,
                           Measured& measured) const {
  Functional real(equation_->space(), primal_);
  fill(real, 1);
  Solved dual = add_component(real, measured);
  if (!equation_->space().device().harmonic()) return;
  Functional imaginary(equation_->space(), primal_);
  fill(imaginary, {0, -1});
  if (!equation_->saturation().empty()) {
    std::ignore = add_component(imaginary, measured);
    return;
  }
  // A linear equation has the same dual but for its phase, and the error bounds the modulus.
  measured.estimate.values.push_back(
      imaginary.value() +
      linalg::dot(primal_.residual, linalg::times_j(std::move(dual.coefficients))));
  *measured.estimate.error += noise * imaginary.gross();
  measured.estimate.rounding += noise * imaginary.gross();
}

void Estimator::add_whole_field(Measured& measured) const {
  Solved finite = primal_;
  for (std::size_t t = 0; t < finite.tails.size(); ++t) {
    if (singular_[t] != nullptr && singular_[t]->jump) finite.tails[t] = {};
  }
  for (const mesh::Location& point : equation_->space().points()) {
    if (!finite.tails.empty()) finite.tails[point.triangle] = {};
  }
  add_square(finite, 0, measured);
}

}  // namespace denkai::fem
