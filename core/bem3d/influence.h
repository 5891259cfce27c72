#pragma once

#include <vector>

#include "core/bem3d/moments.h"
#include "core/hmatrix/matrix.h"

namespace denkai::bem3d {

/// For layers that the panels can follow, a row's error over the accuracy asked for, in the mean
/// square. Most of it is the quadrature's.
inline constexpr double row_error = 8;

/// What targets read of sources' functions, as the entries of a matrix. Only those of one group
/// see each other.
class Influence final : public hmatrix::Entries {
 public:
  explicit Influence(double accuracy) : quadrature_(accuracy) {}

  /// They should lie close together.
  void add_targets(std::span<const Target> targets, int group);
  void add_source(const Source& source, int group);

  /// Throws Cancelled.
  [[nodiscard]] hmatrix::Matrix assemble(const Crew& crew) const {
    return {rows_, columns_, *this, quadrature_.accuracy(), crew};
  }

  void fill(std::span<const int> row_bunches, int column_bunch,
            linalg::MatrixRef block) const override;
  [[nodiscard]] std::vector<hmatrix::Cross> compress(std::span<const int> row_bunches,
                                                     std::span<const int> column_bunches,
                                                     double accuracy) const override;

 private:
  [[nodiscard]] std::vector<Target> targets_of(std::span<const int> bunches) const;

  Quadrature quadrature_;
  std::vector<std::vector<Target>> targets_;
  std::vector<Source> sources_;
  std::vector<hmatrix::Bunch> rows_;
  std::vector<hmatrix::Bunch> columns_;
};

}  // namespace denkai::bem3d
