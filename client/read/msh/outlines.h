#pragma once

#include "client/read/msh/boundaries.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client::msh {

/// Draws the parts of a 2D mesh. A run of edges along one line or one circle becomes one curve, and
/// an edge of second order is the arc through its three nodes.
class Outlines {
 public:
  /// The boundaries must outlive it. `unit` is in metres.
  Outlines(const Boundaries& boundaries, double unit);

  [[nodiscard]] v1::Paths paths_of(const Part& part) const;

 private:
  /// From one node to another, through a third if it is curved.
  struct Step {
    int to = 0;
    int middle = -1;
  };
  using Steps = std::multimap<int, Step>;

  static void add_steps(const Part& part, Steps& steps);
  [[nodiscard]] geometry::Vec2 point(int node) const { return mesh_->points[node].xy(); }
  /// The angle that a step from a node turns by.
  [[nodiscard]] double sweep(int from, const Step& step) const;
  [[nodiscard]] bool goes_on(int node, const Step& first, const Step& second) const;
  void keep_bends(const Steps& all);

  const Mesh* mesh_;
  double unit_;
  double noise_ = 0;
  /// The nodes within a line or an arc, which no path needs.
  std::vector<bool> passed_;
};

}  // namespace denkai::client::msh
