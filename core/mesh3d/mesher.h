#pragma once

#include <array>
#include <functional>
#include <memory>
#include <stop_token>
#include <vector>

#include "core/mesh3d/cover.h"
#include "core/model3d/assembly.h"

namespace denkai::mesh3d {

using geometry::Vec3;

/// Straight tetrahedra that fill the domain, and share whole facets. The two faces of a sheet share
/// their nodes too.
struct Mesh {
  /// Those on a surface lie on the true one.
  std::vector<Vec3> points;
  /// Each has a positive volume.
  std::vector<std::array<int, 4>> tetrahedra;
  std::vector<int> regions;
  /// Its nodes are the points' numbers, and its areas are exact.
  model3d::Skin skin;
};

/// The lengths that edges should have, at most. Curvature and narrow gaps may ask for less.
struct Sizing {
  /// A place that needs short edges. Lengths grow with the distance from it.
  struct Spot {
    Vec3 center;
    /// Within which the length holds.
    double radius = 0;
    double length = 0;
  };

  double longest = geometry::Box::far;
  /// The angle by which a curved surface may turn along one edge, in radians.
  double turn = 0.6;
  /// There may be hundreds of thousands.
  std::vector<Spot> spots;
  /// Throws TooLarge, and early, if the mesh would have many more than this.
  double most_tetrahedra = 1e7;
};

class TooLarge : public SolveError {
 public:
  using SolveError::SolveError;
};

/// Paints an assembly's solids once, with exact booleans, and meshes them as often as asked. The
/// same input gives the same mesh. Several may be at work at once, on different threads.
class Mesher {
 public:
  /// The assembly must outlive it. Throws SolveError and Cancelled.
  Mesher(const model3d::Assembly& assembly, std::stop_token stop);
  Mesher(const Mesher&) = delete;
  Mesher& operator=(const Mesher&) = delete;
  ~Mesher();

  /// Has no tetrahedra if the domain is empty. Throws SolveError and Cancelled.
  [[nodiscard]] Mesh generate(const Sizing& sizing);
  /// The faces alone, with no regard to gaps or small features. Throws as that does.
  [[nodiscard]] Cover cover(const Sizing& sizing);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace denkai::mesh3d
