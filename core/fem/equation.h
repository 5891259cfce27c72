#pragma once

#include <array>
#include <vector>

#include "core/fem/harmonic.h"

namespace denkai::fem {

/// -div(k grad u) + j m u = f, with the circuits of the coils that a voltage drives. Where k
/// depends on the field, it holds the tangent at one field. All its solves throw Cancelled.
class Equation {
 public:
  /// `cells` is the unrefined mesh, and `guess` as for `Saturation`. The space and the crew must
  /// outlive it. Throws SolveError and Cancelled.
  Equation(const Space& space, const mesh::Mesh& cells, const Snapshot* guess, const Crew& crew);
  Equation(const Equation&) = delete;
  Equation& operator=(const Equation&) = delete;
  ~Equation() = default;

  [[nodiscard]] const Space& space() const { return stiffness_.space(); }
  [[nodiscard]] const model::Gauge& gauge() const { return gauge_; }
  [[nodiscard]] System& system() { return system_; }
  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] Saturation& saturation() { return saturation_; }

  /// Makes it tangent at u. Throws SolveError.
  void linearize(const State& u, Slopes slopes);

  /// The energy that a solver may leave in an error, as a fraction of the solution's.
  static constexpr double exact = 1e-21;
  /// Above this one, a result may lack its residual.
  static constexpr double rough = 1e-6;

  /// The `currents` of the load are the driving voltages. Those of the result are the currents that
  /// these drive, and zero for the other coils. `given` may be empty.
  [[nodiscard]] Response solve(State load, const Phasor& given, double accuracy = exact);
  /// With no current in any coil, but for what the load holds.
  [[nodiscard]] Response solve_open(Vector load) const;
  /// For a functional with this derivative at u.
  [[nodiscard]] Response solve_dual(State derivative, const State& u);

  /// What a state leaves of the load, by the curves themselves.
  [[nodiscard]] Phasor residual(const Phasor& load, const State& u) const;

 private:
  [[nodiscard]] Response solve_field(Phasor load, const Phasor& given, double sign,
                                     double accuracy) const;
  [[nodiscard]] Response solve_circuit(State load, const Phasor& given, double sign,
                                       double accuracy);
  const std::vector<Response>& units(double sign, double accuracy);

  const Crew* crew_;
  model::Gauge gauge_;
  Saturation saturation_;
  Stiffness stiffness_;
  System system_;

  /// A coil that a voltage drives, and the load of 1 A in it.
  struct Driven {
    int coil = 0;
    Vector load;
  };
  std::vector<Driven> driven_;
  /// The fields of 1 A and of j A in each of those, and what they were solved with.
  std::vector<Response> units_;
  std::array<double, 2> units_for_{};
};

}  // namespace denkai::fem
