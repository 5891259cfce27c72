#pragma once

#include "core/bem3d/boundary.h"
#include "core/bem3d/moments.h"

namespace denkai::bem3d {

/// One side of a panel that lies in the domain.
struct Side {
  int panel = 0;
  /// 0 for the front.
  int which = 0;
  int face = 0;
  int part = 0;
  /// Its nodes.
  int first = 0;
  int size = 0;
  /// The panel's other side, or -1.
  int twin = -1;

  [[nodiscard]] double sign() const { return which == 0 ? 1 : -1; }
};

struct Node {
  Vec3 point;
  /// Into the domain.
  Vec3 normal;
  /// Gauss's weight, which is positive; and the integral of the node's flux function.
  double area = 0;
  double integral = 0;
  /// About the distance to the nearest other.
  double spacing = 0;
};

/// A panel, as one part has it: with one side, or with both.
struct Member {
  int side = 0;
  bool two_sided = false;
  Source source;
};

/// Panels on the boundary, and the numbering of a state. That holds each node's potential; then its
/// flux, which is the potential's fall along the normal; each condition's floating potential; and
/// each part's constant.
class Space {
 public:
  Space(std::shared_ptr<const Boundary> boundary, std::span<const Plot> plots);
  Space(const Space&) = delete;
  Space& operator=(const Space&) = delete;
  ~Space() = default;

  [[nodiscard]] const Boundary& boundary() const { return *boundary_; }
  [[nodiscard]] const model3d::Model& model() const { return boundary_->model(); }
  [[nodiscard]] const model::Conditions& conditions() const { return boundary_->conditions(); }
  [[nodiscard]] const std::vector<Panel>& panels() const { return panels_; }
  [[nodiscard]] const std::vector<Side>& sides() const { return sides_; }
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  /// In the order of their nodes.
  [[nodiscard]] const std::vector<Member>& members() const { return members_; }
  [[nodiscard]] const Panel& panel(const Side& side) const { return panels_[side.panel]; }
  [[nodiscard]] double coefficient(const Side& side) const {
    return boundary_->parts()[side.part].coefficient;
  }

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] int flux(int node) const { return size() + node; }
  [[nodiscard]] int voltage(int condition) const { return 2 * size() + condition; }
  [[nodiscard]] int constant(int part) const {
    return voltage(static_cast<int>(conditions().list.size())) + part;
  }
  [[nodiscard]] int state_size() const {
    return constant(static_cast<int>(boundary_->parts().size()));
  }
  [[nodiscard]] std::span<const double> potentials(const Side& side, const Vector& state) const {
    return std::span(state).subspan(side.first, side.size);
  }
  [[nodiscard]] std::span<const double> fluxes(const Side& side, const Vector& state) const {
    return std::span(state).subspan(flux(side.first), side.size);
  }

  /// The side at a tile's (s, t), or null if it is out of the domain.
  [[nodiscard]] const Side* side_at(int tile, Vec2 st, int which) const;
  /// Another space's state, on the same tiles, read at the nodes of this one.
  [[nodiscard]] Vector carry(const Space& other, const Vector& state) const;

  /// Calls `visit(column, index, sign)` for each entry of the state that a member's source takes.
  template <class Visit>
  void for_each_strength(const Member& member, const Visit& visit) const {
    for (int k = 0; k < (member.two_sided ? 2 : 1); ++k) {
      const Side& side = sides_[member.side + k];
      for (int j = 0; j < side.size; ++j) {
        if (member.source.single) visit(j, flux(side.first + j), 1.0);
        if (member.source.dipoles) {
          visit(member.source.columns() - side.size + j, side.first + j, side.sign());
        }
      }
    }
  }

 private:
  void add_sides(int index);
  [[nodiscard]] Member member_of(int side, bool two_sided) const;

  std::shared_ptr<const Boundary> boundary_;
  std::vector<Panel> panels_;
  std::vector<Side> sides_;
  std::vector<Node> nodes_;
  std::vector<Member> members_;
  /// For each tile.
  std::vector<std::vector<int>> sides_on_;
};

/// The nodes that a Space would have.
[[nodiscard]] double count_nodes(const Boundary& boundary, std::span<const Plot> plots);

}  // namespace denkai::bem3d
