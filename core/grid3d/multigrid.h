#pragma once

#include <optional>

#include "core/grid/iteration.h"
#include "core/grid3d/transfer.h"
#include "core/linalg/sparse_lu.h"

namespace denkai::grid3d {

/// A W-cycle whose smoother takes more sweeps in the band round the interfaces.
class Multigrid final : public grid::Cycled {
 public:
  Multigrid(GridMatrix matrix, std::span<const Vec3> extra, bool symmetric, Crew crew);

  [[nodiscard]] int unknowns() const { return levels_[0].matrix.unknowns(); }

  /// As `iterate`. The load is ignored at nodes that are no unknowns.
  [[nodiscard]] Solution solve(Vector load, double accuracy, double scale);

 private:
  struct Level {
    GridMatrix matrix;
    /// Absent on the coarsest.
    std::optional<Transfer> transfer;
    Vector left;
    /// The next level's.
    Vector coarse_load;
    Vector coarse_x;
  };

  void factorize_coarsest();
  void cycle(std::size_t depth, const Vector& b, Vector& x);
  void residual(const Vector& b, const Vector& x, Vector& left) override {
    levels_[0].matrix.residual(b, x, left, crew_);
  }
  void precondition(const Vector& b, Vector& x) override;

  std::vector<Level> levels_;
  /// Its unknowns, and their factors.
  std::vector<int> coarsest_;
  linalg::SparseLu factors_;
  bool symmetric_;
  Crew crew_;
};

}  // namespace denkai::grid3d
