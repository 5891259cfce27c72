#include "core/bem3d/force.h"

#include "core/bem3d/influence.h"
#include "core/bem3d/layers.h"
#include "core/bem3d/sampler.h"

// With the field E on a side, the traction is k ((E . n) F + (n x E) x F). Maxwell's stress has
// F = E / 2. Round a body that stands free, F may instead be the field of all else (Lagally), which
// holds at sharp edges too, where the stress has no integral.
namespace denkai::bem3d {
namespace {

using geometry::Mat3;

class Integrator {
 public:
  Integrator(const Space& space, const Vector& state, const model::Force& force)
      : space_(space),
        state_(state),
        force_(force),
        free_(free_shells(space.boundary(), force)),
        sums_(3, Functional(space)) {}

  std::vector<Functional> run(double accuracy, const Crew& crew) && {
    for (const Side& side : space_.sides()) {
      if (sign_of(side) != 0 && !is_free(side)) add_stress(side);
    }
    for (const int sign : {1, -1}) add_interaction(sign, accuracy, crew);
    return std::move(sums_);
  }

 private:
  /// The stress on a lining pulls the wall one way, and so the body the other.
  [[nodiscard]] int sign_of(const Side& side) const {
    return force_.surface[side.face] ? 1 : force_.lining[side.face] ? -1 : 0;
  }
  [[nodiscard]] bool is_free(const Side& side) const {
    return free_[space_.boundary().shell_of(space_.panel(side).tile(), side.which)];
  }

  [[nodiscard]] Footing footing(const Side& side, int j) const {
    return {&side, space_.panel(side).place(j)};
  }

  /// Adds one node's work in the field F, and returns its derivatives by F, as rows.
  Mat3 add_traction(const Side& side, int j, Vec3 own, Vec3 other, bool free) {
    const Node& node = space_.nodes()[side.first + j];
    const Vec3 n = node.normal;
    const double factor = sign_of(side) * space_.coefficient(side);
    // The flux times a smooth field has a rule of its own.
    const double normal_area = free ? node.integral : node.area;
    const double flux = dot(own, n);
    const Vec3 swirl = node.area * cross(n, own);
    std::array<Vec3, 3> by_other;
    for (int axis = 0; axis < 3; ++axis) {
      const Vec3 along = factor * Mat3::diagonal(1)[axis];
      const Vec3 v =
          force_.torque ? cross(along, node.point + space_.model().assembly.origin) : along;
      by_other[axis] = normal_area * flux * v + cross(v, swirl);
      const Vec3 by_own = normal_area * dot(v, other) * n + node.area * cross(cross(other, v), n);
      const double before = sums_[axis].value;
      add_surface_reading(space_, state_, footing(side, j), 0,
                          free ? by_own : by_own + by_other[axis] / 2, sums_[axis]);
      sums_[axis].value = before + dot(by_other[axis], other);
    }
    return {by_other[0], by_other[1], by_other[2]};
  }

  void add_stress(const Side& side) {
    for (int j = 0; j < side.size; ++j) {
      const Vec3 own = read_surface(space_, state_, footing(side, j)).field;
      add_traction(side, j, own, own / 2, false);
    }
  }

  void add_interaction(int sign, double accuracy, const Crew& crew) {
    Influence influence(accuracy);
    std::vector<const Side*> own;
    std::vector<Member> others;
    for (const Member& member : space_.members()) {
      const Side& side = space_.sides()[member.side];
      if (sign_of(side) != sign || !is_free(side)) {
        others.push_back(member);
        influence.add_source(member.source, side.part);
        continue;
      }
      own.push_back(&side);
      if (member.two_sided) own.push_back(&side + 1);
    }
    if (own.empty()) return;
    Vector applied;
    for (const Side* side : own) {
      std::vector<Target> targets;
      for (int k = 0; k < 3 * side->size; ++k) {
        targets.push_back(
            {space_.nodes()[side->first + k / 3].point, 0, -Mat3::diagonal(1)[k % 3]});
        applied.push_back(applied_reading(space_.boundary(), side->part, targets.back()));
      }
      influence.add_targets(targets, side->part);
    }
    const hmatrix::Matrix matrix = influence.assemble(crew);
    const linalg::SparseMatrix strengths = strengths_of(space_, others);
    Vector fields = matrix.times(strengths.times(state_));
    linalg::add_scaled(1, applied, fields);

    std::array<Vector, 3> weights;
    for (const double* field = fields.data(); const Side* side : own) {
      for (int j = 0; j < side->size; ++j, field += 3) {
        const Mat3 rows =
            add_traction(*side, j, read_surface(space_, state_, footing(*side, j)).field,
                         {field[0], field[1], field[2]}, true);
        for (int k = 0; k < 9; ++k) weights[k / 3].push_back(rows[k / 3][k % 3]);
      }
    }
    for (int axis = 0; axis < 3; ++axis) {
      strengths.add_transposed_product(matrix.transposed_times(weights[axis]),
                                       sums_[axis].derivative);
    }
  }

  const Space& space_;
  const Vector& state_;
  const model::Force& force_;
  std::vector<bool> free_;
  std::vector<Functional> sums_;
};

}  // namespace

std::vector<bool> free_shells(const Boundary& boundary, const model::Force& force) {
  std::vector<bool> surface(boundary.shells().size(), true);
  std::vector<bool> lining = surface;
  for (const Tile& tile : boundary.tiles()) {
    for (const int which : {0, 1}) {
      const int shell = boundary.shell_of(tile, which);
      if (shell < 0) continue;
      if (!force.surface[geometry::face_of(tile.pane, which)]) surface[shell] = false;
      if (!force.lining[geometry::face_of(tile.pane, which)]) lining[shell] = false;
    }
  }
  for (std::size_t shell = 0; shell < surface.size(); ++shell) {
    if (lining[shell]) surface[shell] = true;
  }
  return surface;
}

std::vector<Functional> force_of(const Space& space, const Vector& state, const model::Force& force,
                                 double accuracy, const Crew& crew) {
  return Integrator(space, state, force).run(accuracy, crew);
}

}  // namespace denkai::bem3d
