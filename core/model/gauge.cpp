#include "core/model/gauge.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "core/disjoint_sets.h"
#include "core/linalg/legendre.h"
#include "core/mesh/locator.h"
#include "core/model/spelling.h"

namespace denkai::model {
namespace {

using Kind = Condition::Kind;

double volume(const Device& device, const mesh::TriangleMap& map) {
  const std::vector<linalg::Node>& rule = linalg::gauss(map.affine() ? 2 : 10);
  double sum = 0;
  for (const linalg::Node& u : rule) {
    for (const linalg::Node& v : rule) {
      const auto image = map({u.t * (1 - v.t), v.t});
      sum += u.weight * v.weight * (1 - v.t) * image.determinant() * device.weight(image.position);
    }
  }
  return sum;
}

struct Balance {
  Complex net;
  double gross = 0;
  std::set<int> conditions;
  /// With which the next sources count.
  double sign = 1;

  void add(Complex source) {
    net += sign * source;
    gross += std::abs(source);
  }
};

/// For each point condition, a cell that it lies in.
std::vector<int> cells_of_points(const Device& device, const Conditions& conditions,
                                 const mesh::Mesh& mesh) {
  std::vector<int> cells;
  if (conditions.points.empty()) return cells;
  const mesh::Locator locator(mesh, device.layout.tolerance);
  for (const PointCondition& point : conditions.points) {
    cells.push_back(locator.find(point.position).at(0).triangle);
  }
  return cells;
}

/// Adds what a flux condition brings in by one side of a cell.
void add_inflow(mesh::Wedge side, const Device& device, const Conditions& conditions,
                const mesh::Mesh& mesh, Balance& balance) {
  const int face = mesh[side.triangle].faces[side.corner];
  if (!conditions.is(face, Kind::flux)) return;
  const mesh::TriangleMap map = mesh.map(side.triangle);
  const auto image = [&](double t) { return map(mesh::on_reference_side(side.corner, t)); };
  const auto position = [&](double t) { return image(t).position; };
  for (const auto& [t, weight, value] :
       conditions.on(face)->value.sample(device.curve(face), position)) {
    balance.add(conditions.on(face)->phase * conditions.share(face) * weight * value *
                device.weight(position(t)) *
                norm(image(t).along(mesh::reference_side(side.corner))));
  }
}

Balance sum_sources(const Gauge::Island& island, const Device& device, const Conditions& conditions,
                    const mesh::Mesh& mesh) {
  Balance balance;
  std::map<int, std::vector<Complex>> at_points;
  for (int i = 0; const int cell : cells_of_points(device, conditions, mesh)) {
    const PointCondition& point = conditions.points[i++];
    if (!point.pin) at_points[cell].push_back(point.value);
  }
  for (std::size_t i = 0; i < island.cells.size(); ++i) {
    const int cell = island.cells[i];
    balance.sign = island.signs[i];
    for (const Complex source : at_points[cell]) balance.add(source);
    const double density = device.regions[mesh[cell].region].source;
    if (density != 0) balance.add(density * volume(device, mesh.map(cell)));
    for (int side = 0; side < 3; ++side) {
      const int face = mesh[cell].faces[side];
      if (!conditions.is(face, Kind::flux) && !conditions.is(face, Kind::floating)) continue;
      const Condition& condition = *conditions.on(face);
      const bool first = balance.conditions.insert(conditions.of_face[face]).second;
      if (first && condition.kind == Kind::floating)
        balance.add(condition.phase * condition.value.constant());
      add_inflow({cell, side}, device, conditions, mesh, balance);
    }
  }
  return balance;
}

/// Whether a face, which may be -1, sets the level without being a conductor.
bool grounds(int face, const Device& device, const Conditions& conditions) {
  return conditions.uptake_on(face) != 0.0 ||
         (face >= 0 && device.swirls() && device.on_axis(face));
}

/// A level that is its own negative is zero.
void ground_odd(int cells, int ground, DisjointSets& sets) {
  for (int cell = 0; cell < cells; ++cell) {
    if (sets.odd(cell)) sets.join(cell, ground);
  }
}

/// Joins what conducts. The items are the cells, then the conditions, then infinity, then all that
/// has a given potential.
DisjointSets connect(const Device& device, const Conditions& conditions, const mesh::Mesh& mesh,
                     const Gauge& gauge, bool across_curves) {
  const int infinity = mesh.size() + static_cast<int>(conditions.list.size());
  const int ground = infinity + 1;
  DisjointSets sets(ground + 1);
  std::map<int, int> solids;
  for (int cell = 0; cell < mesh.size(); ++cell) {
    // Eddy currents in a short-circuited conductor depend on the potential's level, and so fix it.
    if (const Region& region = device.regions[mesh[cell].region]; region.mass > 0) {
      sets.join(cell,
                region.solid < 0 ? ground : solids.try_emplace(region.solid, cell).first->second);
    }
    for (int side = 0; side < 3; ++side) {
      const int face = mesh[cell].faces[side];
      const int c = across_curves ? conditions.electrode_on(face) : conditions.conductor_on(face);
      if (grounds(face, device, conditions)) sets.join(cell, ground);
      if (const int across = mesh[cell].neighbours[side]; across >= 0) {
        sets.join(cell, across, conditions.sign_across(face));
      } else if (c >= 0) {
        sets.join(cell, gauge.held[c] ? ground : mesh.size() + c);
      } else if (device.is_open(face)) {
        sets.join(cell, gauge.infinity_held ? ground : infinity);
      }
    }
  }
  if (conditions.tied()) ground_odd(mesh.size(), ground, sets);
  return sets;
}

/// With only what the problem itself holds.
Gauge given_gauge(const Device& device, const Conditions& conditions) {
  Gauge gauge;
  gauge.infinity_held = device.open && device.axisymmetric;
  for (const Condition& condition : conditions.list) {
    gauge.held.push_back(condition.kind == Kind::fixed);
  }
  return gauge;
}

/// `others` are the sources that are not coils.
void check_currents(const Gauge::Island& island, const Balance& others, const std::string& place,
                    const Device& device, const mesh::Mesh& mesh, double tolerance) {
  const std::vector<Turns> turns = count_turns(island, device, mesh);
  Complex net = others.net / device.circuit();
  double gross = others.gross / device.circuit();
  int culprit = 0;
  for (int c = 0; c < std::ssize(turns); ++c) {
    const Coil& coil = device.coils[c];
    net += turns[c].net * coil.current;
    gross += turns[c].gross * std::abs(coil.current);
    if (turns[c].balanced()) continue;
    culprit = c;
    if (!coil.voltage) continue;
    Path("coils")[c].refuse(
        Reason::ill_posed,
        fmt::format("the current of the coil {} has no way back {}, so its inductance is infinite. "
                    "Give it negative turns where it returns",
                    in_quotes(coil.name), place));
  }
  if (std::abs(net) <= tolerance * gross) return;
  Path("coils")[culprit].refuse(
      Reason::ill_posed,
      fmt::format(
          "the currents {} do not balance: their net is {:.6g} A, and {}. Add the conductor by "
          "which it returns, or {}",
          place, std::abs(net),
          island.open ? "in a planar job infinity takes none" : "walls with normal flux carry none",
          island.open ? R"(replace "outside" by a wall)" : R"(give a wall "flux: tangential")"));
}

void warn_of_idle_pins(const Gauge& gauge, const Device& device, const Conditions& conditions,
                       Warnings& warnings) {
  for (int i = 0; i < std::ssize(conditions.points); ++i) {
    const PointCondition& point = conditions.points[i];
    if (!point.pin || std::ranges::count(gauge.islands, i, &Gauge::Island::pin) > 0) continue;
    warnings.push_back(fmt::format(
        "the potential at the point {} has no effect: something else sets the level there, and a "
        "point carries no flux. For an electrode, draw it with its real size",
        device.quote(point.position)));
  }
}

}  // namespace

std::vector<Turns> count_turns(const Gauge::Island& island, const Device& device,
                               const mesh::Mesh& mesh) {
  const auto area = [&](int cell) { return mesh.map(cell)(mesh::reference_center).determinant(); };
  std::vector<double> whole(device.regions.size());
  std::vector<double> inside(whole.size());
  for (int cell = 0; cell < mesh.size(); ++cell) whole[mesh[cell].region] += area(cell);
  std::vector<double> signed_inside(whole.size());
  for (std::size_t i = 0; i < island.cells.size(); ++i) {
    const int cell = island.cells[i];
    inside[mesh[cell].region] += area(cell);
    signed_inside[mesh[cell].region] += island.signs[i] * area(cell);
  }
  std::vector<Turns> turns(device.coils.size());
  for (std::size_t region = 0; region < whole.size(); ++region) {
    for (const Winding& winding : device.regions[region].windings) {
      turns[winding.coil].net += winding.turns * signed_inside[region] / whole[region];
      turns[winding.coil].gross += std::abs(winding.turns) * inside[region] / whole[region];
    }
  }
  return turns;
}

Gauge make_gauge(const Device& device, const Conditions& conditions, const mesh::Mesh& mesh,
                 const std::vector<int>& also_held) {
  Gauge gauge = given_gauge(device, conditions);
  for (const int c : also_held) gauge.held[c] = true;

  const int count = static_cast<int>(conditions.list.size());
  const int infinity = mesh.size() + count;
  const int ground = infinity + 1;
  DisjointSets sets = connect(device, conditions, mesh, gauge, true);

  std::map<int, Gauge::Island> islands;
  for (int cell = 0; cell < mesh.size(); ++cell) {
    if (sets.find(cell) == sets.find(ground)) continue;
    Gauge::Island& island = islands[sets.find(cell)];
    island.cells.push_back(cell);
    island.signs.push_back(sets.sign(cell));
  }
  for (int i = 0; const int cell : cells_of_points(device, conditions, mesh)) {
    const auto island = islands.find(sets.find(cell));
    if (conditions.points[i].pin && island != islands.end() && island->second.pin < 0) {
      island->second.pin = i;
    }
    ++i;
  }
  if (const auto open = islands.find(sets.find(infinity));
      open != islands.end() && open->second.pin < 0) {
    gauge.infinity_held = open->second.open = true;
  }
  for (int c = 0; c < count; ++c) {
    const auto island = islands.find(sets.find(mesh.size() + c));
    if (island == islands.end() || !island->second.zero_mean() || island->second.pin >= 0) continue;
    island->second.reference = c;
    gauge.held[c] = true;
  }
  for (auto& [root, island] : islands) gauge.islands.push_back(std::move(island));
  return gauge;
}

Circuit make_circuit(const Device& device, const Conditions& conditions, const mesh::Mesh& mesh) {
  const Gauge gauge = given_gauge(device, conditions);
  DisjointSets sets = connect(device, conditions, mesh, gauge, false);
  const int ground = mesh.size() + static_cast<int>(conditions.list.size()) + 1;
  const auto node = [&](int item) {
    return sets.find(item) == sets.find(ground) ? ground : sets.find(item);
  };
  Circuit circuit{std::vector<Circuit::Ends>(device.layout.face_count()),
                  std::vector<double>(ground + 1), ground};
  for (int c = 0; c < std::ssize(conditions.list); ++c) {
    if (conditions.list[c].kind != Kind::floating) continue;
    circuit.sources[node(mesh.size() + c)] += conditions.list[c].value.constant();
  }
  for (int cell = 0; cell < mesh.size(); ++cell) {
    Balance balance;
    for (int side = 0; side < 3; ++side) {
      add_inflow({cell, side}, device, conditions, mesh, balance);
      const int face = mesh[cell].faces[side];
      if (conditions.curve_on(face) == nullptr) continue;
      const int c = conditions.of_face[face];
      circuit.ends[face] = {gauge.held[c] ? ground : node(mesh.size() + c), node(cell)};
    }
    circuit.sources[node(cell)] += balance.net.real();
  }
  return circuit;
}

std::string part_around(const Setup& device, int region, Vec3 point) {
  return fmt::format("in the part of {} around {}", device.describe(region), device.quote(point));
}

void refuse_imbalance(const Path& path, double net, const std::string& place, bool open,
                      const Setup& device) {
  path.refuse(Reason::ill_posed,
              fmt::format("the sources {} do not balance: their net {} is {:.6g} {}, and no "
                          "conductor at a fixed potential takes it up{}. Fix a potential, or make "
                          "them sum to zero",
                          place, device.conduction ? "current" : "charge", net,
                          device.conduction ? "A" : "C",
                          open ? " (in a planar job, infinity takes none)" : ""));
}

void LevelWarnings::add(const Setup& device, const std::string& place, const Condition* reference) {
  if (++count_ > most_listed) return;
  if (device.magnetic) {
    warnings_->push_back(
        fmt::format("no wall fixes the vector potential {}, so its mean is taken as 0", place));
    return;
  }
  warnings_->push_back(
      fmt::format("no potential is fixed {}, so {} is taken as 0 V", place,
                  reference == nullptr ? "the mean potential" : in_quotes(reference->name)));
}

void LevelWarnings::finish() {
  if (count_ <= most_listed) return;
  warnings_->push_back(fmt::format("no potential is fixed in {} more parts", count_ - most_listed));
}

void check_islands(const Device& device, const Conditions& conditions, const mesh::Mesh& mesh,
                   double tolerance, Warnings& warnings) {
  LevelWarnings levels(warnings);
  const Gauge gauge = make_gauge(device, conditions, mesh);
  warn_of_idle_pins(gauge, device, conditions, warnings);
  for (const Gauge::Island& island : gauge.islands) {
    const mesh::Triangle& first = mesh[island.cells.front()];
    std::string place = "in the domain";
    if (std::ssize(island.cells) < mesh.size()) {
      place = part_around(device, first.region,
                          lifted(mesh.map(first.cell)(mesh::reference_center).position));
    }
    const Balance balance = sum_sources(island, device, conditions, mesh);
    if (device.magnetic) {
      check_currents(island, balance, place, device, mesh, tolerance);
    } else if (std::abs(balance.net) > tolerance * balance.gross) {
      const auto charged = std::ranges::find_if(device.regions, &Region::source);
      const int shape = charged == device.regions.end() ? 0 : std::max(charged->shape, 0);
      refuse_imbalance(balance.conditions.empty()
                           ? Path("geometry")[shape]
                           : Path("conditions")[*balance.conditions.rbegin()],
                       device.harmonic() ? std::abs(balance.net) : balance.net.real(), place,
                       island.open, device);
    }
    if (island.open || island.pin >= 0) continue;
    levels.add(device, place, island.zero_mean() ? nullptr : &conditions.list[island.reference]);
  }
  levels.finish();
}

}  // namespace denkai::model
