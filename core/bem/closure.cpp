#include "core/bem/closure.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

namespace denkai::bem {

Closure::Closure(const Layers& layers, const Setting& setting, const method::Tangents& lines)
    : layers_(&layers),
      space_(&layers.space()),
      setting_(&setting),
      line_numbers_(space_->nodes()),
      shapes_(space_->nodes(), 1),
      rises_(setting.gauge.held.size()) {
  const Space& space = *space_;
  int line = 0;
  for (const Side& side : space.sides()) {
    if (space.model().conditions.curve_on(side.face) == nullptr) continue;
    for (int j = 0; j < side.points; ++j) line_numbers_[side.first + j] = line++;
  }
  for (int panel = 0; panel < std::ssize(space.panels()); ++panel) {
    const Member& whole = space.whole(panel);
    const Side left = space.side(whole, 0);
    const Side right = space.side(whole, 1);
    const bool sheet = layers.two_face() &&
                       space.boundary().part_of(left.face) == space.boundary().part_of(right.face);
    if (joined(whole)) {
      add_joined(left, right);
    } else if (sheet && alike(left, right)) {
      add_sheet(left, right);
    } else {
      if (left.first >= 0) add_alone(left, lines);
      if (right.first >= 0) add_alone(right, lines);
    }
  }
  int count = space.nodes();
  for (int part = 0; part < space.part_count(); ++part) {
    if (space.boundary().parts()[part].open && setting.gauge.infinity_held) continue;
    add_direction(count++, {{space.constant(part), 1}});
    raised_.push_back(space.constant(part));
  }
  for (int c = 0; c < std::ssize(rises_); ++c) {
    if (rises_[c].empty()) continue;
    rises_[c].push_back({space.voltage(c), 1});
    add_direction(count++, rises_[c]);
    raised_.push_back(space.voltage(c));
  }
  directions_ = {space.state_size(), count, std::exchange(entries_, {})};
}

void Closure::add_direction(int number, const Terms& terms) {
  for (const auto [index, weight] : terms) entries_.push_back({index, number, weight});
}

bool Closure::joined(const Member& whole) const {
  return whole.two_faced() && !space_->model().conditions.slits[space_->panels()[whole.panel].edge];
}

/// Whether both faces have their fluxes given, or both their potentials up to one number.
bool Closure::alike(const Side& left, const Side& right) const {
  const model::Conditions& conditions = space_->model().conditions;
  if (conditions.electrode_on(left.face) < 0) return conditions.electrode_on(right.face) < 0;
  const int first = conditions.conductor_on(left.face);
  const int second = conditions.conductor_on(right.face);
  const std::vector<bool>& held = setting_->gauge.held;
  return first >= 0 && second >= 0 && (first == second || (held[first] && held[second]));
}

double Closure::stiffness(const Side& side, int j, const method::Tangents& lines) const {
  return lines[line_numbers_[side.first + j]].slope * space_->length(side, j) / k(side.face);
}

void Closure::add_rise(int face, Term term) {
  const int c = space_->model().conditions.electrode_on(face);
  if (!setting_->gauge.held[c]) rises_[c].push_back(term);
}

void Closure::add_joined(const Side& left, const Side& right) {
  const double least = std::min(k(left.face), k(right.face));
  for (int j = 0; j < left.points; ++j) {
    const int a = left.first + j;
    const int b = right.first + j;
    add_direction(a, {{a, 1}, {b, 1}});
    add_direction(
        b, {{space_->flux(a), least / k(left.face)}, {space_->flux(b), -least / k(right.face)}});
    shapes_[b] = space_->length(right, j);
  }
}

void Closure::add_sheet(const Side& left, const Side& right) {
  const bool conductor = space_->model().conditions.conductor_on(left.face) >= 0;
  for (int j = 0; j < left.points; ++j) {
    const int a = left.first + j;
    const int b = right.first + j;
    if (conductor) {
      add_direction(a, {{space_->flux(a), 0.5}, {space_->flux(b), 0.5}});
      add_direction(b, {{space_->flux(a), 1}, {space_->flux(b), -1}});
      shapes_[a] = shapes_[b] = space_->length(left, j);
      add_rise(left.face, {a, 1});
      add_rise(right.face, {b, 1});
    } else {
      add_direction(a, {{a, 1}, {b, 1}});
      add_direction(b, {{a, 0.5}, {b, -0.5}});
    }
  }
}

/// A stiff line is nearly a given potential, so its flux is the unknown. The direction does not
/// jump as the line stiffens, and so a preconditioner lasts.
void Closure::add_alone(const Side& side, const method::Tangents& lines) {
  const model::Conditions& conditions = space_->model().conditions;
  for (int j = 0; j < side.points; ++j) {
    const int node = side.first + j;
    const int flux = space_->flux(node);
    if (conditions.electrode_on(side.face) < 0) {
      add_direction(node, {{node, 1}});
    } else if (conditions.curve_on(side.face) == nullptr) {
      add_direction(node, {{flux, 1}});
      shapes_[node] = space_->length(side, j);
      add_rise(side.face, {node, 1});
    } else if (const double a = stiffness(side, j, lines); std::abs(a) > 1) {
      add_direction(node, {{node, 1 / std::abs(a)}, {flux, a > 0 ? -1.0 : 1.0}});
      shapes_[node] = std::abs(a);
      add_rise(side.face, {node, 1});
    } else {
      add_direction(node, {{node, 1}, {flux, -a}});
      add_rise(side.face, {flux, a});
    }
  }
}

std::vector<hmatrix::Site> Closure::sites() const {
  const Space& space = *space_;
  std::vector<hmatrix::Site> sites(directions_.columns());
  std::map<std::array<int, 6>, int> kinds;
  for (const Side& side : space.sides()) {
    const int twin = geometry::twin_of(side.face);
    const std::vector<int>& conditions = space.model().conditions.of_face;
    // A thin plate's two faces are kept apart by the way that they look.
    const Target& first = layers_->target(side.first);
    const int look = first.value * first.slope == 0.0                ? 0
                     : first.slope.real() > 0.6 * first.slope.imag() ? 1
                                                                     : 2;
    const std::array key{space.boundary().part_of(side.face),
                         space.boundary().part_of(twin),
                         conditions[side.face],
                         conditions[twin],
                         geometry::side_of(side.face),
                         look};
    const int kind = kinds.try_emplace(key, kinds.size()).first->second;
    for (int j = 0; j < side.points; ++j) {
      const Target& target = layers_->target(side.first + j);
      const Complex z = target.place.point();
      const double length = space.length(side, j);
      sites[side.first + j] = {{z.real(), z.imag(), 0},
                               side.panel,
                               kind,
                               shapes_[side.first + j],
                               target.value == 0 ? length / std::abs(target.slope) : length};
    }
  }
  return sites;
}

/// The nodes' directions are at right angles to each other.
Vector Closure::nearest_mix(const Vector& change) const {
  const int nodes = space_->nodes();
  Vector mix(nodes);
  for (const int index : raised_) mix.push_back(change[index]);
  Vector rest = change;
  linalg::add_scaled(-1, directions_.times(mix), rest);
  Vector squares(mix.size());
  for (const Entry& entry : directions_.entries())
    squares[entry.column] += entry.value * entry.value;
  const Vector products = directions_.transposed_times(rest);
  for (int node = 0; node < nodes; ++node) mix[node] = products[node] / squares[node];
  return mix;
}

Vector Closure::particular(const Sources& sources, const method::Tangents& lines) const {
  const Space& space = *space_;
  const model::Model& model = space.model();
  Vector state(space.state_size());
  for (const Side& side : space.sides()) {
    // A source on an interface goes into the better conductor.
    Side taker = side;
    if (const Member& whole = space.whole(side.panel); joined(whole)) {
      taker =
          space.side(whole, k(space.side(whole, 0).face) >= k(space.side(whole, 1).face) ? 0 : 1);
    }
    for (int j = 0; j < side.points; ++j) {
      const int node = side.first + j;
      const double given = sources.given[node];
      if (model.conditions.electrode_on(side.face) < 0) {
        state[space.flux(taker.first + j)] += given / k(taker.face);
      } else if (model.conditions.curve_on(side.face) == nullptr) {
        state[node] = given;
      } else {
        const model::Polarization::Tangent& line = lines[line_numbers_[node]];
        const double a = stiffness(side, j, lines);
        const double flux = line.current * space.length(side, j) / k(side.face);
        state[node] = given - line.drop + (std::abs(a) > 1 ? flux / a : 0);
        state[space.flux(node)] = std::abs(a) > 1 ? 0 : flux;
      }
    }
  }
  for (int part = 0; part < space.part_count() && sources.applied; ++part) {
    if (!space.boundary().parts()[part].open || !setting_->gauge.infinity_held) continue;
    state[space.constant(part)] =
        -dot(model.device.open->applied_field, model.device.origin) - model.level;
  }
  return state;
}

}  // namespace denkai::bem
