#pragma once

#include "core/fem/saturation.h"
#include "core/fem/system.h"
#include "core/linalg/gmres.h"

namespace denkai::fem {

/// A solution, as `Solution` has it for one real part.
struct Response : State {
  /// It may end with the skeleton.
  Phasor residual;
  double remainder = 0;
};

[[nodiscard]] Response as_response(const Space& space, Solution solution);

/// The equation of eddy currents, (K + j M) u = f, or its transpose. The system's real factor of
/// K + M preconditions it (Axelsson, Neytcheva and Ahmad), which puts all eigenvalues between 1/2
/// and 1 at any frequency.
class Harmonic {
 public:
  /// `sign` is that of j. The first two must outlive it.
  Harmonic(const System& system, const Saturation& saturation, double sign, const Crew& crew)
      : system_(&system), saturation_(&saturation), sign_(sign), crew_(&crew) {}

  /// Without the saturation's coupling.
  [[nodiscard]] Phasor multiply(const Phasor& u) const;

  /// `given` may be empty. The error's energy is at most `accuracy` of the solution's, as far as
  /// rounding allows. Throws Cancelled.
  [[nodiscard]] Response solve(Phasor load, const Phasor& given, double accuracy) const;

 private:
  [[nodiscard]] linalg::Weighed precondition(Phasor load) const;
  [[nodiscard]] Phasor coupling(const Phasor& u) const;

  const System* system_;
  const Saturation* saturation_;
  double sign_;
  const Crew* crew_;
};

}  // namespace denkai::fem
