#include "core/bem3d/grading.h"

#include <numeric>

#include "core/model/corners.h"

namespace denkai::bem3d {

End End::along(const model::Corner& corner) {
  if (corner.jump) return {.power = 3, .weight = 2, .exponent = 0.25, .jump = true};
  // Refinement deals with an edge that is all but flat.
  const bool weak = corner.strength < 0.1 || corner.exponent > 1.9;
  const double exponent = std::min(weak ? 2 : corner.exponent,
                                   corner.outer_exponent < 0.95 ? corner.outer_exponent : 2);
  if (exponent >= 2) return {};
  if (exponent > 0.9) return {2, 0, exponent};
  if (exponent > 0.72) return {2, 1, exponent};
  if (exponent > 0.58) return {3, 1, exponent};
  if (exponent > 0.42) return {2, 1, exponent};
  return exponent > 0.29 ? End{3, 2, exponent} : End{4, 3, exponent};
}

/// The incomplete beta function.
Grading::Grading(const std::array<End, 2>& ends) : ends_(ends) {
  double binomial = 1;
  for (int k = 0; k < ends[1].power; ++k) {
    terms_[ends[0].power + k] = binomial / (ends[0].power + k);
    binomial *= -(ends[1].power - 1.0 - k) / (k + 1);
  }
  scale_ = std::round(1 / std::accumulate(terms_.begin(), terms_.end(), 0.0));
  for (double& term : terms_) term = std::round(term * scale_);
}

double Grading::inverse(double u) const {
  if (degree() == 1 || u <= 0 || u >= 1) return u;
  double low = 0;
  for (int halvings = 1; halvings < 52; ++halvings) {
    if (const double s = low + std::ldexp(1, -halvings); at(s) <= u) low = s;
  }
  return low;
}

}  // namespace denkai::bem3d
