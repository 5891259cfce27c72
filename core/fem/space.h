#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/fem/sweep.h"
#include "core/fem/ties.h"
#include "core/mesh/locator.h"
#include "core/mesh/mesh.h"
#include "core/method/singularities.h"
#include "core/model/model.h"

namespace denkai::fem {

using method::Singularity;

/// Numbers the continuous piecewise polynomials on a mesh. A side has the higher order of its two
/// triangles, and a floating conductor has one unknown, which its unpolarised vertices share.
///
/// The unknowns of vertices and sides, the skeleton, come first, in one block for each. Those
/// inside the triangles follow. The very first are the drives: for each solid conductor, its
/// voltage over j omega and the device's circuit.
class Space {
 public:
  /// The model must outlive it.
  Space(const model::Model& model, mesh::Mesh mesh);

  [[nodiscard]] const model::Model& model() const { return *model_; }
  [[nodiscard]] const model::Device& device() const { return model_->device; }
  [[nodiscard]] const mesh::Mesh& mesh() const { return mesh_; }

  [[nodiscard]] int size() const { return inner_starts_.back(); }
  [[nodiscard]] int skeleton_size() const { return block_starts_.back(); }
  [[nodiscard]] const std::vector<int>& block_starts() const { return block_starts_; }
  [[nodiscard]] int width(int block) const {
    return block_starts_[block + 1] - block_starts_[block];
  }
  /// Those of a triangle's three vertices, then of its three sides. A vertex's block has the number
  /// of its one unknown.
  [[nodiscard]] const std::array<int, 6>& blocks(int t) const { return blocks_[t]; }
  [[nodiscard]] int inner_start(int t) const { return inner_starts_[t]; }
  /// The potential of a floating conductor.
  [[nodiscard]] int unknown_of(int condition) const { return conductor_unknowns_[condition]; }
  [[nodiscard]] const Ties& ties() const { return ties_; }
  /// For work that adds to the triangles' unknowns.
  void sweep(const Crew& crew, const std::function<void(std::span<const int>)>& visit) const {
    sweep_(crew, visit);
  }
  /// The sides that lie on the layout's faces.
  [[nodiscard]] const std::vector<mesh::Wedge>& face_sides() const { return face_sides_; }
  /// Whether a side of a triangle has a mixed condition.
  [[nodiscard]] bool takes_up(int t) const {
    return mixed_ && std::ranges::any_of(mesh_[t].faces, [&](int face) {
             return model_->conditions.uptake_on(face) != 0.0;
           });
  }
  /// Whether a constant has an energy in a triangle.
  [[nodiscard]] bool has_extras(int t) const {
    return device().swirls() || device().regions[mesh_[t].region].mass > 0 || takes_up(t);
  }
  /// Where each point condition lies.
  [[nodiscard]] const std::vector<mesh::Location>& points() const { return points_; }
  [[nodiscard]] int face_of(mesh::Wedge side) const {
    return mesh_[side.triangle].faces[side.corner];
  }

 private:
  int add_block(int width);
  void number_vertices();

  const model::Model* model_;
  mesh::Mesh mesh_;
  std::vector<int> block_starts_{0};
  std::vector<std::array<int, 6>> blocks_;
  std::vector<int> inner_starts_;
  std::vector<int> conductor_unknowns_;
  std::vector<mesh::Wedge> face_sides_;
  Ties ties_;
  Sweep sweep_;
  bool mixed_ = model_->conditions.mixed();
  std::vector<mesh::Location> points_;
};

/// At least the size of the space on this mesh, with each order raised by `raise`.
[[nodiscard]] std::uint64_t count_unknowns(const mesh::Mesh& mesh, int raise = 0);

}  // namespace denkai::fem
