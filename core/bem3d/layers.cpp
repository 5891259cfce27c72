#include "core/bem3d/layers.h"

#include "core/bem3d/influence.h"

namespace denkai::bem3d {
namespace {

std::vector<Target> make_targets(const Space& space) {
  std::vector<Target> targets;
  for (const Member& member : space.members()) {
    const Side& side = space.sides()[member.side];
    const Panel& panel = space.panel(side);
    const bool thin = !member.two_sided && space.boundary().is_thin(panel.plot().tile, side.which);
    for (int back = 0; back < (member.two_sided ? 2 : 1); ++back) {
      for (int j = 0; j < side.size; ++j) {
        const Node& node = space.nodes()[side.first + j];
        const Vec3 slope = thin || back == 1 ? node.spacing / 2 * node.normal : Vec3{};
        targets.push_back({node.point, 1.0 - back, slope, &panel, j});
      }
    }
  }
  return targets;
}

hmatrix::Matrix assemble(const Space& space, std::span<const Target> targets, double accuracy,
                         const Crew& crew) {
  Influence influence(accuracy);
  for (const Member& member : space.members()) {
    const Side& side = space.sides()[member.side];
    influence.add_targets(targets.subspan(side.first, (member.two_sided ? 2 : 1) * side.size),
                          side.part);
    influence.add_source(member.source, side.part);
  }
  return influence.assemble(crew);
}

}  // namespace

linalg::SparseMatrix strengths_of(const Space& space, std::span<const Member> members) {
  std::vector<Entry> entries;
  int first = 0;
  for (const Member& member : members) {
    space.for_each_strength(member, [&](int column, int index, double sign) {
      entries.push_back({first + column, index, sign});
    });
    first += member.source.columns();
  }
  return {first, space.state_size(), std::move(entries)};
}

double applied_reading(const Boundary& boundary, int part, const Target& target) {
  if (!boundary.parts()[part].open) return 0;
  const model3d::Assembly& assembly = boundary.assembly();
  return -dot(*assembly.applied_field,
              target.value * (target.point + assembly.origin) + target.slope);
}

Layers::Layers(const Space& space, double accuracy, const Crew& crew)
    : space_(&space),
      accuracy_(accuracy),
      targets_(make_targets(space)),
      distant_(assemble(space, targets_, accuracy, crew)),
      strengths_(strengths_of(space, space.members())) {
  add_local_terms();
  mend_row_sums();
}

/// The dipoles of a level shell are left out. They make minus its potential behind its own faces;
/// and if it is outer, its potential everywhere, which the part's constant takes up.
void Layers::add_local_terms() {
  const Boundary& boundary = space_->boundary();
  for (const Member& member : space_->members()) {
    const Side& side = space_->sides()[member.side];
    const bool level =
        boundary.shells()[boundary.shell_of(space_->panel(side).tile(), side.which)].level;
    for (int row = side.first; row < side.first + (member.two_sided ? 2 : 1) * side.size; ++row) {
      const int node = side.first + targets_[row].node;
      const double value = targets_[row].value;
      const double slope = norm(targets_[row].slope);
      local_.push_back({row, space_->constant(side.part), value});
      local_.push_back({row, node, level && !member.two_sided ? -value : -value / 2});
      local_.push_back({row, space_->flux(node), slope / 2});
      if (!member.two_sided) continue;
      local_.push_back({row, node + side.size, -value / 2});
      local_.push_back({row, space_->flux(node + side.size), -slope / 2});
    }
  }
}

/// What the rows make of an even potential is known. Making that exact keeps a high level, or a
/// good conductor's, from turning the matrix's errors into flux.
void Layers::mend_row_sums() {
  const Boundary& boundary = space_->boundary();
  // A sheet's mean potential may be a follower, and its rows take one from a wall.
  std::vector<int> anchors(boundary.parts().size(), -1);
  for (const Member& member : space_->members()) {
    const Side& side = space_->sides()[member.side];
    if (!member.two_sided && member.source.dipoles) anchors[side.part] = side.first;
  }
  Vector even(space_->state_size());
  std::fill_n(even.begin(), space_->size(), 1);
  const Vector sums = with({}).times(even);
  for (const Member& member : space_->members()) {
    const Side& side = space_->sides()[member.side];
    if (anchors[side.part] < 0) continue;
    for (int row = side.first; row < side.first + (member.two_sided ? 2 : 1) * side.size; ++row) {
      const double exact = boundary.parts()[side.part].wrapped ? 0 : -targets_[row].value;
      local_.push_back(
          {row, targets_[row].value == 0 ? anchors[side.part] : row, exact - sums[row]});
    }
  }
}

hmatrix::Operator Layers::with(std::vector<Entry> more) const {
  more.insert(more.end(), local_.begin(), local_.end());
  return {distant_,
          strengths_,
          {space_->state_size() - space_->size(), space_->state_size(), std::move(more)}};
}

Vector Layers::gross(Vector state) const {
  std::fill_n(state.begin(), space_->size(), 0);
  Vector strengths = strengths_.times(state);
  for (double& strength : strengths) strength = std::abs(strength);
  Vector readings = distant_.times(strengths);
  for (double& reading : readings) reading = std::abs(reading);
  return readings;
}

Vector Layers::applied() const {
  Vector readings(space_->state_size() - space_->size());
  for (const Side& side : space_->sides()) {
    for (int row = side.first; row < side.first + side.size; ++row) {
      readings[row] = applied_reading(space_->boundary(), side.part, targets_[row]);
    }
  }
  return readings;
}

}  // namespace denkai::bem3d
