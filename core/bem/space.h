#pragma once

#include <set>
#include <span>
#include <vector>

#include "core/bem/boundary.h"
#include "core/bem/moments.h"
#include "core/linalg/dense.h"

namespace denkai::bem {

using linalg::Vector;

/// One face of a panel.
struct Side {
  int panel = 0;
  int face = 0;
  /// Its first node, and how many it has.
  int first = 0;
  int points = 0;

  /// 1 on the left of its edge, and -1 on the right.
  [[nodiscard]] double sign() const { return geometry::side_of(face) == 0 ? 1 : -1; }
  [[nodiscard]] const Basis& basis() const { return Basis::with(points); }
};

/// A panel, with the first nodes of those of its sides that belong to some set; else -1.
struct Member {
  int panel = 0;
  std::array<int, 2> firsts{-1, -1};

  [[nodiscard]] bool two_faced() const { return firsts[0] >= 0 && firsts[1] >= 0; }
};

/// A point on a side.
struct Foot {
  Side side;
  double t = 0;
};

/// Numbers the nodes of all sides, part by part.
///
/// A state holds each node's potential; then its flux, the outward normal derivative times its
/// share of the length; then each part's constant; then each condition's potential, where that is
/// one unknown number.
class Space {
 public:
  /// `panels` run edge by edge, in order along each. Those on the edges in `chorded` are straight.
  Space(std::shared_ptr<const Boundary> boundary, std::vector<Panel> panels,
        const std::set<int>& chorded = {});

  [[nodiscard]] const Boundary& boundary() const { return *boundary_; }
  [[nodiscard]] const model::Model& model() const { return boundary_->model(); }
  [[nodiscard]] const model::Device& device() const { return boundary_->device(); }
  [[nodiscard]] const std::vector<Panel>& panels() const { return panels_; }
  [[nodiscard]] const Element& element(int panel) const { return elements_[panel]; }
  [[nodiscard]] const Arc& arc(int panel) const { return elements_[panel].arc; }
  [[nodiscard]] const std::vector<Side>& sides() const { return sides_; }
  /// With both its sides, in whatever parts.
  [[nodiscard]] const Member& whole(int panel) const { return wholes_[panel]; }
  [[nodiscard]] const std::vector<Member>& members(int part) const { return members_[part]; }
  [[nodiscard]] Side side(const Member& member, int which) const;

  [[nodiscard]] int nodes() const { return part_starts_.back(); }
  [[nodiscard]] int part_count() const { return static_cast<int>(members_.size()); }
  /// A part's nodes end where the next one's start.
  [[nodiscard]] int part_start(int part) const { return part_starts_[part]; }
  /// The length that a node stands for.
  [[nodiscard]] double length(const Side& side, int j) const;

  [[nodiscard]] int flux(int node) const { return nodes() + node; }
  [[nodiscard]] int constant(int part) const { return 2 * nodes() + part; }
  [[nodiscard]] int voltage(int condition) const { return constant(part_count()) + condition; }
  [[nodiscard]] int state_size() const {
    return voltage(static_cast<int>(model().conditions.list.size()));
  }
  [[nodiscard]] static std::span<const double> potentials(const Side& side, const Vector& state) {
    return std::span(state).subspan(side.first, side.points);
  }
  [[nodiscard]] std::span<const double> fluxes(const Side& side, const Vector& state) const {
    return std::span(state).subspan(flux(side.first), side.points);
  }

  /// Of a point on a face.
  [[nodiscard]] Foot foot(int face, Vec2 point) const;
  [[nodiscard]] Foot foot(int face, Mark mark) const;
  /// A potential that is typical of a part.
  [[nodiscard]] double level(int part, const Vector& state) const;
  /// With each part's level taken off. That changes no field and no equation, and saves digits.
  [[nodiscard]] Vector levelled(const Vector& state) const;

 private:
  void hush_joints();

  std::shared_ptr<const Boundary> boundary_;
  std::vector<Panel> panels_;
  std::vector<Element> elements_;
  std::vector<Side> sides_;
  std::vector<Member> wholes_;
  std::vector<std::vector<Member>> members_;
  std::vector<int> part_starts_{0};
};

/// The nodes that these panels would have.
[[nodiscard]] int count_nodes(const Boundary& boundary, const std::vector<Panel>& panels);

}  // namespace denkai::bem
