#include "core/grid3d/reach.h"

#include <fmt/core.h>

#include "core/grid/refusals.h"
#include "core/grid3d/equation.h"

namespace denkai::grid3d {
namespace {

using grid::refusal;

bool is_inner(const model3d::Model& model, int face) {
  return model.assembly.in_domain(face) && model.assembly.in_domain(geometry::twin_of(face));
}

const char* unsupported(const model3d::Model& model, const model::Output& output) {
  if (std::holds_alternative<model::Force>(output.quantity)) return "a force or a torque";
  if (output.auxiliary) return "the mean or the extremes of a current density";
  const auto* flux = std::get_if<model::Flux>(&output.quantity);
  for (int face = 0; flux != nullptr && !flux->stated && face < std::ssize(flux->faces); ++face) {
    if (flux->faces[face] && is_inner(model, face) && model.conditions.conductor_on(face) < 0) {
      return "the flux through a surface within the domain";
    }
  }
  return nullptr;
}

}  // namespace

void check_reach(const model3d::Draft& draft) {
  const model3d::Assembly& assembly = draft.assembly;
  if (assembly.magnetic) throw refusal("a 3D magnetic job");
  if (assembly.unbounded()) throw refusal("a job in open space");
  for (int solid = 0; solid < std::ssize(assembly.solids); ++solid) {
    if (assembly.is_sheet(solid)) {
      throw refusal(fmt::format("a 3D job with a sheet of no thickness, such as {}",
                                assembly.describe(solid)));
    }
  }
}

model::Warnings check_reach(const CutGrid& grid) {
  const model3d::Model& model = *grid.model;
  if (model.conditions.polarised()) throw refusal("a job with polarised electrodes");
  for (int face = 0; face < model.assembly.face_count(); ++face) {
    if (is_inner(model, face) && model.conditions.is(face, model::Condition::Kind::insulating)) {
      throw refusal("a 3D job with an insulating surface within the domain");
    }
  }
  for (const model::Output& output : model.outputs.list) {
    if (const char* what = unsupported(model, output)) {
      throw grid::output_refusal(output.name, what);
    }
  }
  const model3d::Parts parts = Equation(grid, {}).parts();
  if (!make_gauge(model, parts).unanchored.empty()) {
    throw refusal("a job in which no conductor or wall sets the potential's level");
  }
  model::Warnings warnings;
  check_islands(model, parts, 1e-6, warnings);
  return warnings;
}

}  // namespace denkai::grid3d
