#include "client/read/msh/shapes.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "client/read/msh/outlines.h"
#include "core/model/spelling.h"

namespace denkai::client::msh {
namespace {

using model::in_quotes;

constexpr std::size_t max_parts = 5000;

class FacetMaker {
 public:
  FacetMaker(const Mesh& mesh, double unit, bool curved, bool once)
      : mesh_(mesh), unit_(unit), curved_(curved), once_(once) {}

  /// A quadrangle is cut from its lowest node, so that all its copies are cut alike.
  void add(const Side& side) {
    const int size = side.size();
    const auto lowest = static_cast<int>(
        std::min_element(side.corners.begin(), side.corners.begin() + size) - side.corners.begin());
    const auto corner = [&](int k) { return side.corners[(lowest + k) % size]; };
    const auto middle = [&](int k) {
      const int node = side.middles[(lowest + k) % size];
      return node >= 0 ? mesh_.points[node]
                       : lerp(mesh_.points[corner(k)], mesh_.points[corner(k + 1)], 0.5);
    };
    if (size == 3) {
      add_triangle({corner(0), corner(1), corner(2)}, {middle(0), middle(1), middle(2)},
                   side.entity);
      return;
    }
    Vec3 diagonal = lerp(mesh_.points[corner(0)], mesh_.points[corner(2)], 0.5);
    for (int k = 0; k < 4; ++k) {
      diagonal += (middle(k) - lerp(mesh_.points[corner(k)], mesh_.points[corner(k + 1)], 0.5)) / 2;
    }
    add_triangle({corner(0), corner(1), corner(2)}, {middle(0), middle(1), diagonal}, side.entity);
    add_triangle({corner(0), corner(2), corner(3)}, {diagonal, middle(2), middle(3)}, side.entity);
  }

  v1::Facets finish() && {
    if (std::ranges::count(facets_.faces(), 0) > 0) facets_.clear_faces();
    return std::move(facets_);
  }

 private:
  std::uint32_t number(Vec3 p) {
    const auto [entry, fresh] = numbers_.try_emplace({p.x, p.y, p.z}, numbers_.size());
    for (int axis = 0; fresh && axis < 3; ++axis) facets_.add_coordinates(unit_ * p[axis]);
    return entry->second;
  }

  void add_triangle(const std::array<int, 3>& corners, const std::array<Vec3, 3>& middles,
                    int entity) {
    // Parts that touch without sharing their nodes each have a side there.
    std::array<std::uint32_t, 3> key{};
    for (int k = 0; k < 3; ++k) key[k] = number(mesh_.points[corners[k]]);
    std::ranges::sort(key);
    if (once_ && !added_.insert(key).second) return;
    for (int k = 0; k < 3; ++k) {
      facets_.add_corners(number(mesh_.points[corners[k]]));
      if (curved_) facets_.add_middles(number(middles[k]));
    }
    facets_.add_faces(entity);
  }

  const Mesh& mesh_;
  double unit_;
  bool curved_;
  bool once_;
  std::set<std::array<std::uint32_t, 3>> added_;
  v1::Facets facets_;
  std::map<std::array<double, 3>, std::uint32_t> numbers_;
};

v1::Facets facets_of(const Mesh& mesh, const Part& part, double unit, bool sheet) {
  FacetMaker maker(
      mesh, unit,
      std::ranges::any_of(part.sides, [](const Side& side) { return side.middles[0] >= 0; }),
      sheet);
  for (const Side& side : part.sides) maker.add(side);
  v1::Facets facets = std::move(maker).finish();
  facets.set_sheet(sheet);
  return facets;
}

void check_groups(const Node& materials, const Boundaries& found) {
  std::set<std::string> known;
  for (const Part& body : found.bodies) known.insert(body.groups.begin(), body.groups.end());
  const std::vector<std::string> names(known.begin(), known.end());
  for (const Node& entry : materials.as_map("a map from groups to materials")) {
    if (known.contains(entry.key)) continue;
    if (names.empty() && !found.mesh.group_names.empty()) {
      throw Mistake(entry.key_place,
                    "the mesh names its groups, but has no region in one\nIn version 2.2, "
                    "-save_all drops the groups. Save it without that, or as version 4.1.");
    }
    const std::string nearest = model::did_you_mean(entry.key, names);
    const std::size_t listed = std::min<std::size_t>(names.size(), 20);
    throw Mistake(
        entry.key_place,
        fmt::format(
            "the mesh has no {} group {}.{}", found.dimension == 2 ? "surface" : "volume",
            in_quotes(entry.key),
            !nearest.empty() || names.empty()
                ? nearest
                : model::printable(fmt::format(
                      " It has: {}",
                      fmt::join(names.begin(), names.begin() + static_cast<std::ptrdiff_t>(listed),
                                ", ")))));
  }
}

/// Null where none of its groups has one.
const Node* material_of(const Part& body, const Node* materials) {
  const Node* chosen = nullptr;
  for (const std::string& group : body.groups) {
    const Node* entry = materials != nullptr ? materials->find(group) : nullptr;
    if (entry == nullptr) continue;
    if (chosen != nullptr && chosen->text != entry->text) {
      throw Mistake(entry->key_place,
                    fmt::format("the groups {} and {} share elements, but have different materials",
                                in_quotes(chosen->key), in_quotes(group)));
    }
    chosen = entry;
  }
  return chosen;
}

/// Gives a shape its part's names. A group that is one part alone is that shape's own name.
class GroupNames {
 public:
  GroupNames(const Boundaries& found, const v1::Shape& whole, std::vector<std::string>& notes)
      : whole_(whole) {
    for (const Part& body : found.bodies) {
      for (const std::string& group : body.groups) ++of_bodies_[group];
    }
    for (const Part& sheet : found.sheets) {
      for (const std::string& group : sheet.groups) {
        ++of_sheets_[group];
        if (!of_bodies_.contains(group)) continue;
        notes.push_back(fmt::format(
            "the mesh has a region and a boundary that are both {}. The region is named {}",
            in_quotes(group), in_quotes("region " + group)));
      }
    }
  }

  [[nodiscard]] v1::Shape shape_for(const Part& part, bool sheet) const {
    v1::Shape shape = whole_;
    shape.clear_name();
    if (sheet) shape.clear_groups();
    if (sheet) shape.clear_material();
    if (!sheet && !whole_.name().empty()) shape.add_groups(whole_.name());
    for (const std::string& group : part.groups) {
      const std::string name = !sheet && of_sheets_.contains(group) ? "region " + group : group;
      if (name == whole_.name() && !sheet) continue;
      const bool alone = (sheet ? of_sheets_ : of_bodies_).at(group) == 1;
      alone&& shape.name().empty() ? shape.set_name(name) : shape.add_groups(name);
    }
    return shape;
  }

 private:
  const v1::Shape& whole_;
  std::map<std::string, int> of_bodies_;
  std::map<std::string, int> of_sheets_;
};

}  // namespace

std::vector<v1::Shape> read_gmsh(const Node& node, const v1::Shape& whole,
                                 const ShapeContext& context) {
  const Record record(node, "a Gmsh mesh", {"file", "materials"});
  const Node& file = record.require("file");
  const Boundaries& found = context.imports.load(file, read_boundaries);
  if ((found.dimension == 3) != context.numbers.in_3d()) {
    throw Mistake(file.place, found.dimension == 3
                                  ? R"(this mesh has volumes, which needs "space: 3d")"
                                  : "this mesh is 2D, and the job is 3D");
  }
  if (found.bodies.size() + found.sheets.size() > max_parts) {
    throw Mistake(file.place, fmt::format("the mesh's groups make over {} parts", max_parts));
  }
  context.notes.insert(context.notes.end(), found.notes.begin(), found.notes.end());
  const Node* materials = record.find("materials");
  if (materials != nullptr) check_groups(*materials, found);

  const double unit = context.numbers.length_unit();
  const std::optional<Outlines> outlines =
      found.dimension == 2 ? std::optional(Outlines(found, unit)) : std::nullopt;
  const GroupNames names(found, whole, context.notes);
  std::vector<v1::Shape> shapes;
  for (const Part& body : found.bodies) {
    v1::Shape& shape = shapes.emplace_back(names.shape_for(body, false));
    if (const Node* material = material_of(body, materials)) {
      shape.set_material(material->as_text("a material's name"));
    } else if (materials != nullptr && whole.material().empty()) {
      context.notes.push_back(fmt::format(
          "{} no material, and so is vacuum",
          body.groups.empty() ? "the part of the mesh that is in no group has"
                              : fmt::format("the group {} has", in_quotes(body.groups[0]))));
    }
    if (outlines) {
      *shape.mutable_loops() = outlines->paths_of(body);
    } else {
      *shape.mutable_facets() = facets_of(found.mesh, body, unit, false);
    }
  }
  for (const Part& sheet : found.sheets) {
    v1::Shape& shape = shapes.emplace_back(names.shape_for(sheet, true));
    if (outlines) {
      *shape.mutable_lines() = outlines->paths_of(sheet);
    } else {
      *shape.mutable_facets() = facets_of(found.mesh, sheet, unit, true);
    }
  }
  return shapes;
}

}  // namespace denkai::client::msh
