#pragma once

#include "client/read/femm/gaps.h"
#include "core/geometry/plots.h"

namespace denkai::client::femm {

/// Where a model's labels and lines lie against each other.
class Site {
 public:
  /// An area that is meshed, and the label that says of what it is.
  struct Region {
    Vec2 at;
    const Label* label = nullptr;
  };

  /// A stretch of a link that borders on the domain.
  struct Edge {
    geometry::Curve curve;
    std::array<int, 2> ends{};
    const Link* link = nullptr;
    /// On its left, and on its right.
    std::array<bool, 2> in_domain{};
    bool on_axis = false;
    /// The space outside lies behind it, in place of what its boundary says.
    bool open = false;

    [[nodiscard]] bool is_wall() const { return in_domain[0] != in_domain[1] && !open; }
  };

  /// An axisymmetric Kelvin exterior, which the job's own open space replaces.
  struct Exterior {
    const Label* label = nullptr;
    /// Of the model's rim.
    geometry::Conic rim;
    /// The point of the exterior that stands for infinity.
    Vec2 infinity;
  };

  /// The model and the gaps must outlive it. Throws Mistake.
  Site(const Model& model, const std::vector<Gap>& gaps, JobText& job);

  [[nodiscard]] const std::vector<Region>& regions() const { return regions_; }
  [[nodiscard]] const std::vector<Edge>& edges() const { return edges_; }
  [[nodiscard]] const std::optional<Exterior>& exterior() const { return exterior_; }
  [[nodiscard]] double tolerance() const { return tolerance_; }
  /// Whether a point lies in the domain, or on its boundary.
  [[nodiscard]] bool reaches(Vec2 p) const;

 private:
  enum class Use { none, hole, region, gap, exterior };

  void place_labels(JobText& job);
  void fill_unlabelled(JobText& job);
  [[nodiscard]] bool absorb_sliver(int plot, Vec2 at);
  [[nodiscard]] Vec2 point_in(int plot) const;
  [[nodiscard]] Use use(int plot) const { return plot < 0 ? Use::hole : uses_[plot]; }
  [[nodiscard]] const Link& link_of(int edge) const;
  void find_edges();
  void open_exterior(int plot, JobText& job);

  const Model* model_;
  double tolerance_;
  geometry::Plots plots_;
  std::vector<Use> uses_;
  std::vector<const Label*> labels_;
  std::vector<Region> regions_;
  std::vector<Edge> edges_;
  std::optional<Exterior> exterior_;
};

}  // namespace denkai::client::femm
