#include "core/bem3d/closure.h"

#include <utility>

namespace denkai::bem3d {

using Kind = model::Condition::Kind;

Drive Drive::of_problem(const Space& space) {
  const model::Conditions& conditions = space.conditions();
  Drive drive{Vector(space.size()), {}, true};
  for (const model::Condition& own : conditions.list) {
    drive.totals.push_back(own.kind == Kind::floating ? own.value.constant() : 0);
  }
  for (const Side& side : space.sides()) {
    const bool fed = conditions.is(side.face, Kind::flux);
    if (!fed && !conditions.is(side.face, Kind::fixed)) continue;
    for (int node = side.first; node < side.first + side.size; ++node) {
      drive.given[node] = (fed ? conditions.share(side.face) : 1) *
                          conditions.on(side.face)->value.at(space.nodes()[node].point);
    }
  }
  return drive;
}

Drive Drive::of_one_volt(const Space& space, int condition) {
  Drive drive{Vector(space.size()), Vector(space.conditions().list.size())};
  for (const Side& side : space.sides()) {
    if (space.conditions().of_face[side.face] != condition) continue;
    std::fill_n(drive.given.begin() + side.first, side.size, 1);
  }
  return drive;
}

Closure::Closure(const Space& space, std::vector<bool> held, method::Tangents lines)
    : space_(&space),
      held_(std::move(held)),
      lines_(std::move(lines)),
      line_numbers_(space.size()),
      sites_(space.state_size() - space.size()) {
  std::vector<Entry> entries;
  for (int line = 0; const Side& side : space.sides()) {
    for (int j = 0; j < side.size; ++j) {
      if (law_of(side) == Law::polarised) line_numbers_[side.first + j] = line++;
      add_directions(side, j, entries);
    }
  }
  for (int index = space.voltage(0); index < space.state_size(); ++index) {
    entries.push_back({index, index - space.size(), 1});
  }
  directions_ = {space.state_size(), space.state_size() - space.size(), std::move(entries)};
}

bool Closure::floats(int condition) const {
  return condition >= 0 && !held_[condition] &&
         space_->conditions().list[condition].kind == Kind::floating &&
         !space_->conditions().list[condition].faces.empty();
}

Closure::Law Closure::law_of(const Side& side) const {
  if (space_->boundary().joins(space_->panel(side).tile())) return Law::joined;
  if (space_->conditions().curve_on(side.face) != nullptr) return Law::polarised;
  return space_->conditions().conductor_on(side.face) >= 0 ? Law::held : Law::fed;
}

const Side& Closure::poorer_of(const Side& side) const {
  const Side& twin = space_->sides()[side.twin];
  const auto rank = [&](const Side& own) { return std::pair(space_->coefficient(own), own.which); };
  return rank(side) < rank(twin) ? side : twin;
}

/// On a sheet with one law on both faces, the unknowns are the mean and the difference. One of them
/// then makes no layer, and is a follower.
void Closure::add_directions(const Side& side, int j, std::vector<Entry>& entries) {
  const model::Conditions& conditions = space_->conditions();
  const int node = side.first + j;
  const Node& own = space_->nodes()[node];
  const Side* twin = side.twin < 0 ? nullptr : &space_->sides()[side.twin];
  const bool sheet = twin != nullptr && twin->part == side.part;
  const Law law = law_of(side);
  const int c = conditions.electrode_on(side.face);
  const bool paired = sheet && law == law_of(*twin) && c == conditions.electrode_on(twin->face);
  const auto add = [&](int index, double weight) { entries.push_back({index, node, weight}); };
  const auto follow_metal = [&](int index, double weight) {
    if (floats(c)) entries.push_back({index, space_->voltage(c) - space_->size(), weight});
  };
  const double unit = 1 / own.spacing;
  hmatrix::Site& site = sites_[node] = {own.point, side.panel, side.face, 1, own.area};
  if (sheet && side.which == 1) site.weight *= unit;

  if (law == Law::held) {
    add(space_->flux(node), unit);
    if (paired) add(space_->flux(twin->first + j), side.sign() * unit);
    follow_metal(node, 1);
    site.shape = own.spacing;
  } else if (law == Law::polarised) {
    const double slope = lines_[line_numbers_[node]].slope / space_->coefficient(side);
    site.shape = 1 + std::abs(slope) * own.spacing;
    add(node, 1 / site.shape);
    add(space_->flux(node), -slope / site.shape);
    follow_metal(space_->flux(node), slope);
  } else if (law == Law::fed || side.which == 0) {
    add(node, 1);
    if (paired || law == Law::joined) add(twin->first + j, side.sign());
  } else {
    const Side& poorer = poorer_of(side);
    const Side& better = space_->sides()[poorer.twin];
    add(space_->flux(poorer.first + j), unit);
    add(space_->flux(better.first + j),
        -unit * (space_->coefficient(poorer) / space_->coefficient(better)));
    site.shape = own.spacing;
  }
}

void Closure::impose(const Drive& drive, Vector& state) const {
  for (int c = 0; c < std::ssize(held_); ++c) {
    if (!floats(c)) state[space_->voltage(c)] = 0;
  }
  for (const Side& side : space_->sides()) impose(side, drive, state);
}

void Closure::impose(const Side& side, const Drive& drive, Vector& state) const {
  const Law law = law_of(side);
  const double k = space_->coefficient(side);
  for (int node = side.first; node < side.first + side.size; ++node) {
    double& flux = state[space_->flux(node)];
    if (law == Law::held) {
      state[node] =
          drive.given[node] + state[space_->voltage(space_->conditions().of_face[side.face])];
    } else if (law == Law::polarised) {
      flux = lines_[line_numbers_[node]].at(drop_at(*space_, side, node, drive, state)) / k;
    } else if (law == Law::fed) {
      flux = drive.given[node] / k;
    } else if (const Side& poorer = poorer_of(side); &poorer != &side) {
      const int other = poorer.first + node - side.first;
      state[other] = state[node];
      flux = (drive.given[node] + drive.given[other] -
              space_->coefficient(poorer) * state[space_->flux(other)]) /
             k;
    }
  }
}

}  // namespace denkai::bem3d
