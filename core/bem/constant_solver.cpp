#include "core/bem/constant_solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/bem/adaptation.h"
#include "core/bem/outputs.h"
#include "core/bem/reach.h"
#include "core/bem/sampler.h"
#include "core/bem/slit_weight.h"
#include "core/bem/solver.h"

namespace denkai::bem {
namespace {

/// Without `size`, this many elements span the device.
constexpr double default_elements = 100;
/// Their matrices are dense, and each pair of them takes 24 bytes.
constexpr int most_elements = 12'000;

/// The two faces of a bent plate get the same number, so that their chords do not cross.
double element_count(const Boundary& boundary, int e, double size) {
  const geometry::Curve& curve = boundary.edge(e).curve;
  double length = curve.length();
  for (const int other : boundary.edges()) {
    const geometry::Curve& beside = boundary.edge(other).curve;
    if (!curve.straight() && !beside.straight() &&
        distance(curve.conic().center, beside.conic().center) < size / 100 &&
        std::abs(beside.length() - curve.length()) < size) {
      length = std::max(length, beside.length());
    }
  }
  return std::ceil(
      std::max(length / size - 1e-6, 1e-6 + 2 * std::abs(curve.sweep()) / Arc::max_sweep));
}

void check_sheets(const Boundary& boundary) {
  for (const int e : boundary.edges()) {
    if (boundary.part_of(geometry::face_of(e, 0)) != boundary.part_of(geometry::face_of(e, 1)))
      continue;
    model::Path("solve.weight")
        .refuse(Reason::ill_posed,
                fmt::format("the standard weight is singular on a sheet, such as that at {}: it "
                            "gives both faces one equation. Give the sheet a thickness, or use "
                            "\"weight: thin_plate\"",
                            boundary.device().quote(boundary.edge(e).curve.at(0.5))));
  }
}

/// Near a boundary, the steps between elements would swamp the field. So probes read the solution
/// as profiles do, with the elements' borrowed slopes.
void smooth_probes(const Level& level, std::vector<Estimate>& estimates) {
  const Space& space = level.space();
  const Sampler sampler(space, level.state());
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    const auto* probe = std::get_if<model::Probe>(&space.model().outputs.list[i].quantity);
    if (probe == nullptr) continue;
    const method::Reading reading = sampler.read(space.boundary().locate(probe->point).value());
    const Vec2 vector = probe->of == model::Probe::Of::field ? reading.field : reading.flux_density;
    estimates[i].values = probe->of == model::Probe::Of::potential
                              ? Vector{reading.potential + space.model().level}
                              : Vector{vector.x, vector.y};
  }
}

}  // namespace

ConstantSolver::ConstantSolver(std::shared_ptr<const Boundary> boundary, std::uint64_t host_limit,
                               Crew crew)
    : boundary_(std::move(boundary)), host_limit_(host_limit), crew_(std::move(crew)) {
  const model::Settings& settings = boundary_->model().settings;
  if (settings.weight == model::Weight::standard) check_sheets(*boundary_);
  const double size = settings.size.value_or(boundary_->device().size / default_elements);
  const int most = std::min(most_elements, unknowns_allowed(host_limit_));
  double total = 0;
  for (const int e : boundary_->edges()) {
    const double count = element_count(*boundary_, e, size);
    total += count * count_nodes(*boundary_, {{e}});
    if (total > most) {
      model::Path("solve.size")
          .refuse(Reason::limit_exceeded,
                  fmt::format("elements this short would be more than the {} allowed", most));
    }
    const Panel whole{e};
    for (int i = 0; i < count; ++i) {
      panels_.push_back({e, whole.at(2 * i / count - 1), whole.at(2 * (i + 1) / count - 1)});
    }
  }
}

std::uint64_t ConstantSolver::unknowns() const { return count_nodes(*boundary_, panels_); }

std::uint64_t ConstantSolver::limit() const {
  return std::min(most_elements, unknowns_allowed(host_limit_, boundary_->model().settings));
}

method::Outcome ConstantSolver::solve_alone() const {
  std::vector<Side> plates;
  std::set<int> chorded;
  if (boundary_->model().settings.weight == model::Weight::thin_plate) {
    plates = plate_sides(Space(boundary_, panels_));
    for (const Side& side : plates) chorded.insert(geometry::edge_of(side.face));
  }
  const auto space = std::make_shared<const Space>(boundary_, panels_, chorded);
  Layers layers(*space, Layers::Rows::standard, uncompressed, crew_);
  weigh_by_slits(plates, layers, crew_);
  const Level level(layers, {}, crew_);
  method::Outcome outcome = report(space, level, measure(level, crew_), crew_);
  smooth_probes(level, outcome.estimates);
  outcome.condition = level.system().condition_number();
  return outcome;
}

void ConstantSolver::find_reference() {
  try {
    reference_ = bem::Solver(boundary_, host_limit_, crew_).solve().estimates;
  } catch (const InputError&) {
    reference_.emplace();
  }
}

method::Outcome ConstantSolver::solve() {
  method::Outcome outcome = solve_alone();
  if (!reference_) find_reference();
  for (std::size_t i = 0; i < reference_->size(); ++i) {
    outcome.estimates[i].judge_by((*reference_)[i]);
  }
  return outcome;
}

ConstantSolver::Refinement ConstantSolver::refine(const std::vector<double>& /*fractions*/) {
  if (2 * unknowns() > limit()) return Refinement::too_large;
  panels_ = halved(panels_);
  return Refinement::done;
}

}  // namespace denkai::bem
