#include "core/bem3d/snapshot.h"

#include <algorithm>

#include "core/bem3d/summit.h"
#include "core/method3d/field_builder.h"
#include "core/method3d/profile_table.h"

namespace denkai::bem3d {
namespace {

/// In all the surfaces' triangles; but each panel gets about as many as it has.
constexpr double ample_nodes = 20'000;
constexpr double picture_accuracy = 1e-4;

/// Returns the flux into the domain at each node that it adds.
void add_side(const Space& space, const Vector& state, const Side& side, double fineness,
              method3d::FieldBuilder& builder, Vector& densities) {
  const Panel& panel = space.panel(side);
  const auto steps = [&](int axis) {
    return static_cast<int>(fineness * panel.axis(axis).order());
  };
  const int rows = steps(0);
  const int columns = steps(1);
  const auto first = static_cast<int>(densities.size());
  for (int i = 0; i <= rows; ++i) {
    for (int j = 0; j <= columns; ++j) {
      const Vec2 st = panel.window().at({1.0 * i / rows, 1.0 * j / columns});
      builder.add_node(panel.at(st).point, read_surface(space, state, {&side, st}));
      densities.push_back(density_at(space, state, side, st));
    }
  }
  const auto collapsed = [&](int axis, int index, int count) {
    const int end = index / count;
    return index % count == 0 && panel.reaches(axis, end) &&
           panel.tile().gradings[axis].end(end).collapsed;
  };
  const auto add = [&](int a, int b, int c) {
    builder.add_surface(side.face, side.which == 0 ? std::array{a, b, c} : std::array{a, c, b});
  };
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) {
      const int own = first + i * (columns + 1) + j;
      const int next = own + columns + 1;
      if (!collapsed(0, i + 1, rows) && !collapsed(1, j, columns)) add(own, next, next + 1);
      if (!collapsed(0, i, rows) && !collapsed(1, j + 1, columns)) add(own, next + 1, own + 1);
    }
  }
}

void add_volume(const Space& space, const Vector& state, const Backdrop::Mesh& mesh,
                const Crew& crew, method3d::FieldBuilder& builder, int first) {
  std::vector<Stencil> stencils(mesh.nodes.size());
  crew.share(static_cast<int>(stencils.size()), [&](int from, int to) {
    for (int k = from; k < to; ++k) {
      stencils[k] =
          stencil_in(space, mesh.nodes[k].point, mesh.nodes[k].part, mesh.nodes[k].inside);
    }
  });
  for (int k = 0;
       const method3d::Reading& own : read_all(space, state, stencils, picture_accuracy, crew)) {
    builder.add_node(mesh.nodes[k++].point, own);
  }
  const auto moved = [&](auto nodes) {
    for (int& node : nodes) node += first;
    return nodes;
  };
  for (const auto& [nodes, region] : mesh.tetrahedra) builder.add_tetrahedron(moved(nodes), region);
  for (const auto& [nodes, face] : mesh.facets) builder.add_boundary(face, moved(nodes));
}

}  // namespace

v1::Field Snapshot::field() const {
  method3d::FieldBuilder builder(space_->model(), 2);
  const double fineness = std::clamp(std::sqrt(ample_nodes / space_->size()), 1.0, 3.0);
  Vector densities;
  for (const Side& side : space_->sides())
    add_side(*space_, state_, side, fineness, builder, densities);
  const Backdrop::Mesh& mesh = backdrop_->mesh(space_->boundary());
  add_volume(*space_, state_, mesh, crew_, builder, static_cast<int>(densities.size()));
  v1::Field field = std::move(builder).finish();
  if (mesh.tetrahedra.empty()) field.clear_tetrahedra();

  densities.resize(field.nodes_size() / 3);
  v1::NodeValues& flux = *field.add_quantities();
  flux.set_name("surface_flux");
  flux.set_unit(space_->model().assembly.flux_density_unit());
  flux.set_components(1);
  flux.mutable_values()->Assign(densities.begin(), densities.end());
  return field;
}

v1::OutputValue Snapshot::profile(const model::Profile& profile) const {
  const model3d::Assembly& assembly = space_->model().assembly;
  std::vector<Stencil> stencils;
  for (const model::Profile::Station& station : profile.stations) {
    if (const auto found = assembly.locate(station.position())) {
      stencils.push_back(stencil_at(*space_, station.position(), found->region, found->inside));
    }
  }
  const double accuracy = std::max(1e-4 * space_->model().settings.tolerance, 1e-11);
  const std::vector<method3d::Reading> readings =
      read_all(*space_, state_, stencils, accuracy, crew_);
  auto next = readings.begin();
  return method3d::write_profile(assembly, profile, [&](Vec3 p) {
    return assembly.locate(p) ? std::optional(*next++) : std::nullopt;
  });
}

}  // namespace denkai::bem3d
