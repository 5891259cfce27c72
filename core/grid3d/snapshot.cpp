#include "core/grid3d/snapshot.h"

#include "core/grid3d/node_means.h"
#include "core/grid3d/recovery.h"
#include "core/method3d/field_builder.h"
#include "core/method3d/profile_table.h"

namespace denkai::grid3d {

v1::Field Snapshot::field() const {
  const model3d::Model& model = *grid.model;
  const NodeMeans means(grid, u);
  method3d::FieldBuilder builder(model, 1);
  for (const auto& [node, region, volume, gradient] : means.all()) {
    builder.add_node(grid.position(node),
                     {u[node], -gradient, model.assembly.media[region].k * -gradient});
  }
  grid.for_each_cell([&](int cell) {
    grid.for_each_piece(cell, [&](Piece piece) {
      if (!model.assembly.fills(piece.region)) return;
      for (int& node : piece.nodes) node = means.find(node, piece.region);
      builder.add_tetrahedron(piece.nodes, piece.region);
    });
  });
  for (const model3d::Facet& facet : model.skin.facets()) {
    for (const int side : {0, 1}) {
      const int face = geometry::face_of(facet.pane, side);
      if (model.conditions.on(face) == nullptr) continue;
      std::array<int, 3> nodes = facet.nodes;
      for (int& node : nodes) node = means.find(node, model.assembly.owner(face));
      if (side == 1) std::swap(nodes[1], nodes[2]);
      builder.add_boundary(face, nodes);
    }
  }
  return std::move(builder).finish();
}

v1::OutputValue Snapshot::profile(const model::Profile& profile) const {
  const Recovery recovery(grid, u);
  return method3d::write_profile(grid.model->assembly, profile,
                                 [&](Vec3 point) { return recovery.at(point); });
}

}  // namespace denkai::grid3d
