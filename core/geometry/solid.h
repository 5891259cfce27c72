#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/figure.h"
#include "core/geometry/space.h"

namespace denkai::geometry {

class Polyhedron;

/// A smooth piece of a solid's surface.
struct Patch {
  /// The curves of the outline that sweep it, each tangent to the next. None for a flat end,
  /// or in a faceted form.
  std::vector<Curve> chain;
  /// Of a flat end: its z, and 1 if it faces up or -1 if down.
  double height = 0;
  double facing = 1;
  /// Its name within the shape, such as "xmin" or "side". May be empty.
  std::string part;
  bool planar = true;
  /// The least radius of its curvature, but for a cone's near the tip.
  double bend = Box::far;
  /// The least distance at which it faces itself. A coarser lattice could miss it.
  double width = Box::far;

  /// Of a faceted form's plane patch.
  Vec3 normal;
  Vec3 point;
  /// It is plane, and one of many that stand for a curved surface.
  bool is_facet = false;
  /// Of a curved one that is made of triangles: about how far they lie from a smooth surface.
  double roughness = 0;
};

/// A 2D outline, swept along z or about the z axis; or else triangles.
struct Form {
  enum class Sweep { extruded, revolved, flat, faceted };

  Sweep sweep = Sweep::extruded;
  /// Whole, though what is revolved is only its part at x >= 0. A sheet sweeps a sheet.
  Figure outline;
  /// The z between which it is extruded; or both that of a flat sheet.
  double bottom = 0;
  double top = 0;
  std::vector<Patch> patches;

  /// Null unless it is faceted.
  std::shared_ptr<const Polyhedron> polyhedron;
  /// The STEP file that those triangles follow, if any.
  std::shared_ptr<const std::string> step;
  /// How far they may lie from the surfaces that were meant.
  double slack = 0;
  /// How far curved ones lie from those of the STEP file, on average.
  double deviation = 0;

  /// The sides take their strokes' parts.
  [[nodiscard]] static Form extruded(Figure outline, double bottom, double top,
                                     const std::string& bottom_part, const std::string& top_part);
  /// It has no patches if the outline lies at x <= 0.
  [[nodiscard]] static Form revolved(Figure outline);
  [[nodiscard]] static Form flat(Figure outline, double z);
};

/// A form in its place. Copies share the form.
class Solid {
 public:
  Solid(std::shared_ptr<const Form> form, const Placement& placement);

  [[nodiscard]] const Form& form() const { return *form_; }
  [[nodiscard]] const Placement& placement() const { return placement_; }
  [[nodiscard]] const Patch& patch(int index) const { return form_->patches[index]; }
  [[nodiscard]] int patches() const { return static_cast<int>(form_->patches.size()); }
  [[nodiscard]] bool is_sheet() const;
  [[nodiscard]] const Box3& bounds() const { return bounds_; }

  /// For points off the surface. A sheet contains none.
  [[nodiscard]] bool contains(Vec3 p) const;
  /// To the surface; and to one patch of it.
  [[nodiscard]] double distance_to(Vec3 p) const;
  [[nodiscard]] double distance_to(int patch, Vec3 p) const;
  /// The nearest within a distance, or -1.
  [[nodiscard]] int patch_at(Vec3 p, double reach) const;

  /// The signed distance from a patch, continued past its edges. It is positive outside a solid,
  /// in front of a flat or faceted sheet, and to the right of a swept one.
  struct Level {
    double value = 0;
    /// The direction in which it rises.
    Vec3 normal;
  };
  [[nodiscard]] Level level(int patch, Vec3 p) const;

  /// Where a revolved outline meets the axis at a slant, or triangles form a cone.
  struct Tip {
    int patch = 0;
    Vec3 point;
    /// The solid is a point there, and not a dimple.
    bool convex = false;
  };
  [[nodiscard]] std::vector<Tip> tips() const;

  /// Of a faceted form's curved patch: the lesser radius of curvature near a point.
  [[nodiscard]] double bend_at(int patch, Vec3 p) const;
  /// The nearest point of a patch's border. Nothing unless it is faceted, and that may be curved.
  [[nodiscard]] std::optional<Vec3> onto_rim(int patch, Vec3 p) const;

 private:
  /// In the outline's plane.
  [[nodiscard]] Vec2 flatten(Vec3 local) const;

  std::shared_ptr<const Form> form_;
  Placement placement_;
  Box3 bounds_;
};

/// One patch of one solid.
struct Surface {
  const Solid* solid = nullptr;
  int patch = 0;
  /// Moves it outward.
  double offset = 0;

  [[nodiscard]] Solid::Level level(Vec3 p) const {
    Solid::Level own = solid->level(patch, p);
    own.value -= offset;
    return own;
  }
  [[nodiscard]] bool planar() const { return solid->patch(patch).planar; }
  [[nodiscard]] double roughness() const { return solid->patch(patch).roughness; }
  /// About how far it lies from a STEP file's true surface, on average.
  [[nodiscard]] double deviation() const { return planar() ? 0 : solid->form().deviation; }
};

/// Among the surfaces that meet along an edge, a faceted one whose own border that follows.
[[nodiscard]] std::optional<Surface> rim_along(std::span<const Surface> surfaces,
                                               const std::array<Vec3, 2>& ends, double tolerance);

/// The point near `p` that lies on all the surfaces, continued past their edges. Where they are
/// tangent, it goes no farther than `reach` to find one.
[[nodiscard]] Vec3 project(std::span<const Surface> surfaces, Vec3 p, double reach);

}  // namespace denkai::geometry
