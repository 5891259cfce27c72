#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/fem/evaluation.h"
#include "core/fem/film_errors.h"
#include "core/fem/primal.h"
#include "core/fem/sources.h"
#include "core/fem/tails.h"

namespace denkai::fem {

struct Solved : Response {
  /// Empty where errors are unknown.
  std::vector<Tail> tails;
  /// Of a dual: for each element, the error that quadrature makes in its output. May be empty.
  Vector by_rule;
  /// Of a dual: what rounding, and what Newton's method, leaves in its output.
  double rounding = 0;
  double unsettled = 0;
};

/// One output, as its components come in.
struct Measured {
  Estimate estimate;
  std::vector<Indicator> indicators;
};

/// Gives numbers that depend on a solution their errors, by solving their duals.
class Estimator {
 public:
  /// Takes the solution of the equation. All references must outlive it.
  Estimator(Equation& equation, Primal& primal, const std::vector<Singularity>& singularities,
            Errors errors, const Crew& crew);

  [[nodiscard]] const Solved& primal() const { return primal_; }
  [[nodiscard]] State release() && { return std::move(primal_); }

  /// `missed` is as `Sources` has it.
  [[nodiscard]] Solved with_tails(const Stiffness& stiffness, Response response,
                                  const Vector& missed = {}) const;

  /// Solves a system, with no load, for some potentials. Where the primal is a multiple of that
  /// solution, it serves.
  [[nodiscard]] Solved solve_for(const System& system, Sources potentials) const;

  /// Adds a component, with the correction that its dual makes for the solver's error.
  void add(const std::function<void(Functional&)>& fill, Measured& measured) const;
  /// The same for a number that is a phasor in an eddy job, and then adds two components. `fill`
  /// takes a factor, and gives the real part of the number times that.
  void add_phasor(const std::function<void(Functional&, Complex)>& fill, Measured& measured) const;
  /// Adds the error of a(u, u), whose terms' magnitudes sum to `gross`.
  void add_square(const Solved& u, double gross, Measured& measured) const {
    add_error(u, u, {}, gross, measured);
  }
  /// The same for the primal's own energy, away from jumps.
  void add_whole_field(Measured& measured) const;

 private:
  [[nodiscard]] Solved add_component(const Functional& functional, Measured& measured) const;
  void add_error(const Solved& u, const Solved& z, const Vector& curvatures, double gross,
                 Measured& measured) const;

  Equation* equation_;
  const std::vector<Singularity>* singularities_;
  std::vector<const Singularity*> singular_;
  Errors errors_;
  const Crew* crew_;
  /// The Robin terms' diagonal and their errors, where there are any.
  Vector films_;
  std::optional<FilmErrors> film_errors_;
  Solved primal_;
  Vector sole_drive_;
};

}  // namespace denkai::fem
