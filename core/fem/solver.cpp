#include "core/fem/solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/fem/adaptation.h"
#include "core/fem/field_intensity.h"
#include "core/fem/primal.h"
#include "core/fem/skin.h"
#include "core/mesh/mesher.h"

namespace denkai::fem {
namespace {

/// Up to this order, a solution has too few degrees to judge itself sharply. A companion solution
/// with two orders more is then the measure.
constexpr int highest_accompanied = 4;
constexpr int companion_raise = 2;
/// On a mesh that will not adapt, a larger companion is not worth its cost.
constexpr std::uint64_t largest_optional_companion = 600'000;
/// A first mesh that would be larger aims lower, and leaves it to the estimate to say where more is
/// needed.
constexpr std::uint64_t comfortable_unknowns = 150'000;

/// Where iron saturates, most of the error lies where only a solution shows.
constexpr double finest_saturating_aim = 2e-3;

bool adapts(const model::Settings& settings) {
  return !settings.steps && settings.refinement == model::Refinement::by_error;
}

double first_aim(const model::Model& model) {
  const bool modest = adapts(model.settings) && model.device.saturates();
  return std::max(model.settings.tolerance, modest ? finest_saturating_aim : 0);
}

/// The share of the energy that Newton's method may leave in the error. A weak output needs more
/// than the field as a whole, and takes more steps.
double newton_accuracy(const model::Model& model, int step) {
  const double aim = step == 0 ? first_aim(model) : model.settings.tolerance;
  const double share =
      adapts(model.settings) ? 0.1 * std::pow(0.01, std::clamp(step - 1, 0, 3)) : 1e-5;
  return std::max(std::pow(share * aim, 2), 1e-28);
}

int highest_order(const mesh::Mesh& mesh) {
  return std::ranges::max(mesh.triangles(), {}, &mesh::Triangle::order).order;
}

mesh::Mesh with_order(mesh::Mesh mesh, int order) {
  for (int t = 0; t < mesh.size(); ++t) mesh.set_order(t, order);
  return mesh;
}

/// Has refinement see each material in the coordinates that make it isotropic.
void set_metrics(const model::Device& device, mesh::Mesh& mesh) {
  std::vector<model::Tensor> metrics;
  metrics.reserve(device.coefficients.size());
  for (const model::Tensor& k : device.coefficients) {
    metrics.push_back(k.isotropic() ? model::Tensor{1, 0, 1} : k.isotropizer());
  }
  mesh.set_metrics(std::move(metrics));
}

mesh::Mesh raised(mesh::Mesh mesh) {
  mesh.start_generation();
  for (int t = 0; t < mesh.size(); ++t) mesh.set_order(t, mesh[t].order + companion_raise);
  return mesh;
}

/// Roughly, in the first mesh.
double count_triangles(const model::Model& model) {
  const std::optional<double>& size = model.settings.size;
  if (!size) return model.mesh.size();
  double area = 0;
  for (int t = 0; t < model.mesh.size(); ++t) {
    area += model.mesh.map(t)(mesh::reference_center).determinant() / 2;
  }
  double length = 0;
  for (const geometry::Layout::Edge& edge : model.device.layout.edges)
    length += edge.curve.length();
  return std::max<double>(model.mesh.size(), (area / (0.32 * *size) + length) / *size);
}

/// A very fine mesh is made from larger cells, each divided evenly so often. That is much quicker,
/// and their parts then share their matrices. The cells must still be far finer than the geometry.
int halvings_for(const model::Model& model) {
  const bool straight = std::ranges::all_of(model.mesh.cells(), &mesh::Cell::straight);
  if (!straight || model.settings.refinement == model::Refinement::field_intensity) return 0;
  const double fewest_cells = std::max(5000.0, 50.0 * model.mesh.size());
  return std::max(0, static_cast<int>(std::log2(count_triangles(model) / fewest_cells) / 2));
}

}  // namespace

void check_size(const model::Model& model, std::uint64_t host_limit) {
  const model::Settings& settings = model.settings;
  const double triangles = count_triangles(model);
  const int order = settings.order.value_or(2);
  // However low the order, each triangle costs memory.
  const double unknowns = triangles * std::max(order * order / 2.0, 1.0);
  if (unknowns <= static_cast<double>(host_limit)) return;
  model::Path(settings.size ? "solve.size" : "geometry")
      .refuse(Reason::limit_exceeded,
              fmt::format("the first mesh would have about {:.2g} triangles of order {}, too many "
                          "for the limit of {} unknowns",
                          triangles, order, host_limit));
}

Solver::Solver(std::shared_ptr<const model::Model> model, std::uint64_t host_limit, Crew crew)
    : model_(std::move(model)),
      host_limit_(host_limit),
      crew_(std::move(crew)),
      halvings_(halvings_for(*model_)),
      cells_(model_->settings.size
                 ? make_mesh(model_->device, model_->conditions, model_->settings.tolerance,
                             std::ldexp(*model_->settings.size, halvings_), crew_.stop)
                 : model_->mesh),
      singularities_(method::find_singularities(*model_, cells_)),
      mesh_(cells_) {
  set_metrics(model_->device, cells_);
  const model::Settings& settings = model_->settings;
  if (settings.refinement == model::Refinement::field_intensity) {
    mesh_ = with_order(cells_, settings.order.value_or(2));  // as published
  } else {
    aim_at_tolerance(adapts(settings));
  }
}

std::uint64_t Solver::limit() const { return model_->settings.limit_within(host_limit_); }

double Solver::cost() const {
  return (model_->conditions.nonlinear() ? 7e-7 : 3e-7) * std::pow(unknowns(), 1.2);
}

bool Solver::wants_companion(const mesh::Mesh& mesh) const {
  const model::Settings& settings = model_->settings;
  if (highest_order(mesh) > (settings.order ? highest_accompanied : highest_accompanied - 1)) {
    return false;
  }
  const bool adaptive = !settings.steps ||
                        (*settings.steps > 0 && settings.refinement == model::Refinement::by_error);
  return (adaptive && settings.order) ||
         count_unknowns(mesh, companion_raise) <= std::min(largest_optional_companion, host_limit_);
}

bool Solver::fits(const mesh::Mesh& mesh) const {
  return count_unknowns(mesh) <= limit() &&
         (!wants_companion(mesh) || count_unknowns(mesh, companion_raise) <= host_limit_);
}

void Solver::make_first_mesh(int order, std::optional<double> graded_for) {
  mesh_ = with_order(cells_, order);
  for (int i = 0; i < halvings_; ++i) mesh_.quadrisect();
  prepare_conductors(model_->device, singularities_, mesh_);
  if (graded_for && fits(mesh_))
    grade(mesh_, singularities_, *graded_for, model_->settings.order.has_value());
  add_skin_layers(*model_, mesh_);
}

/// Starts from the cells. Where that does not fit, aims lower, a digit at a time.
void Solver::aim_at_tolerance(bool graded) {
  const model::Settings& settings = model_->settings;
  for (double tolerance = first_aim(*model_); tolerance < 1; tolerance *= 10) {
    crew_.check();
    int order = settings.order.value_or(order_for(tolerance));
    while (!settings.order && order > highest_accompanied &&
           (std::int64_t{cells_.size()} << 2 * halvings_) * order * order / 2 >
               static_cast<std::int64_t>(comfortable_unknowns)) {
      --order;
    }
    make_first_mesh(order, graded ? std::optional(tolerance) : std::nullopt);
    if (fits(mesh_) && (!graded || unknowns() <= comfortable_unknowns)) return;
  }
  for (int order = highest_accompanied; order >= 2; --order) {
    make_first_mesh(settings.order.value_or(order), std::nullopt);
    if (fits(mesh_)) return;
  }
}

/// Takes Newton's method through its many first steps where they cost little: at a low order.
int Solver::warm_up() {
  // A skin must be resolved from the start.
  const bool layered = model_->device.harmonic();
  const auto snapshot = std::make_shared<Snapshot>(model_, with_order(layered ? mesh_ : cells_, 3));
  Equation equation(snapshot->space, cells_, nullptr, crew_);
  Primal primal = solve_primal(equation, nullptr, 1e-4, crew_);
  snapshot->state = std::move(primal.solution);
  last_ = snapshot;
  if (layered) mesh_.start_generation();
  return primal.iterations.value_or(0);
}

method::Outcome Solver::solve() {
  const bool accompanied =
      wants_companion(mesh_) && count_unknowns(mesh_, companion_raise) <= host_limit_;
  const bool judges_itself = !accompanied && highest_order(mesh_) > 1;
  const double accuracy = newton_accuracy(*model_, refinements_);
  const int warming = !last_ && model_->device.saturates() ? warm_up() : 0;
  const auto snapshot = std::make_shared<Snapshot>(model_, std::move(mesh_));
  Evaluation own = evaluate(*snapshot, {&cells_, &singularities_, last_.get(), accuracy},
                            judges_itself ? Errors::estimated : Errors::unknown, crew_);
  if (own.iterations) *own.iterations += warming;
  last_ = snapshot;
  indicators_ = std::move(own.indicators);
  if (accompanied) {
    Snapshot higher(model_, raised(last_->space.mesh()));
    Evaluation companion = evaluate(higher, {&cells_, &singularities_, last_.get(), accuracy},
                                    Errors::estimated_for_coarser, crew_);
    for (std::size_t i = 0; i < own.estimates.size(); ++i) {
      own.estimates[i].judge_by(companion.estimates[i]);
    }
    indicators_ = std::move(companion.indicators);
  }
  return {std::move(own.estimates), last_, last_->space.size(),    last_->space.mesh().size(),
          own.iterations,           {},    std::move(own.warnings)};
}

Solver::Refinement Solver::refine(const std::vector<double>& fractions) {
  const model::Settings& settings = model_->settings;
  const int earlier = refinements_++;
  mesh_ = last_->space.mesh();
  mesh_.start_generation();
  if (settings.refinement == model::Refinement::uniform) return quadrisect();
  if (settings.refinement == model::Refinement::field_intensity) {
    if (settings.steps || earlier == 0) return follow_field();
    if (earlier == 1 && !settings.order) {
      aim_at_tolerance(true);
      return fits(mesh_) ? Refinement::done : Refinement::too_large;
    }
  }
  return follow_errors(fractions);
}

Solver::Refinement Solver::adopt(mesh::Mesh finer) {
  crew_.check();
  if (!fits(finer)) return Refinement::too_large;
  mesh_ = std::move(finer);
  return Refinement::done;
}

Solver::Refinement Solver::quadrisect() {
  if (3 * unknowns() > limit()) return Refinement::too_large;
  mesh::Mesh finer = mesh_;
  finer.quadrisect();
  return adopt(std::move(finer));
}

Solver::Refinement Solver::follow_field() {
  const int order = mesh_[0].order;
  const auto connected = [&](mesh::Nodes nodes) {
    return with_order(
        connect(model_->device.layout, std::move(nodes), model_->conditions.slits, crew_.stop),
        order);
  };
  mesh::Nodes nodes = nodes_for_field(last_->space, last_->state.coefficients[0]);
  if (nodes.inner.size() * order * order > limit()) return Refinement::too_large;
  mesh::Mesh finer = connected(std::move(nodes));
  if (model_->settings.smoothing != model::Smoothing::none && fits(finer)) {
    finer = connected(smoothed_nodes(Space(*model_, finer), crew_));
  }
  set_metrics(model_->device, finer);
  const Refinement outcome = adopt(std::move(finer));
  cells_ = mesh_;
  singularities_ = method::find_singularities(*model_, cells_);
  return outcome;
}

Solver::Refinement Solver::follow_errors(const std::vector<double>& fractions) {
  const bool fixed_order = model_->settings.order.has_value();
  // Order 1 has no indicators where its companion is too large.
  const auto blind = [](const auto& parts) {
    return !parts.empty() && parts.front().shares.empty();
  };
  if (std::ranges::any_of(indicators_, blind)) return Refinement::too_large;

  // Predictions hold over a limited range, and a smaller step may fit where a larger does not.
  for (const double boldest : {1e-5, 1e-2, 0.1, 0.3, 0.6}) {
    if (fixed_order && boldest < 0.1) continue;
    Demands demands(mesh_.size());
    for (std::size_t i = 0; i < indicators_.size(); ++i) {
      demands.add(indicators_[i], std::max(fractions[i], boldest));
    }
    mesh::Mesh finer = mesh_;
    if (!demands.meet(finer, singularities_, fixed_order)) return Refinement::exhausted;
    if (adopt(std::move(finer)) == Refinement::done) return Refinement::done;
  }
  return Refinement::too_large;
}

}  // namespace denkai::fem
