#pragma once

#include <optional>
#include <vector>

#include "core/geometry/box_tree.h"
#include "core/geometry/layout.h"

namespace denkai::geometry {

/// A turn about the origin, and then a move. It scales by the length of `turn`.
struct Motion {
  Vec2 turn{1, 0};
  Vec2 move;
  /// In the x axis, before all else.
  bool mirrored = false;

  [[nodiscard]] Vec2 operator()(Vec2 p) const {
    return turned({p.x, mirrored ? -p.y : p.y}, turn) + move;
  }
  [[nodiscard]] Motion inverse() const {
    Motion back{Vec2{turn.x, mirrored ? turn.y : -turn.y} / dot(turn, turn), {}, mirrored};
    back.move = -back(move);
    return back;
  }
};

/// Some faces of a layout, each running with its own side on its left.
class Rim {
 public:
  Rim(const Layout& layout, const std::vector<int>& faces);

  [[nodiscard]] const std::vector<Curve>& curves() const { return curves_; }
  /// Where its chains of curves start and stop.
  [[nodiscard]] const std::vector<Vec2>& ends() const { return ends_; }
  /// The sum of its chords.
  [[nodiscard]] Vec2 span() const { return span_; }

  struct Foot {
    int curve = 0;
    double t = 0;
    double distance = 0;
  };
  /// The nearest point, if one is within reach.
  [[nodiscard]] std::optional<Foot> foot(Vec2 p, double reach) const;

 private:
  std::vector<Curve> curves_;
  BoxTree tree_;
  std::vector<Vec2> ends_;
  Vec2 span_;
};

/// How one rim is laid on another, back to back.
struct Congruence {
  enum class Kind { moved, turned_about_pivot, turned, mirrored };

  Kind kind = Kind::moved;
  Motion motion;
  /// How far the two are then apart.
  double miss = 0;
  /// Points of either that find no place on the other. None, if the two are congruent.
  std::vector<Vec2> strays;
};

/// The simplest motion that fits to within `slack`, or else the best guess. Neither rim may have a
/// span of zero.
[[nodiscard]] Congruence find_congruence(const Rim& from, const Rim& to, Vec2 pivot, double slack);

/// The same for the rims of two discs, which are mirrored and scaled.
[[nodiscard]] Congruence find_mirror(const Rim& from, const Rim& to, double slack);

/// The points of `to` that face the vertices of `from`, and are no vertices themselves.
[[nodiscard]] std::vector<Vec2> missing_vertices(const Rim& from, const Rim& to,
                                                 const Motion& motion, double slack);

/// The curve of `to` that is the copy of this one from end to end, or -1.
[[nodiscard]] int find_copy(const Curve& curve, const Rim& to, const Motion& motion, double slack);

}  // namespace denkai::geometry
