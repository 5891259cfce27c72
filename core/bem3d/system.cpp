#include "core/bem3d/system.h"

#include <algorithm>

namespace denkai::bem3d {
namespace {

/// Of the layers' accuracy: the residual, against that of a cold start.
constexpr double solver_share = 0.1;
/// A dual only weighs errors.
constexpr double dual_reduction = 1e-3;
/// Past so many unknowns, iterations cost less than a factorisation.
constexpr int direct_limit = 1200;

/// What keeps a sum of fluxes in volts.
struct Extent {
  double area = 0;
  double strength = 0;

  void add(const Space& space, const Side& side, double own_strength) {
    for (int j = 0; j < side.size; ++j) area += space.nodes()[side.first + j].area;
    strength = std::max(strength, own_strength);
  }
  [[nodiscard]] double scale() const { return strength > 0 ? 1 / (strength * std::sqrt(area)) : 0; }
};

}  // namespace

System::System(const Layers& layers, const std::vector<int>& also_held, Crew crew)
    : layers_(&layers),
      crew_(std::move(crew)),
      gauge_(make_gauge(space().model(), space().boundary().cells(), also_held)),
      equations_(layers.with(balances())) {}

std::vector<Entry> System::balances() {
  const Space& space = this->space();
  const Boundary& boundary = space.boundary();
  const auto row_of = [&](int index) { return index - space.size(); };
  std::vector<Extent> metals(gauge_.held.size());
  std::vector<Extent> parts(boundary.parts().size());
  for (const Side& side : space.sides()) {
    const double k = space.coefficient(side);
    const int c = space.conditions().electrode_on(side.face);
    if (c >= 0 && !gauge_.held[c]) metals[c].add(space, side, k);
    const bool joined = boundary.joins(space.panel(side).tile());
    const double passed = joined ? space.coefficient(space.sides()[side.twin]) / k : c >= 0 ? 1 : 0;
    parts[side.part].add(space, side, boundary.parts()[side.part].open ? 0 : std::min(passed, 1.0));
  }
  std::vector<Entry> entries;
  std::vector<bool> replaced(parts.size());
  for (const std::vector<int>& cells : gauge_.unanchored) {
    add_mean(cells, entries);
    replaced[entries.back().row - row_of(space.constant(0))] = true;
  }
  for (const Side& side : space.sides()) {
    const int c = space.conditions().electrode_on(side.face);
    for (int node = side.first; node < side.first + side.size; ++node) {
      const double weight = space.nodes()[node].integral;
      entries.push_back({row_of(space.constant(side.part)), space.flux(node),
                         replaced[side.part] ? 0 : weight * parts[side.part].scale()});
      if (c < 0) continue;
      entries.push_back({row_of(space.voltage(c)), space.flux(node),
                         weight * space.coefficient(side) * metals[c].scale()});
    }
  }
  // What has no balance is zero.
  for (int c = 0; c < std::ssize(metals); ++c) {
    total_scales_.push_back(metals[c].scale());
    if (metals[c].scale() == 0) entries.push_back({row_of(space.voltage(c)), space.voltage(c), 1});
  }
  for (int p = 0; p < std::ssize(parts); ++p) {
    if (parts[p].scale() > 0 || replaced[p]) continue;
    entries.push_back({row_of(space.constant(p)), space.constant(p), 1});
  }
  return entries;
}

/// The potential's integral over some cells, by Green's formula with |x|^2 / 6, in the row of the
/// part that conducts best.
void System::add_mean(const std::vector<int>& cells, std::vector<Entry>& entries) const {
  const Space& space = this->space();
  const std::vector<Part>& parts = space.boundary().parts();
  const auto within = [&](const Part& part) { return std::ranges::count(cells, part.cell) > 0; };
  const auto best = std::ranges::max_element(
      parts, {}, [&](const Part& part) { return within(part) ? part.coefficient : 0; });
  const int row = space.constant(static_cast<int>(best - parts.begin())) - space.size();
  const Vec3 center = space.boundary().cells().list[cells[0]].point;
  const std::size_t first = entries.size();
  double volume = 0;
  for (const Side& side : space.sides()) {
    if (!within(parts[side.part])) continue;
    const Vector cones = integrate(
        space.panel(side), false, [&](Vec3 p, Vec3 normal) { return dot(center - p, normal) / 3; });
    const Vector squares = integrate(space.panel(side), true,
                                     [&](Vec3 p, Vec3) { return dot(p - center, p - center) / 6; });
    for (int j = 0; j < side.size; ++j) {
      volume += side.sign() * cones[j];
      entries.push_back({row, side.first + j, side.sign() * cones[j]});
      entries.push_back({row, space.flux(side.first + j), -squares[j]});
    }
  }
  for (Entry& entry : std::span(entries).subspan(first)) entry.value /= volume;
}

void System::close(method::Tangents lines, bool same_slopes) {
  closure_.emplace(space(), gauge_.held, std::move(lines));
  if (!solver_) {
    solver_.emplace(equations_.times(closure_->directions()), closure_->sites(), crew_,
                    direct_limit);
  } else if (!same_slopes) {
    solver_->update(equations_.times(closure_->directions()));
  }
}

Vector System::residual(const Drive& drive, const Vector& state) const {
  Vector left = equations_.times(state);
  if (drive.applied) linalg::add_scaled(1, layers_->applied(), left);
  for (int c = 0; c < std::ssize(total_scales_); ++c) {
    left[space().size() + c] -= total_scales_[c] * drive.totals[c];
  }
  return left;
}

Solution System::solve(Drive drive, Vector start, double enough) {
  Solution solution{std::move(drive), Vector(space().state_size())};
  closure_->impose(solution.drive, solution.state);
  solution.residual = residual(solution.drive, solution.state);
  // A stiff curve makes the residual of a cold start far larger than any potential.
  double size = linalg::norm(solution.residual);
  if (!start.empty()) {
    size = std::min(size, linalg::norm(std::span(start).first(space().size())));
    solution.state = std::move(start);
    closure_->impose(solution.drive, solution.state);
    solution.residual = residual(solution.drive, solution.state);
  }
  const double reduction =
      solver_share * layers_->accuracy() * size / linalg::norm(solution.residual);
  if (linalg::norm(solution.residual) > 0 && !(reduction >= 1)) {
    for (double& entry : solution.residual) entry = -entry;
    closure_->directions().add_product(
        solver_->solve(solution.residual, std::max({reduction, enough, 1e-13})), solution.state);
    solution.residual = residual(solution.drive, solution.state);
  }
  return solution;
}

Dual System::solve_dual(const Vector& derivative) {
  Dual dual{solver_->solve_transposed(closure_->directions().transposed_times(derivative),
                                      dual_reduction),
            derivative};
  linalg::add_scaled(-1, equations_.transposed_times(dual.multipliers), dual.sensitivities);
  return dual;
}

}  // namespace denkai::bem3d
