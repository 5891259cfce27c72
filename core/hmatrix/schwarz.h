#pragma once

#include <optional>

#include "core/hmatrix/operator.h"
#include "core/linalg/dense_lu.h"

namespace denkai::hmatrix {

/// What a preconditioner needs to know of an unknown, and of the equation with the same number.
struct Site {
  Vec3 point;
  /// Shared by those of one panel. -1 for one that belongs to no place, as a body's potential.
  int panel = -1;
  /// Shared by those that can be lumped if they lie close, as the fluxes on one face.
  int kind = 0;
  /// The unknown's value in a smooth solution, and the equation's weight in a mean.
  double shape = 1;
  double weight = 1;
};

/// Roughly inverts a square operator on some of its unknowns: first on lumps of them, and then on
/// overlapping neighbourhoods (Cai and Sarkis). Where they are few, each is its own lump, and the
/// inverse is exact.
class Schwarz {
 public:
  /// Throws SolveError and Cancelled.
  Schwarz(const Operator& matrix, std::span<const Site> sites, const std::vector<int>& unknowns,
          bool exact, Crew crew);

  [[nodiscard]] bool exact() const { return exact_; }
  /// `matrix` may have changed a little since. The other unknowns come out as zero.
  [[nodiscard]] Vector apply(const Operator& matrix, Vector residual, bool transposed) const;

 private:
  struct Neighbourhood {
    /// Its own come first.
    std::vector<int> unknowns;
    /// The rows of its inverse for those, as columns.
    linalg::Matrix inverse;
  };

  void factorize_lumps(const Operator& matrix, std::span<const Site> sites,
                       const std::vector<int>& unknowns);
  void invert_neighbourhoods(const Operator& matrix, std::span<const Site> sites,
                             const std::vector<int>& unknowns);

  bool exact_;
  Crew crew_;
  std::vector<Pick> means_;
  std::vector<Pick> shapes_;
  int lumps_ = 0;
  std::optional<linalg::DenseLu> coarse_;
  std::vector<Neighbourhood> neighbourhoods_;
};

}  // namespace denkai::hmatrix
