#include "core/fem3d/primal.h"

#include "core/method/electrodes.h"
#include "core/method/table_use.h"
#include "core/method3d/bottlenecks.h"

namespace denkai::fem3d {
namespace {

constexpr int max_newton_steps = 80;

/// Newton's method for B-H curves, with a search along each step for the least co-energy.
class Saturation {
 public:
  Saturation(Equation& equation, State& state)
      : equation_(equation), domain_(equation.domain()), state_(state) {}

  int run(const Guess& guess, double accuracy) {
    if (guess) {
      equation_.linearise([&](int e) {
        const Element& element = domain_.mesh().elements[e];
        return std::vector(domain_.count_spots(e),
                           guess(element.region, domain_.mesh().straight(element).center()));
      });
    }
    equation_.correct(state_.u, 1e-3);
    for (int steps = 1; steps <= max_newton_steps; ++steps) {
      equation_.linearise([&](int e) { return fields(e, state_); });
      const Vector residual = equation_.residual(state_.u);
      State step{residual};
      equation_.solve({&step.u, 1}, 0.1);
      const double gain = linalg::dot(residual, step.u);
      // The last tangents and their factors are left for the duals, which also take the last step.
      if (gain <= accuracy * accuracy * action()) return steps;
      linalg::add_scaled(length(step, gain), step.u, state_.u);
    }
    throw SolveError("Newton's method does not converge on the B-H curves. Smooth their knees");
  }

  [[nodiscard]] model::Warnings warnings() const {
    method::TableUse use;
    for (const int e : equation_.iron()) {
      const Local local(domain_, e, state_);
      const model::Region& region =
          domain_.model().assembly.regions[domain_.mesh().elements[e].region];
      domain_.mesh().shape(e).for_each_spot(domain_.basis().volume_rule(), [&](const Spot& spot) {
        use.add(region, spot.weight, region.curve->flux_density(norm(local.field(spot))),
                spot.position);
      });
    }
    return use.warnings(domain_.model().assembly);
  }

 private:
  [[nodiscard]] std::vector<Vec3> fields(int element, const State& state) const {
    const Local local(domain_, element, state);
    std::vector<Vec3> found;
    domain_.for_each_spot(element, [&](const Spot& spot) { found.push_back(local.field(spot)); });
    return found;
  }

  /// The integral of H . dB/dH H over the iron.
  [[nodiscard]] double action() const {
    double sum = 0;
    for (const int e : equation_.iron()) {
      Vector own = Local(domain_, e, state_).coefficients();
      for (int k = 3; k >= 0; --k) own[k] -= own[0];
      sum += linalg::dot(own, linalg::transposed_product(equation_.system().view(e), own));
    }
    return sum;
  }

  /// The co-energy's derivative, so far along a step. Outside the iron, the tangents are exact.
  [[nodiscard]] double derivative(const State& step, double gain, double length) const {
    const std::vector<int>& iron = equation_.iron();
    Vector parts(iron.size());
    const auto work = [&](int first, int last) {
      for (int k = first; k < last; ++k) {
        const Local now(domain_, iron[k], state_);
        const Local change(domain_, iron[k], step);
        const model3d::Medium& medium = domain_.medium(iron[k]);
        domain_.for_each_spot(iron[k], [&](const Spot& spot) {
          const Vec3 field = now.field(spot);
          const Vec3 move = change.field(spot);
          const auto [flux, slope] = respond(medium, field);
          const Vec3 excess =
              respond(medium, field + length * move).flux - flux - length * (slope * move);
          parts[k] += spot.weight * dot(excess, move);
        });
      }
    };
    equation_.crew().share(static_cast<int>(iron.size()), work, 16);
    double sum = (length - 1) * gain;
    for (const double part : parts) sum += part;
    return sum;
  }

  [[nodiscard]] double length(const State& step, double gain) const {
    double low = 0;
    double high = 0;
    double tried = 1;
    for (int k = 0; k < 12; ++k) {
      const double slope = derivative(step, gain, tried);
      if (std::abs(slope) < 0.35 * gain) break;
      (slope < 0 ? low : high) = tried;
      tried = high == 0 ? 2 * tried : (low + high) / 2;
    }
    return tried;
  }

  Equation& equation_;
  const Domain& domain_;
  State& state_;
};

/// Polarised facets, with a straight line in place of the curve at each spot.
class Films {
 public:
  Films(Equation& equation, State& state)
      : equation_(equation), domain_(equation.domain()), state_(state) {}

  void run(double accuracy, Primal& primal) {
    const model3d::Model& model = domain_.model();
    std::vector<method::Site> sites;
    for_each_spot([&](const Equation::Side&, int face, const Spot& spot) {
      sites.push_back({face, spot.weight});
    });
    const auto solve = [&](const method::Tangents& tangents, bool same_slopes) {
      if (!same_slopes) set_matrices(tangents);
      set_load(tangents);
      if (!equation_.prepare()) return Vector();
      // Each step mends what the one before left.
      equation_.correct(state_.u, model.conditions.nonlinear() ? 1e-3 : accuracy);
      return drops();
    };
    method::Settled settled = method::settle(
        {model.assembly, model.conditions, method3d::bottlenecks_of(model.conditions)}, sites, {},
        solve);
    equation_.correct(state_.u, 1e-3);
    settled.drops = drops();
    for (std::size_t k = 0; k < sites.size(); ++k) {
      model::Polarization::Tangent& line = settled.tangents[k];
      line.drop = settled.drops[k];
      line.current = model.conditions.curve_on(sites[k].face)->tangent(line.drop).current;
    }
    set_load(settled.tangents);
    if (model.conditions.nonlinear()) primal.iterations = settled.iterations;
    primal.warnings = std::move(settled.warnings);
  }

 private:
  template <class Visit>
  void for_each_spot_of(const Equation::Side& side, const Visit& visit) const {
    const int face = domain_.mesh().face(side.element, side.opposite);
    domain_.mesh()
        .shape(side.element)
        .for_each_spot(domain_.basis().facet_rule(side.opposite),
                       [&](const Spot& spot) { visit(side, face, spot); });
  }

  template <class Visit>
  void for_each_spot(const Visit& visit) const {
    for (const Equation::Side& side : equation_.films()) for_each_spot_of(side, visit);
  }

  /// How the drop depends on the unknowns of a facet's clique.
  [[nodiscard]] Vector weights(const Equation::Side& side, const Spot& spot) const {
    Vector found{1};
    for (int m = 0; m < domain_.basis().size(); ++m) {
      if (domain_.basis().modes()[m].on_facet(side.opposite)) found.push_back(-spot.values[m]);
    }
    return found;
  }

  void set_matrices(const method::Tangents& tangents) {
    for (const Equation::Side& side : equation_.films()) {
      const linalg::MatrixRef matrix = equation_.film_matrix(side);
      std::fill_n(matrix.data, matrix.rows * matrix.columns, 0);
    }
    auto line = tangents.begin();
    for_each_spot([&](const Equation::Side& side, int, const Spot& spot) {
      const Vector own = weights(side, spot);
      const linalg::MatrixRef matrix = equation_.film_matrix(side);
      for (int j = 0; j < matrix.columns; ++j)
        linalg::add_scaled(spot.weight * line->slope * own[j], own, matrix.column(j));
      ++line;
    });
  }

  void set_load(const method::Tangents& tangents) {
    Vector load(domain_.space.size());
    auto line = tangents.begin();
    for_each_spot([&](const Equation::Side& side, int face, const Spot& spot) {
      const model::Condition& metal = *domain_.model().conditions.on(face);
      const double given =
          metal.kind == model::Condition::Kind::fixed ? metal.value.at(spot.position) : 0;
      const double current = spot.weight * (line++)->at(given);
      const Vector own = weights(side, spot);
      for (std::size_t i = 0; i < own.size(); ++i)
        load[equation_.system().dofs(side.clique)[i]] -= current * own[i];
    });
    equation_.set_film_load(std::move(load));
  }

  [[nodiscard]] Vector drops() const {
    Vector found;
    for (const Equation::Side& side : equation_.films()) {
      const Local local(domain_, side.element, state_);
      for_each_spot_of(side, [&](const Equation::Side&, int face, const Spot& spot) {
        found.push_back(drop_at(domain_, face, spot, local, state_.u));
      });
    }
    return found;
  }

  Equation& equation_;
  const Domain& domain_;
  State& state_;
};

}  // namespace

double drop_at(const Domain& domain, int face, const Spot& spot, const Local& local,
               const Vector& u) {
  const model::Conditions& conditions = domain.model().conditions;
  const model::Condition& metal = *conditions.on(face);
  const double own = metal.kind == model::Condition::Kind::fixed
                         ? metal.value.at(spot.position)
                         : u[domain.space.terminal(conditions.of_face[face])];
  return own - local.potential(spot);
}

Primal solve_primal(Equation& equation, const Guess& guess, double accuracy) {
  Primal primal{{equation.constraints().given(), equation.currents(), true}};
  if (!equation.iron().empty()) {
    Saturation saturation(equation, primal.state);
    primal.iterations = saturation.run(guess, 10 * accuracy);
    primal.warnings = saturation.warnings();
  } else if (!equation.films().empty()) {
    Films(equation, primal.state).run(accuracy, primal);
  } else {
    equation.correct(primal.state.u, accuracy);
  }
  equation.constraints().remove_means(primal.state.u);
  primal.residual = equation.residual(primal.state.u);
  return primal;
}

}  // namespace denkai::fem3d
