#pragma once

#include "core/bem3d/functional.h"
#include "core/bem3d/system.h"

namespace denkai::bem3d {

/// Where the error of one number arises.
struct Indicator {
  /// For each panel, along each of its axes.
  Vector parts;
  /// What compression, quadrature and iteration may add; and what nothing reduces.
  double noise = 0;
  double rounding = 0;

  [[nodiscard]] double error() const;
};

/// What the finer panels changed of a solution.
///
/// The change in any number is the coarse solution's residual on the finer panels, weighted by the
/// number's dual. Panel by panel, that measures the coarse solution's error. The fine one is
/// reported with the sum of those magnitudes, so that none can cancel another.
class Correction {
 public:
  /// `coarser` is a state of the coarse space, which has the same windows. The system must outlive
  /// it.
  Correction(System& system, const Solution& fine, const Space& coarse, const Vector& coarser);

  /// The coarse state, on the fine panels.
  [[nodiscard]] const Vector& carried() const { return carried_; }

  /// For each panel along each axis, whether its series falls off too slowly for more terms to
  /// help.
  [[nodiscard]] const std::vector<bool>& roughness() const { return rough_; }

  [[nodiscard]] Indicator weigh(const Functional& functional, const Dual& dual) const;
  [[nodiscard]] Indicator weigh(const Functional& functional) const {
    return weigh(functional, system_->solve_dual(functional.derivative));
  }
  /// The energy of the change, away from jumps of the potential.
  [[nodiscard]] Indicator energy() const;

 private:
  /// A panel's terms: their sum, and the sums of their magnitudes that are due to each axis.
  struct Tally {
    double net = 0;
    std::array<double, 2> gross{};
  };

  /// Adds the product of two lists of numbers at a side's nodes. The first holds Gauss's weights.
  void add_product(const Side& side, const double* weighted, const double* plain,
                   Tally& tally) const;
  [[nodiscard]] Vector parts_of(const std::vector<Tally>& tallies, double chance) const;
  void measure_noise(const Solution& fine);

  System* system_;
  const Space* space_;
  std::vector<std::array<int, 2>> coarse_orders_;
  Vector state_;
  Vector carried_;
  /// The coarse state's residual; and how far it is off the fine nodes' conditions.
  Vector residual_;
  Vector defect_;
  /// For each equation: what the solver left, the size of its terms, and the tiles' misfit in it.
  Vector leftover_;
  Vector gross_;
  Vector misfits_;
  /// For each panel along each axis, the fine error over the change.
  Vector margins_;
  std::vector<bool> rough_;
};

}  // namespace denkai::bem3d
