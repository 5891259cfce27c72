#include "core/bem3d/space.h"

#include <algorithm>

namespace denkai::bem3d {

Space::Space(std::shared_ptr<const Boundary> boundary, std::span<const Plot> plots)
    : boundary_(std::move(boundary)), sides_on_(boundary_->tiles().size()) {
  panels_.reserve(plots.size());
  for (const Plot& plot : plots) {
    panels_.emplace_back(boundary_->tiles()[plot.tile], plot);
    add_sides(static_cast<int>(panels_.size()) - 1);
  }
  for (int s = 0; s < std::ssize(sides_); ++s) {
    const bool two_sided = sides_[s].twin > s && sides_[s + 1].part == sides_[s].part;
    members_.push_back(member_of(s, two_sided));
    if (two_sided) ++s;
  }
}

void Space::add_sides(int index) {
  const Panel& panel = panels_[index];
  const Vector integrals = integrate(panel, true, [](Vec3, Vec3) { return 1; });
  for (const int which : {0, 1}) {
    const int part = boundary_->part_of(panel.tile(), which);
    if (part < 0) continue;
    const auto number = static_cast<int>(sides_.size());
    const int twin = boundary_->part_of(panel.tile(), 1 - which) < 0 ? -1 : number + 1 - 2 * which;
    sides_on_[panel.plot().tile].push_back(number);
    sides_.push_back({index, which, geometry::face_of(panel.tile().pane, which), part, size(),
                      panel.size(), twin});
    for (int j = 0; j < panel.size(); ++j) {
      const Spot spot = panel.at(panel.place(j));
      const Vec3 along = panel.axis(0).weight(panel.indices(j)[0]) * spot.tangents[0];
      const Vec3 across = panel.axis(1).weight(panel.indices(j)[1]) * spot.tangents[1];
      const double area = norm(cross(along, across));
      nodes_.push_back({spot.point, sides_.back().sign() * unit(spot.vector_area()), area,
                        integrals[j], area / std::max(norm(along), norm(across))});
    }
  }
}

Member Space::member_of(int side, bool two_sided) const {
  const Side& own = sides_[side];
  const Panel& panel = panels_[own.panel];
  const bool joined = boundary_->joins(panel.tile());
  const auto passes = [&](int face) {
    const model::Condition* condition = conditions().on(face);
    return condition != nullptr && condition->kind != model::Condition::Kind::insulating;
  };
  const int twin = geometry::twin_of(own.face);
  const bool single = passes(own.face) || (two_sided ? passes(twin) : joined);
  const int conductor = conditions().conductor_on(own.face);
  const bool even = joined || (conductor >= 0 && conductor == conditions().conductor_on(twin));
  const bool level = boundary_->shells()[boundary_->shell_of(panel.tile(), own.which)].level;
  return {side, two_sided, {&panel, single, two_sided ? !even : !level}};
}

const Side* Space::side_at(int tile, Vec2 st, int which) const {
  for (const int s : sides_on_[tile]) {
    const auto& [low, high] = panel(sides_[s]).window();
    if (sides_[s].which == which && low.x <= st.x && st.x <= high.x && low.y <= st.y &&
        st.y <= high.y) {
      return &sides_[s];
    }
  }
  return nullptr;
}

Vector Space::carry(const Space& other, const Vector& state) const {
  Vector own(state_size());
  for (const Side& side : sides_) {
    const Panel& to = panel(side);
    const Side& source = *other.side_at(to.plot().tile, to.window().at({0.5, 0.5}), side.which);
    const Panel& from = other.panel(source);
    for (int j = 0; j < side.size; ++j) {
      const Vec2 st = to.place(j);
      own[side.first + j] = linalg::dot(from.values(st), other.potentials(source, state));
      own[flux(side.first + j)] =
          linalg::dot(from.product(from.axis(0).fluxes(st.x), from.axis(1).fluxes(st.y)),
                      other.fluxes(source, state));
    }
  }
  std::copy(state.begin() + other.voltage(0), state.end(), own.begin() + voltage(0));
  return own;
}

double count_nodes(const Boundary& boundary, std::span<const Plot> plots) {
  double count = 0;
  for (const Plot& plot : plots) {
    for (const int which : {0, 1}) {
      if (boundary.part_of(boundary.tiles()[plot.tile], which) < 0) continue;
      count += plot.orders[0] * plot.orders[1];
    }
  }
  return count;
}

}  // namespace denkai::bem3d
