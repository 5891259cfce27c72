#include "client/read/dxf/refit.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/model/misfit.h"

namespace denkai::client::dxf {

void refit(v1::Problem& problem, double tolerance, const std::function<v1::Problem(double)>& read) {
  constexpr int most_tries = 6;
  const double most_arcs = problem.space() == v1::SPACE_3D ? 150 : 3000;
  try {
    model::Misfit misfit(problem);
    double finer = 1;
    double finest = 1e9;
    for (int tries = 0; tries < most_tries && finer < finest; ++tries) {
      const double worst = misfit.foresee(problem);
      const double excess = worst / (tolerance / 2);
      if (!(excess > 1) || misfit.arcs() > 0.9 * most_arcs) return;
      // With more arcs, the distance falls at order 3, the field on them at 2, and the rest at 4.
      const bool on_arcs = worst == misfit.of_field_anywhere();
      const double next = std::min({finer * 1.5 * std::pow(excess, on_arcs ? 1.5 : 0.75),
                                    finer * std::pow(most_arcs / misfit.arcs(), 3), finest});
      v1::Problem closer = read(next);
      model::Misfit smaller(closer);
      // Arcs too flat to draw become chords, at whose corners a peak has no value.
      if (on_arcs && smaller.lines() > misfit.lines()) {
        finest = next / 4;
        continue;
      }
      problem = std::move(closer);
      misfit = std::move(smaller);
      finer = next;
    }
  } catch (const std::runtime_error&) {
    // The last fit stands. If the job itself is at fault, its check will say so.
  }
}

}  // namespace denkai::client::dxf
