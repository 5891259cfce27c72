#include "core/post/scenery.h"

#include <algorithm>
#include <map>

#include "core/model3d/model.h"
#include "core/post/descriptions.h"
#include "core/post/field_mesh.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::post {
namespace {

using geometry::Box;
using Label = Overview::Label;

Vec3 point_of(const v1::Vector& given) { return {given.x(), given.y(), given.z()}; }

void add_bodies(const v1::Problem& problem, Scenery& scenery) {
  const model3d::Assembly& assembly = scenery.assembly;
  Overview& overview = scenery.overview;
  std::map<std::string, int> materials;
  for (std::size_t s = 0; s < assembly.solids.size(); ++s) {
    const model::Region& region = assembly.regions[s];
    const bool named = region.shape >= 0 && !problem.geometry(region.shape).name().empty();
    const bool copy = s > 0 && assembly.regions[s - 1].shape == region.shape;
    Scenery::Body body{copy ? scenery.bodies.back().name : region.name,
                       caption_of(region, problem)};
    if (named) body.name = problem.geometry(region.shape).name();
    body.conditions.assign(assembly.solids[s].patches(), -1);
    if (!assembly.solids[s].is_sheet() && region.material_name != "none") {
      const auto [entry, is_new] = materials.emplace(region.material_name, materials.size());
      if (is_new) overview.materials.push_back({region.material_name, region.material});
      body.material = entry->second;
      overview.bodies.push_back({region.name, body.material});
    }
    scenery.bodies.push_back(std::move(body));
  }
}

/// From the names alone, since only a mesh knows what is left of each patch.
void mark_bodies(const v1::Problem& problem, Scenery& scenery) {
  const model3d::Assembly& assembly = scenery.assembly;
  const auto solids_named = [&](const std::string& name) {
    const auto found = assembly.names.find(name);
    return found == assembly.names.end() ? std::span<const int>() : found->second;
  };
  for (int c = problem.coils_size() - 1; c >= 0; --c) {
    for (const v1::Winding& winding : problem.coils(c).turns()) {
      for (const int s : solids_named(winding.shape())) scenery.bodies[s].coil = c;
    }
  }
  for (int c = 0; c < problem.conditions_size(); ++c) {
    for (const std::string& name : scenery.overview.conditions[c].boundaries) {
      const std::size_t dot = assembly.names.contains(name) ? std::string::npos : name.rfind('.');
      for (const int s : solids_named(name.substr(0, dot))) {
        const geometry::Solid& solid = assembly.solids[s];
        for (int patch = 0; patch < solid.patches(); ++patch) {
          if (dot == std::string::npos || solid.is_sheet() ||
              solid.patch(patch).part == name.substr(dot + 1)) {
            scenery.bodies[s].conditions[patch] = c;
          }
        }
      }
    }
  }
}

void add_probes(const v1::Problem& problem, Scenery& scenery) {
  for (const v1::Output& output : problem.outputs()) {
    std::vector<Vec3> points;
    if (output.has_potential()) points.push_back(point_of(output.potential()));
    if (output.has_field()) points.push_back(point_of(output.field()));
    if (output.has_flux_density()) points.push_back(point_of(output.flux_density()));
    if (output.has_profile()) {
      points.push_back(point_of(output.profile().from()));
      points.push_back(point_of(output.profile().to()));
    }
    if (!points.empty()) scenery.probes.push_back({output.name(), std::move(points)});
  }
}

void find_window(Scenery& scenery) {
  const model3d::Assembly& assembly = scenery.assembly;
  const auto bounds = [&](int s) {
    const Box3& own = assembly.solids[s].bounds();
    return Box3{own.low + assembly.origin, own.high + assembly.origin};
  };
  const int first = assembly.unbounded() ? 1 : 0;
  Box3 inner;
  for (int s = first; s < std::ssize(assembly.solids); ++s) {
    if (assembly.unbounded() || assembly.fills(s)) scenery.window.add(bounds(s));
    if (s > first && encloses(bounds(first), bounds(s))) inner.add(bounds(s));
  }
  scenery.focus = (inner.low.x <= inner.high.x ? inner : scenery.window).center();
  if (!assembly.unbounded()) return;

  for (const Scenery::Probe& probe : scenery.probes) {
    for (const Vec3 point : probe.points) scenery.window.add(point);
  }
  const Vec3 size = scenery.window.high - scenery.window.low;
  scenery.window = scenery.window.grown(0.25 * std::max({size.x, size.y, size.z}));
}

/// At most about `count` of the items, evenly taken.
template <class Item>
std::vector<Item> some_of(const std::vector<Item>& items, std::size_t count) {
  std::vector<Item> taken;
  for (std::size_t i = 0; i < items.size(); i += items.size() / count + 1)
    taken.push_back(items[i]);
  return taken;
}

/// On each one's outlines, a little above their middle.
void label_conditions(Overview& overview) {
  std::map<int, std::vector<Vec2>> starts;
  for (const Overview::Outline& outline : overview.outlines) {
    if (outline.condition < 0 || outline.condition >= most_labels_of_a_kind) continue;
    starts[outline.condition].push_back(outline.points.front());
  }
  for (const auto& [condition, points] : starts) {
    Box box;
    for (const Vec2 point : points) box.add(point);
    const Vec2 aim{box.center().x, std::lerp(box.low.y, box.high.y, 0.75)};
    const Vec2 spot = std::ranges::min(points, {}, [&](Vec2 p) { return distance(p, aim); });
    const bool at_top = spot.y > std::lerp(overview.window.low.y, overview.window.high.y, 0.9);
    overview.labels.push_back({.of = Label::Of::condition,
                               .text = overview.conditions[condition].name,
                               .condition = condition,
                               .point = spot,
                               .away = {0, at_top ? -1.0 : 1.0}});
  }
}

void label_bodies(const Scenery& scenery, const Slice& cut, Overview& overview) {
  const Box& window = overview.window;
  std::vector<Vec2> obstacles;
  for (const Overview::Outline& outline : some_of(overview.outlines, 2000)) {
    obstacles.push_back(outline.points.front());
  }
  for (const Label& label : overview.labels) obstacles.push_back(label.point);
  const auto room_at = [&](Vec2 p) {
    double room = std::min(
        {p.x - window.low.x, window.high.x - p.x, p.y - window.low.y, window.high.y - p.y});
    for (const Vec2 other : obstacles) room = std::min(room, distance(p, other));
    return room;
  };
  const FieldMesh mesh(cut.field);
  const std::vector<int> bodies = scenery.bodies_of(cut.field);
  std::map<int, std::vector<Vec2>> centers;
  for (int t = 0; t < mesh.size(); ++t) {
    centers[bodies[cut.field.triangle_regions(t)]].push_back(
        mesh.map(t, mesh::reference_center).position);
  }
  std::map<std::string, std::size_t> uses;
  for (int count = 0; const auto& [body, points] : centers) {
    const std::string& text = scenery.bodies[body].caption;
    if (text.empty() || ++uses[text] > most_labelled_pieces) continue;
    if (++count > most_labels_of_a_kind) break;
    const Vec2 heart = std::ranges::max(some_of(points, 300), {}, room_at);
    overview.labels.push_back({.text = text, .point = heart, .room = room_at(heart)});
  }
}

/// The index of each item's namesake among the known.
template <class Items, class Known>
std::vector<int> match_names(const Items& items, const std::vector<Known>& known, int otherwise) {
  std::map<std::string_view, int> numbers;
  for (int i = 0; i < std::ssize(known); ++i) numbers[known[i].name] = i;
  std::vector<int> matches;
  for (const auto& item : items) {
    const auto found = numbers.find(item.name());
    matches.push_back(found == numbers.end() ? otherwise : found->second);
  }
  return matches;
}

}  // namespace

std::vector<int> Scenery::bodies_of(const v1::Field& field) const {
  std::vector<int> matches = match_names(field.regions(), assembly.regions, -1);
  if (std::ranges::count(matches, -1) == 0) return matches;
  throw InputError("", Reason::unknown_name, "the field has a region that the problem lacks");
}

std::vector<int> Scenery::conditions_of(const v1::Field& field) const {
  return match_names(field.boundaries(), overview.conditions, -1);
}

void Scenery::confine(const Box3& bounds) {
  for (int axis = 0; axis < 3; ++axis) {
    window.low[axis] = std::max(window.low[axis], bounds.low[axis]);
    window.high[axis] = std::min(window.high[axis], bounds.high[axis]);
    if (focus[axis] < window.low[axis] || focus[axis] > window.high[axis]) {
      focus[axis] = window.center()[axis];
    }
  }
}

Scenery make_scenery(const v1::Problem& problem) {
  model3d::Draft draft = model3d::make_draft(problem);
  Scenery scenery{std::move(draft.assembly)};
  scenery.overview = describe(problem, scenery.assembly, draft.settings);
  add_bodies(problem, scenery);
  mark_bodies(problem, scenery);
  add_probes(problem, scenery);
  find_window(scenery);
  return scenery;
}

bool encloses(const Box3& outer, const Box3& inner) {
  const Box3 loose = outer.grown(1e-3 * outer.diagonal());
  const Vec3 margin = 1e-3 * (outer.high - outer.low);
  return loose.contains(inner.low) && loose.contains(inner.high) &&
         inner.diagonal() < 0.99 * outer.diagonal() &&
         std::min({margin.x, margin.y, margin.z}) > 0 &&
         Box3{outer.low + margin, outer.high - margin}.contains(inner.center());
}

void label_probes(Overview& overview) {
  for (int p = 0; p < std::min<int>(overview.probes.size(), most_labels_of_a_kind); ++p) {
    const Overview::Probe& probe = overview.probes[p];
    overview.labels.push_back({.of = Label::Of::output,
                               .text = probe.name,
                               .point = lerp(probe.points.front(), probe.points.back(), 0.7)});
  }
}

Overview overview_of(const Scenery& scenery, const v1::Field& field, const Plane& plane,
                     const Slice& cut) {
  Overview overview = scenery.overview;
  overview.axes = {overview.axes[plane.axes()[0]], overview.axes[plane.axes()[1]]};
  overview.window = {plane.flatten(scenery.window.low), plane.flatten(scenery.window.high)};
  // Whatever the field leaves bare is not part of the domain.
  const auto [low, high] = overview.window;
  overview.bodies = {{.loops = {{low, {high.x, low.y}, high, {low.x, high.y}}}}};

  const std::vector<int> conditions = scenery.conditions_of(field);
  for (const auto& [boundary, points] : cut.outlines) {
    overview.outlines.push_back(
        {.condition = boundary < 0 ? -1 : conditions[boundary], .points = points});
  }
  label_conditions(overview);
  for (const auto& [name, points] : scenery.probes) {
    Overview::Probe probe{name};
    for (const Vec3 point : points) {
      if (std::abs(point[plane.axis] - plane.position) > 1e-3 * overview.window.diagonal()) break;
      probe.points.push_back(plane.flatten(point));
    }
    if (probe.points.size() == points.size()) overview.probes.push_back(std::move(probe));
  }
  label_probes(overview);
  label_bodies(scenery, cut, overview);
  return overview;
}

}  // namespace denkai::post
