#pragma once

#include <vector>

#include "core/bem/enrichment.h"
#include "core/bem/functional.h"

namespace denkai::bem {

/// Where the error of one number arises.
struct Indicator {
  /// For each coarse panel.
  Vector parts;
  /// What refinement does not reduce.
  double rounding = 0;
  /// What compression and iterations add, and a finer accuracy reduces.
  double noise = 0;

  /// The sum of the parts.
  [[nodiscard]] double error() const;
  [[nodiscard]] double total() const { return error() + rounding + noise; }
};

/// What the finer panels changed of a solution.
///
/// The change in any number is the coarse solution's residual on the finer panels, weighted by the
/// number's dual. Panel by panel, that measures the coarse solution's error. The fine one is
/// reported with the sum of those magnitudes, so that none can cancel another.
class Correction {
 public:
  /// `coarse` is the coarse solution, prolonged. The system and the enrichment must outlive it.
  Correction(const System& system, const Enrichment& enrichment, const Solution& fine,
             const Vector& coarse);

  /// The fine state less the coarse.
  [[nodiscard]] const Vector& change() const { return change_; }
  /// For each coarse panel, the factor that one more point would put on its error.
  [[nodiscard]] const Vector& decays() const { return decays_; }

  [[nodiscard]] Indicator weigh(const Functional& functional, const Dual& dual) const;

 private:
  void measure_tails();
  [[nodiscard]] double unseen(int index, const Functional& functional, const Dual& dual) const;

  const System* system_;
  const Enrichment* enrichment_;
  Vector state_;
  Vector change_;
  /// The change, without what floating conductors' potentials bring with them.
  Vector local_change_;
  Vector imbalance_;
  /// For each equation, the rounding in its terms, and what the solver left of it.
  Vector gross_;
  Vector leftover_;
  /// The sizes of a side's two highest terms.
  struct Tails {
    double potential = 0;
    double flux = 0;
    double imbalance = 0;
  };
  std::vector<Tails> tails_;
  Vector decays_;
  Vector margins_;
};

}  // namespace denkai::bem
