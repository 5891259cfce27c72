#include "core/bem/backing.h"

#include "core/bem/boxes.h"

namespace denkai::bem {
namespace {

geometry::Box3 box_round(const Space& space, int panel, double margin) {
  return square_round(as_vector(space.arc(panel).center().point()),
                      margin + space.device().layout.tolerance);
}

std::vector<hmatrix::Bunch> walls_of(const Space& space, int part) {
  std::vector<hmatrix::Bunch> walls;
  for (const Member& member : space.members(part)) {
    walls.push_back({box_round(space, member.panel, 1.5 * space.arc(member.panel).radius()),
                     member.two_faced() ? 0 : 1});
  }
  return walls;
}

}  // namespace

Backing::Backing(const Space& space, int part)
    : space_(&space), part_(part), tree_(walls_of(space, part), 8) {}

bool Backing::lies_behind(int panel, double depth) const {
  return tree_.any_near(box_round(*space_, panel, 2 * depth), [&](int member) {
    return lies_behind(panel, depth, space_->members(part_)[member]);
  });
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
