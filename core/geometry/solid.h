#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/figure.h"
#include "core/geometry/space.h"

namespace denkai::geometry {

/// A smooth piece of a solid's surface.
struct Patch {
  /// The curves of the outline that sweep it, each tangent to the next. None for a flat end.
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
};

/// A 2D outline, swept along z or about the z axis. All 3D shapes are made so.
struct Form {
  enum class Sweep { extruded, revolved, flat };

  Sweep sweep = Sweep::extruded;
  /// Whole, though what is revolved is only its part at x >= 0. A sheet sweeps a sheet.
  Figure outline;
  /// The z between which it is extruded; or both that of a flat sheet.
  double bottom = 0;
  double top = 0;
  std::vector<Patch> patches;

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

  /// The signed distance from a patch, continued past its edges. It is positive outside a solid,
  /// in front of a flat sheet, and to the right of a swept one.
  struct Level {
    double value = 0;
    /// The direction in which it rises.
    Vec3 normal;
  };
  [[nodiscard]] Level level(int patch, Vec3 p) const;

  /// Where a revolved outline meets the axis at a slant.
  struct Tip {
    int patch = 0;
    Vec3 point;
    /// The solid is a point there, and not a dimple.
    bool convex = false;
  };
  [[nodiscard]] std::vector<Tip> tips() const;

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
};

/// The point near `p` that lies on all the surfaces, continued past their edges. Where they are
/// tangent, it goes no farther than `reach` to find one.
[[nodiscard]] Vec3 project(std::span<const Surface> surfaces, Vec3 p, double reach);

}  // namespace denkai::geometry
