#include "core/fem3d/evaluation.h"

#include <fmt/core.h>

#include <numeric>

#include "core/fem3d/force.h"
#include "core/fem3d/integrals.h"
#include "core/fem3d/points.h"
#include "core/fem3d/tails.h"
#include "core/method/scales.h"
#include "core/model3d/roughness.h"

namespace denkai::fem3d {
namespace {

/// A dual only weighs errors.
constexpr double dual_accuracy = 1e-4;
/// A facet's misfit tilts its normal, which counts for this much more at a point.
constexpr double exposed_misfit = 16;

double sum_of(const Vector& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

/// By pane, of the elements on surfaces of triangles.
std::map<int, double> rough_areas(const Domain& domain) {
  const model3d::Assembly& assembly = domain.model().assembly;
  std::map<int, double> areas;
  domain.mesh().for_each_facet([&](int e, int opposite, int face) {
    if (assembly.surface(assembly.panes[face / 2].sources.front()).roughness() == 0) return;
    const double share = assembly.in_domain(geometry::twin_of(face)) ? 0.5 : 1;
    domain.mesh().shape(e).for_each_spot(
        domain.basis().facet_rule(opposite),
        [&](const Spot& spot) { areas[face / 2] += share * spot.weight; });
  });
  return areas;
}

bool needs_primal(const model::Output& output) {
  return output.drives() && !std::holds_alternative<model::Maxwell>(output.quantity);
}

class Evaluator {
 public:
  Evaluator(std::shared_ptr<const Domain> domain, const Guess& guess, const Crew& crew)
      : domain_(std::move(domain)),
        model_(domain_->model()),
        outputs_(model_.outputs.list),
        equation_(*domain_, crew),
        primal_(solve_primal(equation_, guess, primal_accuracy())),
        tail_(std::move(measure_tails(equation_, {&primal_.state, 1}).front())),
        misfits_(measure_misfits(equation_, primal_.state, tail_)),
        stray_sources_(stray_sources(*domain_)),
        result_{.snapshot = std::make_shared<const Snapshot>(domain_, primal_.state),
                .estimates = std::vector<Estimate>(outputs_.size()),
                .shares = std::vector<std::vector<float>>(outputs_.size()),
                .warnings = primal_.warnings} {}

  Evaluation run() && {
    for (int i = 0; i < std::ssize(outputs_); ++i) {
      equation_.crew().check();
      std::visit([&](const auto& quantity) { measure(i, quantity); }, outputs_[i].quantity);
    }
    settle();
    // These may need other factors, and so come last.
    for (int i = 0; i < std::ssize(outputs_); ++i) {
      if (const auto* maxwell = std::get_if<model::Maxwell>(&outputs_[i].quantity))
        measure_matrix(i, *maxwell);
    }
    finish();
    return std::move(result_);
  }

 private:
  struct Pending {
    int output = 0;
    std::size_t component = 0;
    Functional functional;
    /// An error that is known apart from the dual.
    double extra = 0;
  };

  [[nodiscard]] double primal_accuracy() const {
    const bool shown_only = std::ranges::none_of(outputs_, needs_primal) &&
                            std::ranges::none_of(outputs_, [](const model::Output& output) {
                              return std::holds_alternative<model::Profile>(output.quantity);
                            });
    return shown_only ? 1e-4 : std::min(1e-5, model_.settings.tolerance / 100);
  }

  void note(int output, const Vector& errors, double extra = 0) {
    std::optional<double>& error = result_.estimates[output].error;
    error = std::max(error.value_or(0), sum_of(errors) + extra);
    Vector& sum = sums_[output];
    sum.resize(errors.size());
    linalg::add_scaled(1, errors, sum);
  }

  void add(int output, Functional functional, double extra = 0) {
    Vector& values = result_.estimates[output].values;
    values.push_back(functional.value);
    pending_.push_back({output, values.size() - 1, std::move(functional), extra});
    if (pending_.size() == lane_count) settle();
  }

  void add(int output, std::vector<Functional> components) {
    for (Functional& functional : components) add(output, std::move(functional));
  }

  /// Solves the duals that wait, and returns the states whose errors count.
  std::vector<State> solve_duals() {
    std::vector<Vector> duals;
    for (Pending& own : pending_) {
      equation_.constraints().balance(own.functional.load);
      duals.push_back(std::move(own.functional.load));
    }
    equation_.solve(duals, dual_accuracy);
    std::vector<State> states;
    for (std::size_t k = 0; k < duals.size(); ++k) {
      // What the solution still lacks of the discrete one.
      const double correction = linalg::dot(primal_.residual, duals[k]);
      result_.estimates[pending_[k].output].values[pending_[k].component] += correction;
      pending_[k].extra += std::abs(correction) / 2;
      State& state = states.emplace_back(std::move(pending_[k].functional.lift));
      state.u.resize(duals[k].size());
      linalg::add_scaled(-1, duals[k], state.u);
    }
    return states;
  }

  void settle() {
    if (pending_.empty()) return;
    const std::vector<State> duals = solve_duals();
    const std::vector<Tail> tails = measure_tails(equation_, duals);
    for (std::size_t k = 0; k < pending_.size(); ++k) {
      const Functional& own = pending_[k].functional;
      Vector errors = weigh_errors(tail_, tails[k]);
      for (int e = 0; e < std::ssize(errors); ++e) {
        const double lack = tail_.errors[e];
        errors[e] += own.stray[e] + lack * (own.direct[e] + own.quadratic[e] * lack) +
                     misfits_[e] * (tails[k].sizes[e] + exposed_misfit * own.direct[e] +
                                    2 * own.quadratic[e] * tail_.sizes[e]);
        for (const int vertex : domain_->space.dofs(e).first(4))
          errors[e] += stray_sources_[e] * std::abs(duals[k].u[vertex]) / 4;
      }
      note(pending_[k].output, errors, pending_[k].extra);
    }
    pending_.clear();
  }

  /// For a matrix, whose solutions are their own duals.
  void note_squares(int output, std::span<const State> states, std::span<const Tail> tails) {
    for (std::size_t k = 0; k < states.size(); ++k) {
      Vector errors = measure_misfits(equation_, states[k], tails[k]);
      for (std::size_t e = 0; e < errors.size(); ++e) {
        errors[e] = errors[e] * tails[k].sizes[e] + tails[k].errors[e] * tails[k].errors[e];
      }
      note(output, errors);
    }
  }

  template <class Other>
  static void measure(int /*output*/, const Other& /*quantity*/) {}

  void measure(int output, const model::Given& given) {
    result_.estimates[output] = {{given.value}, 0.0};
  }

  void measure(int output, const model::WholeField& /*whole*/) {
    const Mesh& mesh = domain_->mesh();
    Vector errors(mesh.size());
    double action = 0;
    for (int e = 0; e < mesh.size(); ++e) {
      const int node = mesh.singular_node(e);
      if (node >= 0 && mesh.exponents[node] == jump_exponent) continue;
      action += tail_.sizes[e] * tail_.sizes[e];
      errors[e] = tail_.errors[e] * tail_.errors[e] + misfits_[e] * tail_.sizes[e];
    }
    result_.estimates[output].values = {action / 2};
    note(output, errors);
  }

  void measure(int output, const model::Voltage& voltage) {
    Functional functional(equation_);
    const int dof = domain_->space.terminal(voltage.condition);
    functional.value = primal_.state.u[dof];
    functional.load[dof] = 1;
    add(output, std::move(functional));
  }

  void measure(int output, const model::Probe& probe) {
    const std::optional<Location> found = result_.snapshot->locator().find(probe.position());
    if (!found) {
      throw SolveError(
          fmt::format("the mesh does not reach {}", model_.assembly.quote(probe.position())));
    }
    add(output, probe_of(equation_, primal_.state, *found, probe.of));
  }

  void measure(int output, const model::Flux& flux) {
    Functional functional = flux_of(equation_, primal_, flux);
    domain_->mesh().for_each_facet([&](int e, int, int face) {
      if (flux.faces[face] && model_.conditions.is(face, model::Condition::Kind::flux))
        functional.stray[e] = stray_sources_[e];
    });
    add(output, std::move(functional));
  }

  void measure(int output, const model::Energy& energy) {
    add(output, model_.assembly.magnetic && energy.loss
                    ? ohmic_loss(equation_, energy)
                    : energy_of(equation_, primal_.state, energy));
  }

  void measure(int output, const model::Force& force) {
    add(output, force_of(equation_, primal_.state, force));
  }

  void measure(int output, const model::CoilReading& reading) {
    add(output, linkage_of(equation_, primal_.state, reading.coil));
  }

  [[nodiscard]] Vector exposed_errors() const {
    Vector errors = tail_.errors;
    linalg::add_scaled(exposed_misfit, misfits_, errors);
    return errors;
  }

  void add(int output, Summit summit) {
    result_.estimates[output].where = summit.where;
    sums_[output] = std::move(summit.rivalry);
    add(output, std::move(summit.functional), summit.excess);
  }

  void measure(int output, const model::Peak& peak) {
    add(output, peak_of(equation_, primal_.state, exposed_errors(), peak));
  }

  void measure(int output, const model::Extreme& extreme) {
    add(output, extreme_of(equation_, primal_.state, exposed_errors(), extreme));
  }

  /// With the load f and the solution u of each coil, it is T_i . dB/dH T_j - f_i . u_j, in a form
  /// that the iterations' error enters only as its square.
  void measure(int output, const model::Inductance& inductance) {
    std::vector<Vector> loads;
    std::vector<State> states;
    for (const int coil : inductance.coils) {
      Functional linkage = linkage_of(equation_, primal_.state, coil);
      for (double& entry : linkage.load) entry = -entry;
      loads.push_back(std::move(linkage.load));
      states.push_back(std::move(linkage.lift));
    }
    std::vector<Vector> solutions = loads;
    equation_.solve(solutions, matrix_accuracy());
    Vector values = source_products(equation_, primal_.state, states);
    for (std::size_t i = 0; i < loads.size(); ++i) {
      Vector left = loads[i];
      linalg::add_scaled(-1, equation_.system().multiply(solutions[i], equation_.crew()), left);
      for (std::size_t j = 0; j < loads.size(); ++j) {
        values[i * loads.size() + j] -=
            linalg::dot(loads[j], solutions[i]) + linalg::dot(left, solutions[j]);
      }
    }
    result_.estimates[output].values = std::move(values);
    for (std::size_t i = 0; i < loads.size(); ++i) states[i].u = std::move(solutions[i]);
    const std::vector<Tail> tails = measure_tails(equation_, states);
    note_squares(output, states, tails);
    if (!equation_.iron().empty()) note_operating_point(output, tails);
  }

  /// An error of the field in iron moves the tangents that an inductance is taken with.
  void note_operating_point(int output, std::span<const Tail> tails) {
    double largest = 0;
    for (const Tail& own : tails) {
      Vector errors(own.sizes.size());
      for (const int e : equation_.iron()) {
        errors[e] = own.sizes[e] * own.sizes[e] * std::fmin(tail_.errors[e] / tail_.sizes[e], 1);
      }
      largest = std::max(largest, sum_of(errors));
      linalg::add_scaled(1, errors, sums_[output]);
    }
    *result_.estimates[output].error += largest;
  }

  [[nodiscard]] double matrix_accuracy() const {
    return std::sqrt(model_.settings.tolerance) / 1000;
  }

  void measure_matrix(int output, const model::Maxwell& maxwell) {
    std::vector<int> floating;
    std::vector<State> states;
    std::vector<Vector> steps;
    for (const int c : maxwell.conditions) {
      if (model_.conditions.list[c].kind == model::Condition::Kind::floating) floating.push_back(c);
      states.push_back({equation_.constraints().unit(c)});
      steps.push_back(equation_.system().multiply(states.back().u, equation_.crew()));
    }
    equation_.solve(steps, matrix_accuracy(), floating);
    for (std::size_t k = 0; k < states.size(); ++k) linalg::add_scaled(-1, steps[k], states[k].u);
    for (const State& row : states) {
      const Vector image = equation_.system().multiply(row.u, equation_.crew());
      for (const State& column : states)
        result_.estimates[output].values.push_back(linalg::dot(image, column.u));
    }
    note_squares(output, states, measure_tails(equation_, states));
  }

  void finish() {
    const auto [low, high] =
        std::ranges::minmax(std::span(primal_.state.u).first(domain_->space.vertices()));
    const method::Scales scales(model_.assembly, model_.assembly.size, low, high,
                                linalg::dot(tail_.sizes, tail_.sizes));
    const double noise = 1e-10 + 1e-14 * equation_.contrast();
    const double by_areas = area_misfit(model_, rough_areas(*domain_));
    for (auto& [output, sum] : sums_) {
      Estimate& estimate = result_.estimates[output];
      estimate.scale = scales.of(outputs_[output].quantity);
      double size = estimate.scale;
      for (const double value : estimate.values) size = std::max(size, std::abs(value));
      estimate.rounding = noise * size;
      *estimate.error += estimate.rounding;
      if (!estimate.values.empty()) {
        *estimate.error +=
            by_areas * std::abs(std::ranges::max(estimate.values, {},
                                                 [](double value) { return std::abs(value); }));
      }
      const double whole = sum_of(sum);
      for (std::size_t e = 0; whole > 0 && e < sum.size(); ++e) {
        result_.shares[output].push_back(static_cast<float>(sum[e] / whole));
      }
    }
    result_.iterations = primal_.iterations.value_or(equation_.iterations());
  }

  std::shared_ptr<const Domain> domain_;
  const model3d::Model& model_;
  const std::vector<model::Output>& outputs_;
  Equation equation_;
  Primal primal_;
  Tail tail_;
  Vector misfits_;
  Vector stray_sources_;
  Evaluation result_;
  std::vector<Pending> pending_;
  /// By output: each element's errors, over all components.
  std::map<int, Vector> sums_;
};

}  // namespace

Evaluation evaluate(std::shared_ptr<const Domain> domain, const Guess& guess, const Crew& crew) {
  return Evaluator(std::move(domain), guess, crew).run();
}

}  // namespace denkai::fem3d
