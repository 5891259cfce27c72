#pragma once

#include <optional>

#include "core/bem3d/tiling.h"
#include "core/geometry/box3_tree.h"
#include "core/model3d/gauge.h"

namespace denkai::bem3d {

/// A connected piece of one medium. It has Green's formula over its own faces.
struct Part {
  /// One of those in it.
  int region = 0;
  /// k in -div(k grad u) = 0.
  double coefficient = 0;
  /// It goes on to infinity.
  bool open = false;
  /// The piece of the domain that it lies in, when that is cut along its slits.
  int cell = 0;
  /// Its outer shell carries dipoles. An even potential on all shells then makes itself within the
  /// part, and otherwise nothing.
  bool wrapped = false;
};

/// A connected piece of a part's boundary.
struct Shell {
  int part = -1;
  /// It encloses its part.
  bool outer = false;
  /// All of it has one potential, so that its dipoles make no field.
  bool level = true;
};

/// The tiles, and how they divide the domain. A tile's side 0 is its front.
class Boundary {
 public:
  /// Throws InputError where sources do not balance.
  explicit Boundary(Tiling tiling);

  [[nodiscard]] const model3d::Model& model() const { return *tiling_.model; }
  [[nodiscard]] std::shared_ptr<const model3d::Model> shared_model() const { return tiling_.model; }
  [[nodiscard]] const model3d::Assembly& assembly() const { return model().assembly; }
  [[nodiscard]] const model::Conditions& conditions() const { return model().conditions; }
  [[nodiscard]] const std::vector<Tile>& tiles() const { return tiling_.tiles; }
  [[nodiscard]] const geometry::Box3Tree& tree() const { return tree_; }
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  [[nodiscard]] const std::vector<Shell>& shells() const { return shells_; }
  [[nodiscard]] const model3d::Parts& cells() const { return cells_; }

  /// -1 where that side is out of the domain.
  [[nodiscard]] int shell_of(const Tile& tile, int side) const {
    return shell_numbers_[2 * tile.face + side];
  }
  [[nodiscard]] int part_of(const Tile& tile, int side) const {
    return shell_of(tile, side) < 0 ? -1 : shells_[shell_of(tile, side)].part;
  }
  /// Whether the potential goes on through a tile.
  [[nodiscard]] bool joins(const Tile& tile) const;
  /// Whether a side is that of a thin plate, with the same medium close behind it.
  [[nodiscard]] bool is_thin(int tile, int side) const { return thin_[2 * tile + side]; }

  struct Foot {
    int tile = -1;
    Vec2 uv;
    Vec3 point;
    double distance = geometry::Box::far;
  };
  /// The nearest point of the tiles; or of those that border on a part.
  [[nodiscard]] Foot foot_of(Vec3 p, int part = -1) const;
  /// For a point of this region that is off the surfaces.
  [[nodiscard]] int part_at(Vec3 p, int region) const;

 private:
  void find_shells();
  void find_parts();
  void find_cells();
  [[nodiscard]] bool encloses(int shell, Vec3 p) const;
  [[nodiscard]] bool probe_thinness(const Tile& tile, int side) const;

  Tiling tiling_;
  geometry::Box3Tree tree_;
  /// For each side of each face of the cover.
  std::vector<int> shell_numbers_;
  std::vector<Shell> shells_;
  /// For each shell, twice its tiles' numbers plus their sides.
  std::vector<std::vector<int>> shell_sides_;
  /// The outer ones, from the smallest up.
  std::vector<int> nest_;
  std::vector<Part> parts_;
  model3d::Parts cells_;
  std::vector<bool> thin_;
};

}  // namespace denkai::bem3d
