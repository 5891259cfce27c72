#include "client/read/msh/boundaries.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <span>

#include "client/read/msh/validity.h"
#include "core/model/spelling.h"

namespace denkai::client::msh {
namespace {

constexpr std::size_t max_memberships = 40;

using Key = std::array<int, 4>;

Key key_of(const Side& side) {
  Key key = side.corners;
  std::ranges::sort(key);
  return key;
}

Side side_of(const Mesh& mesh, const Element& element, std::span<const int> corners) {
  Side side;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    side.corners[k] = mesh.node(element, corners[k]);
    side.middles[k] = mesh.middle(element, corners[k], corners[(k + 1) % corners.size()]);
  }
  return side;
}

Side side_of(const Mesh& mesh, const Element& cell, int k) {
  const ElementType& type = *cell.type;
  return type.dimension == 2 ? side_of(mesh, cell, type.edges[k])
                             : side_of(mesh, cell, type.faces[k]);
}

/// An element, with the groups of all its copies: the older version lists it once for each.
struct Member {
  const Element* element = nullptr;
  int part = 0;
};

std::vector<Member> gather(const Mesh& mesh, int dimension, std::vector<Part>& parts) {
  std::vector<std::pair<std::array<int, 8>, const Element*>> sorted;
  for (const Element& element : mesh.elements) {
    if (element.type->dimension != dimension) continue;
    std::array<int, 8>& corners = sorted.emplace_back(std::array<int, 8>{}, &element).first;
    for (int k = 0; k < element.type->corners; ++k) corners[k] = 1 + mesh.node(element, k);
    std::ranges::sort(corners);
  }
  std::ranges::sort(sorted);

  std::vector<Member> members;
  std::map<std::set<int>, int> numbers;
  std::set<int> groups;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    const Element& element = *sorted[i].second;
    groups.insert(mesh.memberships[element.membership].begin(),
                  mesh.memberships[element.membership].end());
    if (groups.size() > max_memberships) {
      mesh.refuse(fmt::format("{} is in over {} groups", mesh.describe(element), max_memberships));
    }
    if (i + 1 < sorted.size() && sorted[i + 1].first == sorted[i].first) continue;
    const auto [entry, fresh] = numbers.try_emplace(groups, parts.size());
    if (fresh) {
      std::set<std::string> names;
      for (const int group : groups) names.insert(mesh.group_name(dimension, group));
      parts.push_back({{names.begin(), names.end()}});
    }
    members.push_back({&element, entry->second});
    groups.clear();
  }
  return members;
}

/// One side of one cell.
struct Incidence {
  Key key;
  int cell = 0;
  int k = 0;

  friend auto operator<=>(const Incidence&, const Incidence&) = default;
};

class Tracer {
 public:
  explicit Tracer(Boundaries& found)
      : found_(found), mesh_(found.mesh), cells_(gather(mesh_, found.dimension, found.bodies)) {
    for (int c = 0; c < std::ssize(cells_); ++c) {
      const Element& cell = *cells_[c].element;
      check_shape(mesh_, cell);
      const std::size_t count =
          found.dimension == 2 ? cell.type->edges.size() : cell.type->faces.size();
      for (int k = 0; k < static_cast<int>(count); ++k)
        incidences_.push_back({key_of(side_of(mesh_, cell, k)), c, k});
    }
    std::ranges::sort(incidences_);
  }

  void add_sheets() {
    for (const auto [element, part] : gather(mesh_, found_.dimension - 1, found_.sheets)) {
      constexpr std::array all{0, 1, 2, 3};
      const Key key =
          key_of(side_of(mesh_, *element, std::span(all).first(element->type->corners)));
      const auto first = std::ranges::lower_bound(incidences_, key, {}, &Incidence::key);
      entities_[key] = element->entity;
      Part& sheet = found_.sheets[part];
      if (sheet.groups.empty()) continue;
      if (first == incidences_.end() || first->key != key) {
        mesh_.refuse(fmt::format(
            "{}, of the group {}, is no side of an element\nEmbed its {} in the model, or put the "
            "{} beside it in a physical group.",
            mesh_.describe(*element), model::in_quotes(sheet.groups[0]),
            found_.dimension == 2 ? "curve" : "surface",
            found_.dimension == 2 ? "surface" : "volume"));
      }
      sheet.sides.push_back(side(*first));
    }
    std::erase_if(found_.sheets, [](const Part& part) { return part.sides.empty(); });
  }

  void add_bodies() {
    std::vector<Side> outer;
    std::vector<const Element*> outermost;
    for (auto first = incidences_.begin(); first != incidences_.end();) {
      const auto last = std::find_if(first, incidences_.end(),
                                     [&](const Incidence& one) { return one.key != first->key; });
      const std::span<const Incidence> sharing(first, last);
      first = last;
      if (sharing.size() > 1) check_neighbours(sharing);
      if (sharing.size() == 1) {
        outer.push_back(side(sharing[0]));
        outermost.push_back(&cell(sharing[0]));
      }
      if (sharing.size() == 2 && cells_[sharing[0].cell].part == cells_[sharing[1].cell].part)
        continue;
      for (const Incidence& one : sharing)
        found_.bodies[cells_[one.cell].part].sides.push_back(side(sharing[0]));
    }
    std::vector<const Element*> all;
    all.reserve(cells_.size());
    for (const Member& member : cells_) all.push_back(member.element);
    if (const std::optional<Vec3> at = find_overlap(mesh_, all, outermost)) {
      found_.notes.push_back(fmt::format(
          "{} has parts that overlap, as at ({:.7g}, {:.7g}, {:.7g}), where only one of them "
          "counts. Join them in Gmsh, with BooleanFragments",
          mesh_.name, at->x, at->y, at->z));
    } else if (const std::optional<int> node = find_seam(mesh_, outer)) {
      found_.notes.push_back(fmt::format(
          "{} has parts that touch without sharing their nodes, as at {}. They are taken as joined",
          mesh_.name, mesh_.quote(*node)));
    }
  }

 private:
  [[nodiscard]] const Element& cell(const Incidence& one) const {
    return *cells_[one.cell].element;
  }

  [[nodiscard]] Side side(const Incidence& one) const {
    Side found = side_of(mesh_, cell(one), one.k);
    if (const auto known = entities_.find(one.key); known != entities_.end())
      found.entity = known->second;
    return found;
  }

  void check_neighbours(std::span<const Incidence> sharing) const {
    const Side shared = side_of(mesh_, cell(sharing[0]), sharing[0].k);
    for (std::size_t i = 1; i < sharing.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (lies_ahead(mesh_, shared, cell(sharing[i])) !=
            lies_ahead(mesh_, shared, cell(sharing[j])))
          continue;
        mesh_.refuse(fmt::format("{} overlaps {}: one of them is folded over, or out of place",
                                 mesh_.describe(cell(sharing[j])),
                                 mesh_.describe(cell(sharing[i]))));
      }
    }
  }

  Boundaries& found_;
  const Mesh& mesh_;
  std::vector<Member> cells_;
  std::vector<Incidence> incidences_;
  std::map<Key, int> entities_;
};

void note_unused_groups(Boundaries& found) {
  std::set<std::string> names;
  for (const Element& element : found.mesh.elements) {
    if (element.type->dimension >= found.dimension - 1) continue;
    for (const int group : found.mesh.memberships[element.membership]) {
      if (names.size() < 5) names.insert(found.mesh.group_name(element.type->dimension, group));
    }
  }
  for (const std::string& name : names) {
    found.notes.push_back(
        fmt::format("the group {} is neither a region nor a boundary, and names nothing",
                    model::in_quotes(name)));
  }
}

}  // namespace

Boundaries read_boundaries(const std::string& name, std::string_view bytes) {
  Boundaries found{parse_msh(name, bytes)};
  for (const Element& element : found.mesh.elements)
    found.dimension = std::max(found.dimension, element.type->dimension);
  if (found.dimension < 2) {
    found.mesh.refuse(
        "the mesh has no triangles or tetrahedra\nOnce there is a physical group, Gmsh saves only "
        "what is in one.");
  }
  if (found.dimension == 2) check_plane(found.mesh);
  Tracer tracer(found);
  tracer.add_sheets();
  tracer.add_bodies();
  note_unused_groups(found);
  if (const std::optional<int> node = find_facets(found.mesh, found.bodies)) {
    found.notes.push_back(fmt::format(
        "{} follows curves with first-order elements, as at {}. The results and their errors are "
        "those of that angular shape. Mesh with -order 2",
        name, found.mesh.quote(*node)));
  }
  found.mesh.elements = {};
  found.mesh.element_nodes = {};
  return found;
}

}  // namespace denkai::client::msh
