#include "core/bem/layers.h"

#include <algorithm>

#include "core/bem/backing.h"

namespace denkai::bem {

Complex applied_slope(const Space& space, int part) {
  if (!space.boundary().parts()[part].open) return 0;
  return -std::conj(as_complex(space.device().open->applied_field));
}

Layers::Layers(const Space& space, Rows rows, double accuracy, const Crew& crew)
    : space_(&space),
      two_face_(rows == Rows::two_face),
      accuracy_(accuracy),
      influence_(space, collocate(), accuracy, crew) {}

std::vector<Scene> Layers::collocate() {
  const Space& space = *space_;
  std::vector<Scene> scenes(space.part_count());
  for (int part = 0; part < space.part_count(); ++part) {
    Scene& scene = scenes[part];
    const Backing backing(space, part);
    for (const Member& member : space.members(part)) {
      const std::ptrdiff_t first = std::ssize(targets_);
      const double radius = space.arc(member.panel).radius();
      // Positive, so that the problem inside a thin plate has just one solution.
      const double beta = two_face_ ? radius / space.element(member.panel).points : 0;
      if (member.two_faced()) {
        collocate(part, member, space.side(member, 0), 1, 0);
        collocate(part, member, space.side(member, 1), two_face_ ? 0 : 1, beta);
      } else {
        const bool thin = two_face_ && backing.lies_behind(member.panel, radius / 2);
        collocate(part, member, space.side(member, member.firsts[0] >= 0 ? 0 : 1), 1,
                  thin ? beta : 0);
      }
      scene.targets.emplace_back(targets_.begin() + first, targets_.end());
      if (two_face_ || !member.two_faced()) {
        scene.members.push_back(member);
      } else {
        // A row that is replaced may tell the faces apart.
        scene.members.push_back({member.panel, {member.firsts[0], -1}});
        scene.members.push_back({member.panel, {-1, member.firsts[1]}});
      }
    }
  }
  return scenes;
}

/// Also notes each row's own terms: those by which the limit from behind differs from the principal
/// value.
void Layers::collocate(int part, const Member& member, const Side& side, double value,
                       double beta) {
  const Space& space = *space_;
  const Complex applied = applied_slope(space, part);
  const Arc& arc = space.arc(side.panel);
  for (int j = 0; j < side.points; ++j) {
    const int row = side.first + j;
    const double t = side.basis().node(j);
    const Complex inward = Complex(0, side.sign()) * arc.velocity(t) / std::abs(arc.velocity(t));
    targets_.push_back({arc.at(t), value, beta * inward, side.panel, t});
    applied_.push_back((applied * (value * arc.at(t).point() + beta * inward)).real());
    if (value != 0) local_.push_back({row, space.constant(part), value});
    for (const int first : member.firsts) {
      if (first >= 0 && value != 0) local_.push_back({row, first + j, -value / 2});
      if (first < 0 || beta == 0) continue;
      const double facing = first == side.first ? 1 : -1;
      local_.push_back({row, space.flux(first + j), facing * beta / (2 * space.length(side, j))});
    }
  }
}

void Layers::replace_row(int part, int row, const Vector& of_state, double applied) {
  influence_.replace_row(row, of_state);
  std::erase_if(local_, [&](const Entry& entry) { return entry.row == row; });
  local_.push_back({row, space_->constant(part), of_state[space_->constant(part)]});
  applied_[row] = applied;
}

Vector Layers::apply(const Vector& state) const {
  const Vector small = space_->levelled(state);
  Vector rows = influence_.readings(small);
  for (const auto [row, index, weight] : local_) rows[row] += weight * small[index];
  return rows;
}

Vector Layers::gross(const Vector& state) const {
  const Vector small = space_->levelled(state);
  Vector rows = influence_.squares(small);
  for (const auto [row, index, weight] : local_) rows[row] += std::pow(weight * small[index], 2);
  for (const Side& side : space_->sides()) {
    // A small panel far from its vertex has few digits of its own shape.
    const Arc& arc = space_->arc(side.panel);
    const double blur = std::max(1.0, std::abs(arc.center().offset) / (16 * arc.radius()));
    for (double& row : std::span(rows).subspan(side.first, side.points))
      row = blur * std::sqrt(row);
  }
  return rows;
}

Vector Layers::apply_transposed(std::span<const double> weights) const {
  Vector derivative(space_->state_size());
  influence_.add_derivative(weights, derivative);
  for (const auto [row, index, weight] : local_) derivative[index] += weight * weights[row];
  return derivative;
}

}  // namespace denkai::bem
