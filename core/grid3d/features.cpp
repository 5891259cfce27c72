#include "core/grid3d/features.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "core/geometry/polyhedron.h"
#include "core/grid3d/recovery.h"
#include "core/model/spelling.h"

namespace denkai::grid3d {
namespace {

using model3d::Source;

constexpr double noise = 2e-8;
/// In cells: how far from a singular edge a fit is spoilt.
constexpr double spoilt = Recovery::reach + 1;

/// Whether a straight-sided solid is a wire or a speck: two of its sides are so short.
bool is_slim(const geometry::Solid& solid, const Lattice& lattice) {
  const geometry::Form& form = solid.form();
  if (form.sweep != geometry::Form::Sweep::extruded && !form.polyhedron) return false;
  const geometry::Box flat = form.outline.bounds();
  const geometry::Box3 box =
      form.polyhedron ? form.polyhedron->triangles().bounds()
                      : geometry::Box3{lifted(flat.low, form.bottom), lifted(flat.high, form.top)};
  const Vec3 sides = box.high - box.low;
  std::array<double, 3> cells{};
  for (int axis = 0; axis < 3; ++axis) {
    const Vec3 side = sides[axis] * solid.placement().turn.transposed()[axis];
    cells[axis] = norm(lattice.coordinates(lattice.low + side));
  }
  std::ranges::sort(cells);
  return std::hypot(cells[0], cells[1]) < 3;
}

}  // namespace

Features::Features(const CutGrid& grid)
    : model_(*grid.model),
      step_(grid.lattice.longest_step()),
      has_long_cells_(step_ > grid::most_elongation * grid.lattice.shortest_step()),
      crowding_(find_crowding(grid)),
      throats_(find_throats(grid)),
      breaks_(find_breaks(model_)) {
  for (const model::Corner& corner : model_.creases.corners) {
    if (corner.strength > 0) exponent_ = std::min(exponent_, corner.exponent);
    has_jump_ = has_jump_ || corner.jump;
  }
  std::map<int, bool> slim;
  for (const Source& source : visible_surfaces(model_)) {
    const geometry::Solid& solid = model_.assembly.solids[source.solid];
    if (!slim.contains(source.solid)) slim[source.solid] = is_slim(solid, grid.lattice);
    const geometry::Patch& patch = solid.patch(source.patch);
    if (patch.bend < 1.5 * step_) tight_.push_back(source);
    if (patch.width < 3 * step_ || (exponent_ < 1 && slim[source.solid])) {
      small_ = source.solid;
    }
  }
}

bool Features::misses_a_value() const { return std::ranges::any_of(breaks_, &Break::is_spike); }

grid::Trouble Features::near(const std::function<double(Vec3)>& gap,
                             const std::function<bool(const Source&)>& is_near) const {
  grid::Trouble trouble;
  const auto add = [&](double length) {
    trouble.rough = true;
    trouble.length = std::min(trouble.length.value_or(geometry::Box::far),
                              std::max(length, model_.assembly.tolerance));
  };
  for (const model3d::Crease& crease : model_.creases.list) {
    const model::Corner& corner = model_.creases.corners[crease.corner];
    if (corner.strength == 0) continue;
    const double apart = gap(lerp(crease.ends[0], crease.ends[1], 0.5));
    if (apart >= spoilt * step_) continue;
    trouble.rough = true;
    trouble.jump = trouble.jump || corner.jump;
    if (corner.field_unbounded()) add(apart - distance(crease.ends[0], crease.ends[1]) / 2);
  }
  for (const Source& source : tight_) {
    if (is_near(source)) add(model_.assembly.solids[source.solid].patch(source.patch).bend);
  }
  for (const Throat& throat : throats_) {
    if (gap(throat.point) >= spoilt * step_) continue;
    trouble.rough = true;
    if (throat.is_widened) add(0);
  }
  for (const Break& own : breaks_) {
    if (gap(own.point) >= spoilt * step_) continue;
    add(0);
    trouble.jump = true;
  }
  return trouble;
}

grid::Trouble Features::near(Vec3 point) const {
  return near([&](Vec3 p) { return distance(p, point); },
              [&](const Source& source) {
                return model_.assembly.solids[source.solid].distance_to(source.patch, point) <
                       spoilt * step_;
              });
}

grid::Trouble Features::along(const std::vector<bool>& faces) const {
  std::set<Source> chosen;
  for (int face = 0; face < std::ssize(faces); ++face) {
    if (faces[face]) chosen.insert(model_.assembly.panes[face / 2].sources.front());
  }
  const auto gap = [&](Vec3 p) {
    double least = geometry::Box::far;
    for (const Source& own : chosen) {
      least = std::min(least, model_.assembly.solids[own.solid].distance_to(own.patch, p));
    }
    return least;
  };
  return near(gap, [&](const Source& source) {
    const geometry::Box3 box = model_.assembly.solids[source.solid].bounds().grown(spoilt * step_);
    return std::ranges::any_of(chosen, [&](const Source& own) {
      return model_.assembly.solids[own.solid].bounds().meets(box);
    });
  });
}

grid::Prospect Features::prospect(const model::Quantity& quantity) const {
  grid::Prospect prospect{2 * exponent_, exponent_, {}, step_, model_.assembly.size, noise};
  if (!tight_.empty() || has_jump_ || crowding_ == Crowding::thin_plate) {
    prospect.order = std::min(prospect.order, 1.0);
  }
  if (small_ >= 0 || crowding_ == Crowding::another_surface || !breaks_.empty() ||
      std::ranges::any_of(throats_, &Throat::is_widened)) {
    prospect.order = 0;
  }
  if (const auto* probe = std::get_if<model::Probe>(&quantity)) {
    prospect.trouble = near(probe->position());
    if (probe->of == model::Probe::Of::potential) prospect.trouble.length.reset();
  } else if (const auto* peak = std::get_if<model::Peak>(&quantity)) {
    prospect.trouble = along(peak->faces);
  }
  return prospect;
}

model::Warnings Features::warnings() const {
  model::Warnings warnings;
  if (model_.settings.cells && has_long_cells_ && exponent_ < 1)
    warnings.emplace_back(grid::long_cells);
  if (small_ >= 0) {
    warnings.push_back(
        fmt::format("{} is under three cells across. It is not left out, but the errors are wide "
                    "to allow for it",
                    model_.assembly.describe(small_)));
  }
  if (const auto pinch = std::ranges::find_if(throats_, &Throat::is_widened);
      pinch != throats_.end()) {
    warnings.push_back(fmt::format(
        "the gap at {} is too narrow for the grid, which widens it. The errors are wide "
        "to allow for that",
        model_.assembly.quote(pinch->point)));
  }
  if (!breaks_.empty()) {
    const Break& worst = *std::ranges::max_element(breaks_, {}, &Break::is_spike);
    warnings.push_back(fmt::format(
        "the value of {} {} within a cell, near {}. {}",
        model::in_quotes(model_.conditions.list[worst.condition].name),
        worst.is_spike ? "rises and falls" : "jumps", model_.assembly.quote(worst.point),
        worst.is_spike ? "The grid misses that"
                       : "The errors are wide to allow for it, but where a potential truly "
                         "jumps, the energy is infinite"));
  }
  return warnings;
}

}  // namespace denkai::grid3d
