#include "core/bem/boundary.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/method/singularities.h"
#include "core/model/quantities.h"

namespace denkai::bem {
namespace {

using geometry::edge_of;
using geometry::face_of;
using geometry::twin_of;

/// Whether an output is taken on a face that has the domain on both sides.
bool wants(const model::Device& device, const model::Quantity& quantity, int face) {
  const int here = device.layout.owner(face);
  const int there = device.layout.owner(twin_of(face));
  const model::Material& material = device.regions[here].material;
  const model::Material& other = device.regions[there].material;
  if (const auto* flux = std::get_if<model::Flux>(&quantity)) return flux->faces[face];
  if (const auto* peak = std::get_if<model::Peak>(&quantity)) return peak->faces[face];
  if (const auto* force = std::get_if<model::Force>(&quantity)) {
    return force->surface[face] || force->lining[face];
  }
  if (const auto* energy = std::get_if<model::Energy>(&quantity)) {
    const bool alike = energy->loss || material.permittivity == other.permittivity;
    return energy->regions[here] && !(energy->regions[there] && alike);
  }
  const auto* maxwell = std::get_if<model::Maxwell>(&quantity);
  return maxwell != nullptr && maxwell->magnetic && material.permeability != other.permeability;
}

bool is_couple(const model::Conditions& conditions, const model::Corner& corner) {
  const int first = corner.faces.front();
  const int last = corner.faces.back();
  return conditions.electrode_on(first) >= 0 && conditions.electrode_on(last) >= 0 &&
         (conditions.on(first) != conditions.on(last) ||
          conditions.curve_on(first) != conditions.curve_on(last));
}

std::vector<bool> needed_edges(const model::Model& model) {
  const model::Device& device = model.device;
  std::vector<bool> needed(device.layout.edges.size());
  for (int face = 0; face < device.layout.face_count(); ++face) {
    if (!device.layout.in_domain(face) || device.is_open(face)) continue;
    const auto wanted = [&](const model::Output& output) {
      return wants(device, output.quantity, face);
    };
    if (!transparent(device, model.conditions, face) ||
        std::ranges::any_of(model.outputs.list, wanted)) {
      needed[edge_of(face)] = true;
    }
  }
  return needed;
}

}  // namespace

std::vector<bool> stressed_faces(const model::Force& force) {
  std::vector<bool> faces = force.surface;
  for (std::size_t face = 0; face < faces.size(); ++face) {
    if (force.lining[face]) faces[face] = true;
  }
  return faces;
}

Boundary::Boundary(std::shared_ptr<const model::Model> model)
    : model_(std::move(model)), locator_(model_->mesh, device().layout.tolerance) {
  const std::vector<bool> needed = needed_edges(*model_);
  for (int e = 0; e < std::ssize(needed); ++e) {
    if (needed[e]) edges_.push_back(e);
  }
  find_parts(needed);
  find_tips();
}

void Boundary::find_parts(const std::vector<bool>& needed) {
  const mesh::Mesh& mesh = model_->mesh;
  face_parts_.assign(device().layout.face_count(), -1);
  cell_parts_.assign(mesh.size(), -1);
  for (int seed = 0; seed < mesh.size(); ++seed) {
    if (cell_parts_[seed] >= 0) continue;
    const int part = cell_parts_[seed] = static_cast<int>(parts_.size());
    parts_.push_back({mesh[seed].region});
    for (std::vector<int> open{seed}; !open.empty();) {
      const mesh::Triangle& cell = mesh[open.back()];
      open.pop_back();
      for (int side = 0; side < 3; ++side) {
        const int face = cell.faces[side];
        const int across = cell.neighbours[side];
        if (face >= 0 && needed[edge_of(face)]) {
          face_parts_[face] = part;
        } else if (across < 0) {
          parts_[part].open = true;
        } else if (cell_parts_[across] < 0) {
          cell_parts_[across] = part;
          open.push_back(across);
        }
      }
    }
  }
}

void Boundary::find_tips() {
  tips_.resize(device().layout.vertices.size());
  for (const method::Singularity& singularity : method::find_singularities(*model_, model_->mesh)) {
    Tip& tip = tips_[model_->mesh.site(singularity.vertex)];
    tip.rate = tip.strength > 0 ? std::min(tip.rate, singularity.rate) : singularity.rate;
    tip.strength = std::max(tip.strength, singularity.strength);
    tip.jump = tip.jump || singularity.jump;
  }
  // The stress on a body in contact is integrated as it stands, though it is singular.
  std::vector<bool> in_contact(face_parts_.size());
  for (const model::Output& output : model_->outputs.list) {
    const auto* force = std::get_if<model::Force>(&output.quantity);
    if (force == nullptr) continue;
    const std::vector<bool> faces = stressed_faces(*force);
    const std::vector<bool> touching = contacts(faces);
    for (int face = 0; face < std::ssize(faces); ++face) {
      if (faces[face] && part_of(face) >= 0 && touching[part_of(face)]) in_contact[face] = true;
    }
  }
  for (const model::Corner& corner :
       find_corners(device(), model_->conditions, device().coefficients, model_->mesh)) {
    Tip& tip = tips_[model_->mesh.site(corner.vertex)];
    tip.cusp = tip.cusp || corner.cusp;
    tip.couple = tip.couple || (corner.polarised && is_couple(model_->conditions, corner));
    if (corner.strength != 0 &&
        std::ranges::any_of(corner.faces, [&](int face) { return in_contact[face]; })) {
      tip.rate = std::min(tip.rate, 2 * corner.exponent - 1);
    }
  }
}

bool Boundary::share_a_part(int first_edge, int second_edge) const {
  return std::ranges::any_of(std::array{0, 1}, [&](int side) {
    const int part = part_of(face_of(first_edge, side));
    return part >= 0 &&
           (part == part_of(face_of(second_edge, 0)) || part == part_of(face_of(second_edge, 1)));
  });
}

std::vector<bool> Boundary::contacts(const std::vector<bool>& faces) const {
  std::vector<bool> touching(parts_.size());
  std::map<std::pair<int, int>, bool> chosen_at;
  for (int face = 0; face < std::ssize(faces); ++face) {
    const int part = part_of(face);
    if (part < 0) continue;
    for (const int end : {0, 1}) {
      const auto known = chosen_at.try_emplace({part, vertex(edge_of(face), end)}, faces[face]);
      if (known.first->second != faces[face]) touching[part] = true;
    }
  }
  return touching;
}

int Boundary::face_at_corner(const mesh::Mesh& mesh, mesh::Wedge corner) const {
  const int vertex = mesh[corner.triangle].vertices[corner.corner];
  for (int t = corner.triangle; t >= 0;) {
    const int side = mesh[t].corner_at(vertex);
    if (part_of(mesh[t].faces[side]) >= 0) return mesh[t].faces[side];
    t = mesh[t].neighbours[side];
    if (t == corner.triangle) break;
  }
  return -1;
}

std::optional<Spot> Boundary::locate(Vec2 point, std::optional<Vec2> viewpoint) const {
  const mesh::Mesh& mesh = model_->mesh;
  const double tolerance = device().layout.tolerance;
  const std::vector<mesh::Location> found = locator_.find(point);
  if (found.empty()) return std::nullopt;
  const auto seen = std::ranges::find_if(found, [&](const mesh::Location& location) {
    return viewpoint && mesh.cells()[location.triangle].find(*viewpoint, tolerance);
  });
  const int cell = (seen == found.end() ? found.front() : *seen).triangle;
  Spot spot{point, part_of_cell(cell)};
  for (int k = 0; k < 3; ++k) {
    for (const int face : {mesh[cell].faces[k], face_at_corner(mesh, {cell, k})}) {
      if (part_of(face) >= 0 && device().curve(face).distance_to(point) <= tolerance) {
        if (spot.face < 0 || face == mesh[cell].faces[k]) spot.face = face;
      }
    }
  }
  return spot;
}

std::optional<Spot> Boundary::locate(const model::Profile::Station& station) const {
  if (part_of(station.face) >= 0) return Spot{station.point, part_of(station.face), station.face};
  return locate(station.point, station.face < 0 ? std::optional(station.viewpoint) : std::nullopt);
}

}  // namespace denkai::bem
