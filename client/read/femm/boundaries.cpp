#include "client/read/femm/boundaries.h"

#include <fmt/core.h>

#include <algorithm>

#include "client/read/femm/conditions.h"
#include "core/constants.h"
#include "core/model/spelling.h"

namespace denkai::client::femm {
namespace {

using Edges = std::vector<const Site::Edge*>;

/// Joins edges end to end, as far as they go.
std::vector<std::string> paths_of(const Edges& edges) {
  std::multimap<int, const Site::Edge*> unused;
  for (const Site::Edge* edge : edges) {
    for (const int end : edge->ends) unused.emplace(end, edge);
  }
  const auto take = [&](int end, const Site::Edge* edge) {
    const auto [first, last] = unused.equal_range(end);
    unused.erase(std::find_if(first, last, [&](const auto& one) { return one.second == edge; }));
  };
  std::vector<std::string> paths;
  const auto walk = [&](int node) {
    std::vector<std::string> points;
    for (auto next = unused.find(node); next != unused.end(); next = unused.find(node)) {
      const Site::Edge* edge = next->second;
      const bool forward = edge->ends[0] == node;
      const geometry::Curve curve = forward ? edge->curve : edge->curve.reversed();
      if (points.empty()) points.push_back(point_text(curve.start()));
      const std::string to = point_text(curve.end());
      points.push_back(curve.straight() ? to
                                        : fmt::format("{{to: {}, angle: {:.14g}}}", to,
                                                      curve.sweep() * 180 / pi));
      for (const int end : edge->ends) take(end, edge);
      node = edge->ends[forward ? 1 : 0];
    }
    paths.push_back(list_text(points, 9));
  };
  for (const Site::Edge* edge : edges) {
    for (const int end : edge->ends) {
      if (unused.count(end) % 2 == 1) walk(end);
    }
  }
  while (!unused.empty()) walk(unused.begin()->first);
  return paths;
}

/// Whether the domain lies within an arc's circle.
bool is_convex(const Site::Edge& edge) { return edge.in_domain[edge.curve.sweep() > 0 ? 0 : 1]; }

class BoundaryWriter {
 public:
  BoundaryWriter(const Model& model, const std::vector<Gap>& gaps, JobText& job)
      : model_(model), gaps_(gaps), job_(job) {}

  /// A shape for each part that turns by itself.
  void add_lines(const std::string& name, const Edges& edges) {
    std::map<std::string, Edges> parts;
    for (const Site::Edge* edge : edges) {
      const Turn turn = turn_at(gaps_, edge->curve.at(0.5));
      parts[turn.angle.empty() ? "" : turn.text()].push_back(edge);
    }
    for (const auto& [rotation, own] : parts) {
      std::vector<std::string> keys;
      if (!name.empty())
        keys.push_back(entry(parts.size() == 1 ? "name" : "groups", name_text(name)));
      if (!rotation.empty()) keys.push_back(entry("rotate", rotation));
      keys.emplace_back("lines:");
      for (const std::string& path : paths_of(own)) keys.push_back("  - " + path);
      for (const std::string& key : keys)
        job_.lines.push_back((&key == keys.data() ? "- " : "  ") + key);
    }
  }

  void add(const std::string& wish, const char* fallback, const Edges& edges,
           const std::string& condition) {
    const std::string name = job_.names.claim(wish, fallback);
    add_lines(name, edges);
    job_.conditions.push_back(entry(name, condition));
  }

  void add_boundary(const Property& given, const Edges& edges) {
    if (const int sign = tie_sign(model_, given); sign != 0) {
      add_tie(given, sign, edges);
      return;
    }
    const auto turns = [&](const Site::Edge* edge) {
      return !turn_at(gaps_, edge->curve.at(0.5)).angle.empty();
    };
    const Whereabouts where{!std::ranges::all_of(edges, &Site::Edge::is_wall),
                            std::ranges::any_of(edges, turns)};
    add(given.name, "boundary", edges, boundary_text(model_, given, where, job_));
  }

 private:
  void add_tie(const Property& given, int sign, const Edges& edges) {
    std::map<const Link*, Edges> sides;
    for (const Site::Edge* edge : edges) sides[edge->link].push_back(edge);
    if (sides.size() != 2) {
      throw Mistake(given.place,
                    fmt::format("the periodic boundary {} must be on two segments or arcs that "
                                "border on the mesh, but is on {}",
                                model::in_quotes(given.name), sides.size()));
    }
    const Edges& own = sides.begin()->second;
    const Edges& other = sides.rbegin()->second;
    const bool mirrored = !own[0]->curve.straight() && !other[0]->curve.straight() &&
                          is_convex(*own[0]) == is_convex(*other[0]);
    if (mirrored && model_.axisymmetric) {
      given.refuse("bdrytype", "a Kelvin boundary with no label marked as the exterior region");
    }
    if (mirrored && sign < 0) given.refuse("bdrytype", "an antiperiodic Kelvin boundary");
    const std::string copy = job_.names.claim(given.name + " copy", "");
    const char* key = mirrored ? "kelvin" : sign > 0 ? "periodic" : "antiperiodic";
    add(given.name, "periodic", own, Flow().add(key, name_text(copy)).text());
    add_lines(copy, other);
  }

  const Model& model_;
  const std::vector<Gap>& gaps_;
  JobText& job_;
};

}  // namespace

void add_boundaries(const Model& model, const Site& site, const std::vector<Gap>& gaps,
                    JobText& job) {
  std::map<int, Edges> of_conductor;
  std::map<int, Edges> of_boundary;
  Edges walls;
  Edges plain;
  for (const Site::Edge& edge : site.edges()) {
    const Link& link = *edge.link;
    const bool bounded =
        link.boundary >= 0 && !edge.open && acts(model, model.boundaries[link.boundary]);
    if (edge.on_axis) {
      if (!model.magnetic() && (link.conductor >= 0 || bounded)) {
        job.note("a boundary or a conductor on the axis has no surface there, and so no effect");
      }
    } else if (link.conductor >= 0) {
      of_conductor[link.conductor].push_back(&edge);
    } else if (bounded) {
      of_boundary[link.boundary].push_back(&edge);
    } else {
      (edge.is_wall() && model.magnetic() ? walls : plain).push_back(&edge);
    }
  }

  BoundaryWriter writer(model, gaps, job);
  for (const auto& [index, edges] : of_conductor) {
    const Property& given = model.conductors[index];
    writer.add(given.name, "conductor", edges, conductor_text(model, given, job));
  }
  for (const auto& [index, edges] : of_boundary)
    writer.add_boundary(model.boundaries[index], edges);
  // FEMM's bare walls are the opposite of a job's.
  if (!walls.empty()) writer.add("walls", "", walls, "{flux: normal}");
  writer.add_lines("", plain);
}

}  // namespace denkai::client::femm
