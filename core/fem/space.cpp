#include "core/fem/space.h"

#include <algorithm>
#include <utility>

#include "core/fem/basis.h"

namespace denkai::fem {
namespace {

int side_order(const mesh::Mesh& mesh, int t, int side) {
  const int across = mesh[t].neighbours[side];
  return across < 0 ? mesh[t].order : std::max(mesh[t].order, mesh[across].order);
}

}  // namespace

Space::Space(const model::Model& model, mesh::Mesh mesh)
    : model_(&model),
      mesh_(std::move(mesh)),
      blocks_(mesh_.size()),
      conductor_unknowns_(model.conditions.list.size(), -1) {
  for (int t = 0; t < mesh_.size(); ++t) {
    for (int side = 0; side < 3; ++side) {
      if (mesh_[t].faces[side] >= 0) face_sides_.push_back({t, side});
    }
  }
  for (int solid = 0; solid < model.device.solids; ++solid) add_block(1);
  number_vertices();
  for (int t = 0; t < mesh_.size(); ++t) {
    for (int side = 0; side < 3; ++side) {
      const int across = mesh_[t].neighbours[side];
      blocks_[t][3 + side] = across >= 0 && across < t && !mesh_.tied(t, side)
                                 ? blocks_[across][3 + mesh_.twin_side(t, side)]
                                 : add_block(side_order(mesh_, t, side) - 1);
    }
  }
  inner_starts_.push_back(skeleton_size());
  for (const mesh::Triangle& triangle : mesh_.triangles()) {
    inner_starts_.push_back(inner_starts_.back() + inner_count(triangle.order));
  }
  ties_ = Ties(*this);
  sweep_ = Sweep(*this);
  if (model.conditions.points.empty()) return;
  const mesh::Locator locator(mesh_, model.device.layout.tolerance);
  for (const model::PointCondition& point : model.conditions.points) {
    points_.push_back(locator.find(point.position).at(0));
  }
}

int Space::add_block(int width) {
  block_starts_.push_back(block_starts_.back() + width);
  return static_cast<int>(block_starts_.size()) - 2;
}

void Space::number_vertices() {
  std::vector<int> numbers(mesh_.vertex_count(), -1);
  for (const mesh::Wedge side : face_sides_) {
    if (!model_->conditions.is(face_of(side), model::Condition::Kind::floating)) continue;
    int& shared = conductor_unknowns_[model_->conditions.of_face[face_of(side)]];
    if (shared < 0) shared = add_block(1);
    if (model_->conditions.curve_on(face_of(side)) != nullptr) continue;
    const auto& vertices = mesh_[side.triangle].vertices;
    numbers[vertices[side.corner]] = numbers[vertices[mesh::next(side.corner)]] = shared;
  }
  for (int t = 0; t < mesh_.size(); ++t) {
    for (int k = 0; k < 3; ++k) {
      int& number = numbers[mesh_[t].vertices[k]];
      if (number < 0) number = add_block(1);
      blocks_[t][k] = number;
    }
  }
}

std::uint64_t count_unknowns(const mesh::Mesh& mesh, int raise) {
  std::uint64_t count = mesh.vertex_count();
  for (int t = 0; t < mesh.size(); ++t) {
    count += inner_count(mesh[t].order + raise);
    for (int side = 0; side < 3; ++side) {
      if (mesh[t].neighbours[side] > t && !mesh.tied(t, side)) continue;
      count += side_order(mesh, t, side) + raise - 1;
    }
  }
  return count;
}

}  // namespace denkai::fem
