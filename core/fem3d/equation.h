#pragma once

#include <functional>
#include <map>

#include "core/fem3d/constraints.h"
#include "core/fem3d/exterior.h"

namespace denkai::fem3d {

/// The flux density's divergence is the charge, or zero. This holds it as a linear system, with
/// tangents in place of any B-H curves and polarisations.
///
/// The system's cliques are the elements, then the infinite elements, then the polarised facets.
class Equation {
 public:
  /// A facet of an element.
  struct Side {
    int element = 0;
    int opposite = 0;
    int clique = 0;
  };

  /// Iron starts with its greatest permeability, and polarised faces as insulators.
  /// The domain must outlive it. Throws InputError and Cancelled.
  Equation(const Domain& domain, Crew crew);

  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] const Constraints& constraints() const { return constraints_; }
  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] const Exterior& exterior() const { return exterior_; }
  [[nodiscard]] const std::vector<Side>& open_sides() const { return open_sides_; }
  [[nodiscard]] const std::vector<Side>& films() const { return films_; }
  [[nodiscard]] const Crew& crew() const { return crew_; }

  /// Of the job's own sources, with the currents of `currents`.
  [[nodiscard]] Vector load() const;
  [[nodiscard]] const Vector& currents() const { return currents_; }

  /// The elements that have a B-H curve.
  [[nodiscard]] const std::vector<int>& iron() const { return iron_; }
  /// Takes their tangents at the fields that `about(element)` gives for the spots of its rule.
  void linearise(const std::function<std::vector<Vec3>(int)>& about);
  /// The least and the greatest coefficient in an element, roughly.
  [[nodiscard]] const std::array<double, 2>& coefficients(int element) const {
    return coefficients_[element];
  }

  /// For whoever sets the polarised facets' matrices. Drops the factors.
  [[nodiscard]] linalg::MatrixRef film_matrix(const Side& side);
  void set_film_load(Vector load) { film_load_ = std::move(load); }

  /// Whether the system can be solved, with these floating conductors held too.
  [[nodiscard]] bool prepare(const std::vector<int>& also_held = {});
  /// As `Multigrid::solve`. The accuracy is made finer to suit the contrast.
  void solve(std::span<Vector> loads, double accuracy, const std::vector<int>& also_held = {});
  /// Adds to a potential what it lacks to solve the job, and returns that.
  Vector correct(Vector& u, double accuracy);
  [[nodiscard]] Vector residual(const Vector& u) const;

  /// The greatest coefficient over the least.
  [[nodiscard]] double contrast() const;
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  void lay_out();
  /// Sets its matrix, and returns what T and any remanence load it with. `fields` is empty unless
  /// it has a curve.
  Vector assemble(int element, const std::vector<Vec3>& fields);
  void add_exterior();
  void add_elements(const std::vector<int>& elements,
                    const std::function<std::vector<Vec3>(int)>& about, Vector& load);

  const Domain& domain_;
  Crew crew_;
  Constraints constraints_;
  Exterior exterior_;
  Pattern element_pattern_;
  std::array<Pattern, 4> film_patterns_;
  System system_;
  std::vector<Side> open_sides_;
  std::vector<Side> films_;
  std::vector<int> iron_;
  std::vector<std::array<double, 2>> coefficients_;
  Vector currents_;
  Vector steady_load_;
  Vector iron_load_;
  Vector film_load_;
  std::vector<int> held_;
  std::unique_ptr<Multigrid> multigrid_;
  int iterations_ = 0;
};

/// Of charges in volumes and on surfaces, and of currents through walls; not of conductors.
[[nodiscard]] Vector source_load(const Domain& domain);

}  // namespace denkai::fem3d
