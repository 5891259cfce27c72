#include "core/bem3d/level.h"

#include "core/method3d/bottlenecks.h"

namespace denkai::bem3d {
namespace {

/// Each of Newton's steps mends what the one before left.
constexpr double newton_reduction = 1e-4;

}  // namespace

Level::Level(const std::shared_ptr<const Space>& space, double accuracy, Vector guess,
             const Crew& crew)
    : space_(space), crew_(crew), layers_(*space, accuracy, crew), system_(layers_, {}, crew) {
  if (space->conditions().polarised()) {
    polarise(std::move(guess));
  } else {
    system_.close({}, false);
    solution_ = system_.solve(Drive::of_problem(*space), std::move(guess));
  }
}

void Level::polarise(Vector guess) {
  const Space& space = *space_;
  const model::Conditions& conditions = space.conditions();
  std::vector<std::pair<const Side*, int>> nodes;
  std::vector<method::Site> sites;
  for (const Side& side : space.sides()) {
    if (conditions.curve_on(side.face) == nullptr) continue;
    for (int node = side.first; node < side.first + side.size; ++node) {
      nodes.emplace_back(&side, node);
      sites.push_back({side.face, space.nodes()[node].area});
    }
  }
  solution_ = {Drive::of_problem(space), std::move(guess)};
  const auto drops = [&] {
    Vector all;
    all.reserve(nodes.size());
    for (const auto& [side, node] : nodes) {
      all.push_back(drop_at(space, *side, node, solution_.drive, solution_.state));
    }
    return all;
  };
  const auto solve = [&](const method::Tangents& lines, bool same_slopes) {
    crew_.check();
    system_.close(lines, same_slopes);
    solution_ = system_.solve(solution_.drive, solution_.state,
                              conditions.nonlinear() ? newton_reduction : 0);
    return drops();
  };
  settled_ =
      method::settle({space.model().assembly, conditions, method3d::bottlenecks_of(conditions)},
                     sites, solution_.state.empty() ? Vector() : drops(), solve);
  solution_ = system_.solve(solution_.drive, solution_.state);
}

System& Level::system_for(const model::Maxwell& maxwell) {
  std::vector<int> floating;
  for (const int c : maxwell.conditions) {
    if (space_->conditions().list[c].kind == model::Condition::Kind::floating)
      floating.push_back(c);
  }
  if (floating.empty()) return system_;
  held_.emplace(layers_, floating, crew_);
  held_->close({}, false);
  return *held_;
}

}  // namespace denkai::bem3d
