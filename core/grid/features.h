#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/grid/ladder.h"
#include "core/model/model.h"

namespace denkai::grid {

using geometry::Vec2;

/// The corners and the small things of a model, as grids of various steps see them.
class Features {
 public:
  /// The model must outlive it.
  explicit Features(const model::Model& model);

  /// Where the given potential jumps.
  [[nodiscard]] const std::vector<Vec2>& jumps() const { return jumps_; }

  /// The power of the step that errors in integrals go with; 0 where only as its logarithm.
  [[nodiscard]] double order(double step) const;
  /// The least exponent of a corner.
  [[nodiscard]] double exponent() const { return exponent_; }

  /// Round those that are under three steps across, or that near to the axis.
  [[nodiscard]] std::vector<geometry::Box> small_bodies(double step) const;
  /// Whether some of the regions end, or bend, within a step.
  [[nodiscard]] bool has_fine_outline(const std::vector<bool>& regions, double step) const;

  [[nodiscard]] Trouble near(Vec2 point, double step, double reach) const;
  [[nodiscard]] Trouble along(const std::vector<bool>& faces, double step, double reach) const;

 private:
  struct Singularity {
    Vec2 point;
    bool jump = false;
    bool unbounded = false;
    /// To the nearest edge that is neither its own nor the next one on.
    double clearance = 0;
  };

  [[nodiscard]] double clearance(Vec2 corner) const;
  [[nodiscard]] Trouble survey(const std::function<double(Vec2)>& distance_from,
                               const std::function<bool(int)>& is_near, double step,
                               double reach) const;

  const geometry::Layout& layout_;
  bool axisymmetric_;
  std::vector<Vec2> jumps_;
  std::vector<Singularity> singularities_;
  double exponent_ = 1;
  /// For each edge, the length over which it ends or turns.
  std::vector<double> sizes_;
  /// Round each set of edges that hang together.
  std::vector<geometry::Box> bodies_;
};

}  // namespace denkai::grid
