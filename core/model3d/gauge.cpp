#include "core/model3d/gauge.h"

#include <fmt/core.h>

#include <map>

#include "core/disjoint_sets.h"
#include "core/model/gauge.h"

namespace denkai::model3d {
namespace {

using Kind = model::Condition::Kind;

struct Island {
  std::vector<int> parts;
  /// Floating.
  std::vector<int> conductors;
};

std::vector<Island> find_islands(const Model& model, const Parts& parts,
                                 const std::vector<bool>& held) {
  const int count = static_cast<int>(parts.list.size());
  const int ground = count + static_cast<int>(held.size());
  DisjointSets sets(ground + 1);
  for (std::size_t f = 0; f < parts.beside.size(); ++f) {
    for (const int side : {0, 1}) {
      const int part = parts.beside[f][side];
      const int face = geometry::face_of(model.skin.facets()[f].pane, side);
      const int c = model.conditions.electrode_on(face);
      if (part < 0) continue;
      if (c >= 0) sets.join(part, held[c] ? ground : count + c);
      if (model.assembly.is_open(face)) sets.join(part, ground);
    }
  }
  std::map<int, Island> by_root;
  for (int item = 0; item < ground; ++item) {
    const int root = sets.find(item);
    if (item < count && root != sets.find(ground)) by_root[root].parts.push_back(item);
    if (item >= count && by_root.contains(root)) by_root[root].conductors.push_back(item - count);
  }
  std::vector<Island> islands;
  islands.reserve(by_root.size());
  for (auto& [root, island] : by_root) islands.push_back(std::move(island));
  return islands;
}

std::vector<bool> given_potentials(const Model& model) {
  std::vector<bool> held;
  held.reserve(model.conditions.list.size());
  for (const model::Condition& own : model.conditions.list) held.push_back(own.kind == Kind::fixed);
  return held;
}

}  // namespace

Gauge make_gauge(const Model& model, const Parts& parts, const std::vector<int>& also_held) {
  Gauge gauge{given_potentials(model)};
  for (const int c : also_held) gauge.held[c] = true;
  for (Island& island : find_islands(model, parts, gauge.held)) {
    if (island.conductors.empty()) {
      gauge.unanchored.push_back(std::move(island.parts));
    } else {
      gauge.held[island.conductors.front()] = true;
    }
  }
  return gauge;
}

void check_islands(const Model& model, const Parts& parts, double tolerance,
                   model::Warnings& warnings) {
  const Assembly& assembly = model.assembly;
  const std::vector<model::Condition>& conditions = model.conditions.list;
  if (assembly.magnetic) return;  // whose potential is not shown, and whose sources balance
  model::LevelWarnings levels(warnings);
  for (const Island& island : find_islands(model, parts, given_potentials(model))) {
    const Parts::Part& first = parts.list[island.parts.front()];
    const std::string place = island.parts.size() == parts.list.size()
                                  ? "in the domain"
                                  : model::part_around(assembly, first.region, first.point);
    double net = 0;
    double gross = 0;
    for (const int part : island.parts) {
      net += parts.list[part].net;
      gross += parts.list[part].gross;
    }
    for (const int c : island.conductors) {
      net += conditions[c].value.constant();
      gross += std::abs(conditions[c].value.constant());
    }
    if (std::abs(net) > tolerance * gross) {
      const model::Path path = island.conductors.empty()
                                   ? model::Path(conditions.empty() ? "geometry" : "conditions")
                                   : model::Path("conditions")[island.conductors.back()];
      model::refuse_imbalance(path, net, place, false, assembly);
    }
    levels.add(assembly, place,
               island.conductors.empty() ? nullptr : &conditions[island.conductors[0]]);
  }
  levels.finish();
}

}  // namespace denkai::model3d
