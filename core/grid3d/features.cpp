#include "core/grid3d/features.h"

#include <fmt/core.h>

#include <set>

#include "core/grid3d/levels.h"
#include "core/grid3d/recovery.h"

namespace denkai::grid3d {
namespace {

using model3d::Source;

constexpr double noise = 2e-8;
/// In cells: how far from a singular edge a fit is spoilt.
constexpr double spoilt = Recovery::reach + 1;

Source unsigned_source(Source source) { return {source.solid, source.patch}; }

}  // namespace

Features::Features(const CutGrid& grid)
    : grid_(grid), model_(*grid.model), step_(grid.lattice.longest_step()) {
  for (const model::Corner& corner : model_.creases.corners) {
    if (corner.strength > 0) exponent_ = std::min(exponent_, corner.exponent);
    has_jump_ = has_jump_ || corner.jump;
  }
  std::set<Source> seen;
  for (int pane = 0; pane < std::ssize(model_.assembly.panes); ++pane) {
    for (const Source& source : model_.assembly.panes[pane].sources) {
      if (transparent(model_, 2 * pane) || !seen.insert(unsigned_source(source)).second) continue;
      const geometry::Patch& patch = model_.assembly.solids[source.solid].patch(source.patch);
      if (patch.bend < 1.5 * step_) tight_.push_back(source);
      if (patch.width < 3 * step_) small_ = source.solid;
    }
  }
  find_pinch();
}

/// Surfaces that cross are left out, since the gap beside their crease is no narrower than drawn.
void Features::find_pinch() {
  const model3d::Assembly& assembly = model_.assembly;
  std::set<Source> visible;
  for (int pane = 0; pane < std::ssize(assembly.panes); ++pane) {
    if (transparent(model_, 2 * pane)) continue;
    for (const Source& source : assembly.panes[pane].sources)
      visible.insert(unsigned_source(source));
  }
  std::set<std::pair<Source, Source>> crossing;
  for (const model::Corner& corner : model_.creases.corners) {
    std::set<Source> meeting;
    for (const int face : corner.faces) {
      for (const Source& source : assembly.panes[face / 2].sources)
        meeting.insert(unsigned_source(source));
    }
    for (const Source& a : meeting) {
      for (const Source& b : meeting) crossing.emplace(a, b);
    }
  }
  const Lattice& lattice = grid_.lattice;
  for (const model3d::Facet& facet : model_.skin.facets()) {
    const Source own = unsigned_source(assembly.panes[facet.pane].sources.front());
    if (assembly.surface(own).planar() || !visible.contains(own)) continue;
    const Vec3 at = lattice.coordinates(facet.center());
    const CutCell* cell = grid_.cut_cell(lattice.node(lattice.cell_at(at)));
    if (cell == nullptr) continue;
    for (const Source& other : cell->surfaces) {
      if (other == own || !visible.contains(other) || crossing.contains({own, other})) continue;
      const auto [sag, normal] = assembly.surface(own).level(facet.center());
      const Vec3 foot = facet.center() - sag * normal;
      const auto [gap, facing] = assembly.surface(other).level(foot);
      const double seen = std::abs(Levels(grid_, assembly.surface(other)).at(at));
      if (std::abs(dot(normal, facing)) > 0.95 && seen > 2 * std::abs(gap) + 1e-5 * step_ &&
          assembly.solids[other.solid].distance_to(other.patch, foot) <= 2 * std::abs(gap)) {
        pinch_ = foot;
        return;
      }
    }
  }
}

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
  if (pinch_ && gap(*pinch_) < spoilt * step_) add(0);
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
  if (!tight_.empty() || has_jump_) prospect.order = std::min(prospect.order, 1.0);
  if (small_ >= 0 || pinch_) prospect.order = 0;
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
  if (small_ >= 0) {
    warnings.push_back(
        fmt::format("{} is under three cells across. It is not left out, but the errors are wide "
                    "to allow for it",
                    model_.assembly.describe(small_)));
  }
  if (pinch_) {
    warnings.push_back(fmt::format(
        "the gap at {} is too narrow for the grid, which widens it. The errors are wide "
        "to allow for that",
        model_.assembly.quote(*pinch_)));
  }
  return warnings;
}

}  // namespace denkai::grid3d
