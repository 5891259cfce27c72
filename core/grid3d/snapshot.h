#pragma once

#include "core/grid3d/cut_grid.h"
#include "core/method/solver.h"

namespace denkai::grid3d {

struct Snapshot final : method::Snapshot {
  CutGrid grid;
  /// At each node.
  std::vector<double> u;

  explicit Snapshot(CutGrid cut) : grid(std::move(cut)) {}

  [[nodiscard]] v1::Field field() const override;
  [[nodiscard]] v1::OutputValue profile(const model::Profile& profile) const override;
};

}  // namespace denkai::grid3d
