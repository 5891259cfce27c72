#include "core/bem/backing.h"

#include <algorithm>

namespace denkai::bem {
namespace {

geometry::Box box_round(const Space& space, int panel, double margin) {
  const Vec2 center = as_vector(space.arc(panel).center().point());
  return geometry::Box{center, center}.grown(margin + space.device().layout.tolerance);
}

std::vector<Member> walls_of(const Space& space, int part) {
  std::vector<Member> walls = space.members(part);
  std::erase_if(walls, [](const Member& member) { return member.two_faced(); });
  return walls;
}

geometry::BoxTree tree_of(const Space& space, const std::vector<Member>& walls) {
  std::vector<geometry::Box> boxes;
  boxes.reserve(walls.size());
  for (const Member& wall : walls) {
    boxes.push_back(box_round(space, wall.panel, 1.5 * space.arc(wall.panel).radius()));
  }
  return geometry::BoxTree(boxes);
}

}  // namespace

Backing::Backing(const Space& space, int part)
    : space_(&space), walls_(walls_of(space, part)), tree_(tree_of(space, walls_)) {}

bool Backing::lies_behind(int panel, double depth) const {
  return std::ranges::any_of(tree_.meeting(box_round(*space_, panel, 2 * depth)),
                             [&](int wall) { return lies_behind(panel, depth, walls_[wall]); });
}

bool Backing::lies_behind(int panel, double depth, const Member& other) const {
  const Arc& arc = space_->arc(panel);
  const Arc& behind = space_->arc(other.panel);
  const Complex local = behind.local(arc.center());
  if (other.panel == panel || (!behind.straight() && !Arc::close(local))) return false;
  const Complex t = behind.preimage(local);
  const double gap = (other.firsts[0] >= 0 ? -1 : 1) * t.imag() * behind.radius();
  return std::abs(t.real()) <= 1.01 && gap > 1e-13 * arc.radius() && gap < depth;
}

}  // namespace denkai::bem
