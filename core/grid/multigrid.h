#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/grid/iteration.h"
#include "core/grid/transfer.h"

namespace denkai::grid {

/// A W-cycle whose smoother solves exactly in a band round the interfaces, and so works at any
/// contrast. It preconditions conjugate gradients, or GMRES where the matrix is not symmetric.
class Multigrid final : public Cycled {
 public:
  /// The band grows from `seeds`, and from the nodes that the matrix lists entries for.
  Multigrid(GridMatrix matrix, std::span<const Vec2> extra_places, std::vector<int> seeds,
            bool symmetric, Crew crew);

  /// Until the error at every node is about `accuracy` of the solution's largest value, or of
  /// `scale`. The load is ignored at nodes that are no unknowns. Throws SolveError and Cancelled.
  [[nodiscard]] Solution solve(Vector load, double accuracy, double scale = 0);

 private:
  struct Level {
    GridMatrix matrix;
    std::vector<int> band;
    linalg::SparseLu band_factors;
    /// For `GridMatrix::sweep`.
    Vector weights;
    /// Absent on the coarsest, where the band is everything.
    std::optional<Transfer> transfer;
    Vector left;
    Vector band_left;
    /// The next level's.
    Vector coarse_load;
    Vector coarse_x;
  };

  static void prepare_smoother(Level& level, const std::vector<bool>& active,
                               std::vector<int> band);
  static void relax_band(Level& level, const Vector& b, Vector& x);
  void cycle(std::size_t depth, const Vector& b, Vector& x);
  void residual(const Vector& b, const Vector& x, Vector& left) override {
    levels_[0].matrix.residual(b, x, left, crew_);
  }
  void precondition(const Vector& b, Vector& x) override;

  std::vector<Level> levels_;
  /// On the finest level.
  std::vector<bool> active_;
  bool symmetric_;
  Crew crew_;
};

}  // namespace denkai::grid
