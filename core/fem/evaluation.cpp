#include "core/fem/evaluation.h"

#include <algorithm>
#include <utility>

#include "core/fem/coil_outputs.h"
#include "core/fem/estimator.h"
#include "core/fem/integrals.h"
#include "core/fem/peak.h"
#include "core/fem/sources.h"
#include "core/fem/work.h"
#include "core/method/scales.h"

namespace denkai::fem {
namespace {

method::Scales find_scales(const Equation& equation, const State& u) {
  const Space& space = equation.space();
  double low = geometry::Box::far;
  double high = -low;
  double action = 0;
  for (const Vector& part : u.coefficients) {
    for (int t = 0; t < space.mesh().size(); ++t) {
      for (int k = 0; k < 3; ++k) {
        const double lever =
            space.device().swirls() ? space.mesh().position(space.mesh()[t].vertices[k]).x : 1;
        low = std::min(low, lever * part[space.blocks(t)[k]]);
        high = std::max(high, lever * part[space.blocks(t)[k]]);
      }
    }
    const Stiffness& stiffness = equation.system().stiffness();
    action += linalg::dot(
        space.device().magnetic ? stiffness.multiply(part) : stiffness.apply(part), part);
  }
  return {space.model(), low, high, action};
}

class Evaluator {
 public:
  /// All must outlive it.
  Evaluator(Equation& equation, const Estimator& estimator, const mesh::Mesh& cells,
            const Crew& crew)
      : equation_(equation),
        estimator_(estimator),
        space_(equation.space()),
        device_(space_.device()),
        cells_(cells),
        crew_(crew),
        scales_(find_scales(equation, estimator.primal())) {}

  Measured operator()(const model::Output& output) {
    Measured measured =
        std::visit([&](const auto& quantity) { return measure(quantity); }, output.quantity);
    measured.estimate.scale = scales_.of(output.quantity);
    measured.estimate.phasor = output.phasor;
    if (const auto* given = std::get_if<model::Given>(&output.quantity);
        given != nullptr && output.phasor) {
      measured.estimate.values.push_back(given->imag);
    }
    if (auto& values = measured.estimate.values; output.phasor && values.size() == 4) {
      std::swap(values[1], values[2]);  // both real parts come first
    }
    return measured;
  }

 private:
  [[nodiscard]] Measured scalar(const std::function<void(Functional&)>& fill) const {
    Measured measured;
    estimator_.add(fill, measured);
    return measured;
  }

  [[nodiscard]] Measured phasor(const std::function<void(Functional&, Complex)>& fill) const {
    Measured measured;
    estimator_.add_phasor(fill, measured);
    return measured;
  }

  static Measured measure(const model::Unbounded& /*unused*/) { return {}; }
  static Measured measure(const model::Formula& /*unused*/) { return {}; }
  static Measured measure(const model::Profile& /*unused*/) { return {}; }
  static Measured measure(const model::Given& given) { return {{{given.value}, 0.0}, {}}; }

  [[nodiscard]] Measured measure(const model::WholeField& /*unused*/) const {
    Measured measured{{.values = {2 * scales_.energy()}}, {}};
    estimator_.add_whole_field(measured);
    return measured;
  }

  [[nodiscard]] Measured measure(const model::Voltage& voltage) const {
    return phasor([&](Functional& f, Complex factor) {
      f.add_voltage(space_.unknown_of(voltage.condition), factor);
    });
  }

  [[nodiscard]] Measured measure(const model::Flux& flux) const {
    return phasor(
        [&](Functional& f, Complex factor) { add_flux(flux, equation_.system(), factor, f); });
  }

  [[nodiscard]] Measured measure(const model::Energy& energy) const {
    if (energy.loss && device_.magnetic)
      return scalar([&](Functional& f) { add_ohmic_loss(energy, f); });
    return scalar([&](Functional& f) { add_energy(energy, equation_.system(), f); });
  }

  [[nodiscard]] Measured measure(const model::Force& force) const {
    if (force.torque) return scalar([&](Functional& f) { add_work(force, {{}, 1}, f); });
    Measured measured;
    if (device_.axisymmetric) {
      measured.estimate.values.push_back(0);
    } else {
      estimator_.add([&](Functional& f) { add_work(force, {{1, 0}}, f); }, measured);
    }
    estimator_.add([&](Functional& f) { add_work(force, {{0, 1}}, f); }, measured);
    return measured;
  }

  Measured measure(const model::Probe& probe) {
    if (!locator_) locator_.emplace(space_.mesh(), device_.layout.tolerance);
    const mesh::Location location = locator_->find(probe.point).at(0);
    Measured measured;
    if (probe.of == model::Probe::Of::potential) {
      estimator_.add_phasor(
          [&](Functional& f, Complex factor) { f.add_potential(location, factor); }, measured);
      return measured;
    }
    const bool flux = (probe.of == model::Probe::Of::field) == device_.magnetic;
    for (const Vec2 axis : {Vec2{1, 0}, Vec2{0, 1}}) {
      const auto fill = [&](Functional& f, Complex factor) {
        const Vec2 along = device_.gradient_for(axis);
        f.add_gradient(location, {{factor.real() * along, -factor.imag() * along}}, flux);
      };
      estimator_.add_phasor(fill, measured);
    }
    return measured;
  }

  [[nodiscard]] Measured measure(const model::CoilReading& reading) const {
    return phasor([&](Functional& f, Complex factor) { add_reading(reading, factor, f); });
  }

  [[nodiscard]] Measured measure(const model::Inductance& inductance) const {
    return measure_inductance(inductance, equation_, estimator_);
  }

  [[nodiscard]] Measured measure(const model::Peak& peak) const {
    return summit(FieldStrength(space_, estimator_.primal(), estimator_.primal().tails),
                  peak.faces);
  }

  [[nodiscard]] Measured measure(const model::Extreme& extreme) const {
    return summit(
        CurrentDensity(space_, estimator_.primal(), estimator_.primal().tails, extreme.greatest),
        extreme.faces);
  }

  /// To the error at the peak comes that of its rivals, which share one dual.
  [[nodiscard]] Measured summit(const Terrain& terrain, const std::vector<bool>& faces) const {
    const std::vector<Crest> crests = terrain.find_crests(faces);
    Measured measured = scalar([&](Functional& f) { terrain.add(crests[0], 1, f); });
    const auto [t, corner] = crests[0].side;
    measured.estimate.where =
        lifted(space_.mesh().map(t)(mesh::on_reference_side(corner, crests[0].t)).position);
    if (crests.size() == 1) return measured;

    // Only one rival can be the true peak, so a crowd of them counts as a few.
    constexpr double few = 3;
    const auto rivals = std::span(crests).subspan(1);
    double threat = 0;
    for (const Crest& crest : rivals) threat += crest.threat;
    estimator_.add(
        [&](Functional& f) {
          for (const Crest& crest : rivals)
            terrain.add(crest, crest.threat * std::min(1.0, few / threat), f);
        },
        measured);
    measured.estimate.values.pop_back();
    return measured;
  }

  /// With these floating conductors held too. Factors are large, so only the latest is kept.
  const System& system_for(const model::Maxwell& maxwell) {
    model::Gauge gauge = make_gauge(device_, space_.model().conditions, cells_, maxwell.conditions);
    const auto same = [&](const model::Gauge& other) {
      return gauge.held == other.held && gauge.infinity_held == other.infinity_held;
    };
    if (!maxwell.magnetic && same(equation_.gauge())) return equation_.system();
    if (maxwell.magnetic && !magnetic_) magnetic_.emplace(space_, device_.reluctivities(), crew_);
    const Stiffness& stiffness = maxwell.magnetic ? *magnetic_ : equation_.system().stiffness();
    if (!other_ || &other_->stiffness() != &stiffness || !same(other_gauge_)) {
      crew_.check();
      other_.emplace(stiffness, gauge);
      other_gauge_ = std::move(gauge);
    }
    return *other_;
  }

  /// Entry (i, j) is a(u_i, u_j), whose error is below the larger of the two on the diagonal.
  Measured measure(const model::Maxwell& maxwell) {
    const System& system = system_for(maxwell);
    const std::size_t n = maxwell.conditions.size();
    Measured measured{{.values = Vector(n * n)}, {}};
    std::vector<Vector> skeletons;
    for (std::size_t i = 0; i < n; ++i) {
      crew_.check();
      const Solved u = estimator_.solve_for(system, unit_potential(space_, maxwell.conditions[i]));
      skeletons.emplace_back(u.coefficients[0].begin(),
                             u.coefficients[0].begin() + space_.skeleton_size());
      Vector& values = measured.estimate.values;
      for (std::size_t j = 0; j <= i; ++j) {
        values[i * n + j] = values[j * n + i] = -linalg::dot(u.residual[0], skeletons[j]);
      }
      estimator_.add_square(u, std::abs(values[i * n + i]), measured);
    }
    return measured;
  }

  Equation& equation_;
  const Estimator& estimator_;
  const Space& space_;
  const model::Device& device_;
  const mesh::Mesh& cells_;
  const Crew& crew_;
  method::Scales scales_;
  std::optional<mesh::Locator> locator_;
  /// For matrices that the problem's own equation does not serve.
  std::optional<Stiffness> magnetic_;
  std::optional<System> other_;
  model::Gauge other_gauge_;
};

}  // namespace

Evaluation evaluate(Snapshot& snapshot, const Course& course, Errors errors, const Crew& crew) {
  Equation equation(snapshot.space, *course.cells, course.guess, crew);
  Primal primal = solve_primal(equation, course.guess, course.accuracy, crew);
  Estimator estimator(equation, primal, *course.singularities, errors, crew);
  Evaluation evaluation{{}, {}, primal.iterations, std::move(primal.warnings)};
  Evaluator evaluator(equation, estimator, *course.cells, crew);
  for (const model::Output& output : snapshot.model->outputs.list) {
    Measured measured = evaluator(output);
    if (errors == Errors::unknown && !measured.indicators.empty()) measured.estimate.error.reset();
    evaluation.estimates.push_back(std::move(measured.estimate));
    evaluation.indicators.push_back(std::move(measured.indicators));
  }
  snapshot.state = std::move(estimator).release();
  snapshot.drops = std::move(primal.drops);
  return evaluation;
}

}  // namespace denkai::fem
