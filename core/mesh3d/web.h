#pragma once

#include <array>
#include <functional>
#include <set>
#include <vector>

#include "core/mesh3d/framework.h"

namespace denkai::mesh3d {

/// Nodes along a framework's bars, and triangles on its curved panels, which have no charts. It
/// starts from the given triangles, and takes on new lengths by splits, collapses, flips and
/// smoothing (Botsch and Kobbelt, 2004). Its nodes stay on the given surfaces.
class Web {
 public:
  struct Station {
    /// As `Framework::point_on` takes it.
    double t = 0;
    int node = 0;
  };
  struct Cell {
    std::array<int, 3> nodes{};
    /// -1 once it is gone.
    int panel = 0;
  };
  using LengthAt = std::function<double(geometry::Vec3)>;

  /// Both must outlive it.
  Web(const model3d::Assembly& assembly, const Framework& framework);

  /// Bars that are shared with the booleans keep only their ends, and what `pin` adds.
  void fit(const LengthAt& length_at, double turn);
  /// Adds a node to a straight bar, past all that it has but its end.
  int pin(int bar, geometry::Vec3 p);

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] geometry::Vec3 point(int node) const { return nodes_[node].point; }
  [[nodiscard]] const std::vector<Station>& stations(int bar) const { return stations_[bar]; }
  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }
  /// On a bar, at about this share of the way.
  [[nodiscard]] geometry::Vec3 point_between(int bar, const Station& from, const Station& to,
                                             double share = 0.5) const;

 private:
  using Corners = std::array<int, 3>;
  struct Node {
    geometry::Vec3 point;
    /// That edges should have there.
    double length = 0;
    /// It lies on a bar, or is a tip.
    bool held = false;
    std::vector<int> cells;
    /// Of one that is held: those that it borders on, in order.
    std::vector<int> panels;
  };

  [[nodiscard]] geometry::Surface surface(int panel) const;
  [[nodiscard]] geometry::Vec3 onto(int panel, geometry::Vec3 p) const;
  [[nodiscard]] bool is_seam(int a, int b) const { return seams_.contains(std::minmax(a, b)); }
  [[nodiscard]] double stretch(int a, int b) const;
  [[nodiscard]] std::vector<int> neighbours(int node) const;
  [[nodiscard]] std::vector<int> cells_on(int a, int b) const;
  [[nodiscard]] bool is_barred(int a, int b, int panel) const;
  [[nodiscard]] double quality(const Corners& corners) const;
  [[nodiscard]] bool lies_flat(const Corners& corners, int panel) const;
  [[nodiscard]] double parameter_between(int bar, const Station& from, const Station& to,
                                         double share) const;
  [[nodiscard]] double turn_between(int bar, const Station& from, const Station& to) const;

  void measure(int node);
  void grade();
  int split(int a, int b, geometry::Vec3 p);
  Station split(int bar, const Station& from, const Station& to, double share);
  bool collapse(int node, int onto);
  bool flip(int cell, int k);
  [[nodiscard]] int pieces_for(int bar, const Station& from, const Station& to) const;

  // Each of these returns how many changes it made.
  int thin_bars();
  int thin_cells();
  int divide_bars();
  int divide_cells();
  int part_close_bars();
  int flip_cells();
  void relax();

  const model3d::Assembly* assembly_;
  const Framework* framework_;
  std::vector<Node> nodes_;
  std::vector<Cell> cells_;
  std::vector<std::vector<Station>> stations_;
  /// For each bar, the length along it to each of its given nodes.
  std::vector<std::vector<double>> runs_;
  std::set<std::pair<int, int>> seams_;
  LengthAt length_at_;
  double turn_ = 0;
};

}  // namespace denkai::mesh3d
