#include "client/write/magnetic_summary.h"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <set>
#include <vector>

#include "client/write/engineering.h"
#include "client/write/terminal.h"
#include "core/model/materials.h"

namespace denkai::client {
namespace {

std::string amount(double value, std::string_view unit) {
  return to_figures(std::array{value}, std::nullopt, unit, 4).value_text();
}

std::string coil_text(const v1::Coil& coil, bool eddy) {
  std::string drive =
      coil.has_current() ? amount(coil.current(), "A") : amount(coil.voltage(), "V");
  if (eddy) drive += fmt::format(" peak ∠ {:g}°", coil.phase() * 180 / pi);
  double go = 0;
  double back = 0;
  for (const v1::Winding& winding : coil.turns()) {
    (winding.turns() > 0 ? go : back) += std::abs(winding.turns());
  }
  const std::string turns = go > 0 && back > 0 ? fmt::format("+{:g} and -{:g}", go, back)
                                               : fmt::format("{:g}", go - back);
  const bool partly = std::ranges::any_of(coil.turns(), &v1::Winding::solid);
  return fmt::format("{}, {}, {} turn{}", drive,
                     coil.solid() ? "solid"
                     : partly     ? "partly solid"
                                  : "stranded",
                     turns, go + back == 1 ? "" : "s");
}

/// What sets it apart from vacuum. `frequency` is 0 in a steady job.
std::vector<std::string> traits(const model::Material& material, double frequency) {
  std::vector<std::string> list;
  const double most = material.permeability.largest();
  const bool linear = !material.bh && material.permeability.isotropic();
  if (material.bh) list.push_back("B-H curve up to " + amount(material.bh->measured(), "T"));
  if (!linear || most != 1) {
    list.push_back(fmt::format("permeability {}{}", linear ? "" : "up to ", amount(most, "")));
  }
  const double remanence = std::hypot(norm(material.remanence), material.along_z.remanence);
  if (remanence > 0) {
    list.push_back("remanence " + amount(remanence, "T"));
  }
  if (material.laminated) list.emplace_back("laminated");
  if (material.current_density != 0.0) {
    list.push_back("current density " + amount(std::abs(material.current_density), "A/m2"));
  }
  if (const double rate = pi * frequency * mu0 * most * material.conductivity.xx; rate > 0) {
    list.push_back(
        fmt::format("skin depth {}{}", linear ? "" : "from ", amount(1 / std::sqrt(rate), "m")));
  }
  return list;
}

}  // namespace

std::string magnetic_summary(const v1::Problem& problem) {
  const bool eddy = problem.physics() == v1::PHYSICS_EDDY;
  if (!eddy && problem.physics() != v1::PHYSICS_MAGNETOSTATIC) return {};
  std::vector<Row> rows;
  for (const v1::Coil& coil : problem.coils()) {
    rows.push_back({"  coil", coil.name(), coil_text(coil, eddy)});
  }
  std::set<std::string> used{problem.outside()};
  for (const v1::Shape& shape : problem.geometry()) used.insert(shape.material());
  model::Warnings told;  // by the check
  const model::Materials materials(problem, 2 * pi * problem.frequency(), told);
  for (const std::string& name : used) {
    if (name.empty() || name == "none") continue;
    const std::vector<std::string> list =
        traits(materials.find(name, model::Path("materials"), "a shape"), problem.frequency());
    if (list.empty()) continue;
    rows.push_back({"  material", name, fmt::format("{}", fmt::join(list, ", "))});
  }
  return table_text(std::move(rows));
}

}  // namespace denkai::client
