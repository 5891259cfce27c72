#pragma once

#include <string>
#include <vector>

#include "core/model3d/assembly.h"
#include "core/post/overview.h"
#include "core/post/slice.h"

namespace denkai::post {

/// A 3D job as it was understood, for pictures and reports. Points are the user's, in metres.
struct Scenery {
  /// One point, or the ends of a profile.
  struct Probe {
    std::string name;
    std::vector<Vec3> points;
  };

  /// How one of the assembly's solids is shown.
  struct Body {
    /// Its shape's, which copies share.
    std::string name;
    std::string caption;
    /// As an Overview's Body has them.
    int material = -1;
    int coil = -1;
    /// For each patch, an index into the overview's conditions, or -1.
    std::vector<int> conditions;
  };

  model3d::Assembly assembly;
  /// With nothing that has a place.
  Overview overview;
  std::vector<Body> bodies;
  std::vector<Probe> probes;
  /// The domain's solids, or in open space a part round the device and its probes.
  Box3 window;
  /// The middle of what lies within the outermost solid.
  Vec3 focus;

  /// Indices into `bodies` for a field's regions, and into the conditions for its boundaries.
  /// Throw InputError if the field is of another problem.
  [[nodiscard]] std::vector<int> bodies_of(const v1::Field& field) const;
  [[nodiscard]] std::vector<int> conditions_of(const v1::Field& field) const;

  /// Narrows the window to a domain's bounds.
  void confine(const Box3& bounds);
};

/// Throws InputError.
[[nodiscard]] Scenery make_scenery(const v1::Problem& problem);

/// Whether what lies in the outer box would hide what is in the inner.
[[nodiscard]] bool encloses(const Box3& outer, const Box3& inner);

/// Names the probes, each a point or a straight line.
void label_probes(Overview& overview);

/// With the outlines, names and probes that lie in the plane. `cut` is a slice of `field` there.
[[nodiscard]] Overview overview_of(const Scenery& scenery, const v1::Field& field,
                                   const Plane& plane, const Slice& cut);

}  // namespace denkai::post
