#include "core/fem3d/tails.h"

#include <optional>

namespace denkai::fem3d {
namespace {

/// On the energy. These three are calibrated by tests/core/solid/fem_test.cpp.
constexpr double safety = 8;
/// Of the energy from one degree to the next: the least that is believed.
constexpr double fastest_decay = 0.05;
/// The highest degree's energy counts as at least this share of the one before, lest it vanish by
/// symmetry. It does not where that too is nothing, so a solution of low degree is known as exact.
constexpr double least_share = 0.002;

/// In all, in the degree below the highest, and in the highest.
using Energies = std::array<double, 3>;

/// The columns of the Cholesky factor make the basis orthogonal, degree by degree.
Energies split_energy(linalg::MatrixView factor, const Pattern& pattern, const Vector& own) {
  Energies energies{};
  const int order = pattern.degrees.back();
  for (int j = 0; j < factor.columns; ++j) {
    const double part = linalg::dot(factor.column(j).subspan(j), std::span(own).subspan(j));
    energies[0] += part * part;
    if (pattern.degrees[j] >= order - 1) energies[2 + pattern.degrees[j] - order] += part * part;
  }
  return energies;
}

/// Beside a crease with this exponent, the energy in degree p falls only as p^(-4 exponent - 1).
double energy_beyond(const Energies& energies, int order, double exponent) {
  const double highest =
      std::max(energies[2], std::min(least_share * energies[1], 1e4 * energies[2]));
  if (exponent > 0) return highest * order / (4 * exponent);
  if (highest == 0) return 0;
  // Against the first degree's, which is the field itself, the decay says little.
  return highest * std::clamp(highest / energies[1], order == 2 ? 0.3 : fastest_decay, 1.0);
}

/// Nothing if it is far from positive definite.
std::optional<linalg::Matrix> factor_of(linalg::MatrixView matrix, bool singular) {
  linalg::Matrix factor(matrix.rows, matrix.columns);
  for (const double shift : {1e-14, 1e-10, 1e-6, 1e-2}) {
    std::copy_n(matrix.data, matrix.rows * matrix.columns, &factor(0, 0));
    for (int i = 0; i < matrix.rows; ++i) factor(i, i) *= 1 + shift;
    if (singular) factor(0, 0) *= 2;
    if (linalg::eliminate(factor.ref(), matrix.rows)) return factor;
  }
  return std::nullopt;
}

/// Adds the error in an infinite element or a polarised facet to that of the element beside it.
void add_side(const Equation& equation, const Equation::Side& side, bool is_film,
              std::span<const State> states, std::vector<Tail>& tails) {
  const System& system = equation.system();
  const Mesh& mesh = equation.domain().mesh();
  const std::optional<linalg::Matrix> factor = factor_of(system.view(side.clique), is_film);
  if (!factor) return;  // on the falling part of a curve
  const int node = is_film ? mesh.singular_node(side.element) : -1;
  for (std::size_t s = 0; s < states.size(); ++s) {
    Vector own;
    for (const int dof : system.dofs(side.clique)) own.push_back(states[s].u[dof]);
    if (is_film) {
      // The metal and the corners, whose level is no part of the error.
      own[0] = own[1];
      for (int k = 3; k >= 0; --k) own[k] -= own[0];
    } else if (states[s].is_primal) {
      linalg::add_scaled(-1, equation.exterior().applied(side.element, side.opposite), own);
    }
    const double beyond =
        energy_beyond(split_energy(factor->view(), system.pattern(side.clique), own),
                      mesh.basis->order(), node < 0 ? 0 : mesh.exponents[node]);
    double& error = tails[s].errors[side.element];
    error = std::hypot(error, std::sqrt(safety * beyond));
  }
}

}  // namespace

std::vector<Tail> measure_tails(const Equation& equation, std::span<const State> states) {
  const Domain& domain = equation.domain();
  const Mesh& mesh = domain.mesh();
  const System& system = equation.system();
  const int order = domain.basis().order();
  std::vector<Tail> tails(states.size(), {Vector(mesh.size()), Vector(mesh.size())});
  const auto work = [&](int first, int last) {
    for (int e = first; e < last; ++e) {
      const std::optional<linalg::Matrix> factor = factor_of(system.view(e), true);
      if (!factor) throw SolveError("an element of the mesh is degenerate");
      const int node = mesh.singular_node(e);
      for (std::size_t s = 0; s < states.size(); ++s) {
        Vector own = Local(domain, e, states[s]).coefficients();
        for (int k = 3; k >= 0; --k) own[k] -= own[0];
        const Energies energies = split_energy(factor->view(), system.pattern(e), own);
        tails[s].sizes[e] = std::sqrt(energies[0]);
        tails[s].errors[e] =
            std::sqrt(safety * energy_beyond(energies, order, node < 0 ? 0 : mesh.exponents[node]));
      }
    }
  };
  equation.crew().share(mesh.size(), work, 32);

  for (const Equation::Side& side : equation.open_sides())
    add_side(equation, side, false, states, tails);
  for (const Equation::Side& side : equation.films()) add_side(equation, side, true, states, tails);
  return tails;
}

/// By Hadamard's formula, with each element's mean gradient.
Vector measure_misfits(const Equation& equation, const State& state, const Tail& tail) {
  const Domain& domain = equation.domain();
  const Mesh& mesh = domain.mesh();
  const model3d::Model& model = domain.model();
  Vector misfits(mesh.size());
  mesh.for_each_facet([&](int e, int opposite, int face) {
    const bool varies = state.is_primal && model.conditions.fixed_on(face) &&
                        model.conditions.on(face)->value.varies();
    const int behind = model.assembly.owner(geometry::twin_of(face));
    const bool idle =
        model.assembly.is_open(face) ||
        (transparent(model, face) && model.assembly.regions[behind].source ==
                                         model.assembly.regions[mesh.elements[e].region].source);
    if (!varies && idle) return;
    double misfit = stray_volume(domain, e, opposite) / mesh.volume(e) * tail.sizes[e];
    if (varies) {
      const Local local(domain, e, state);
      const model::BoundaryValue& value = model.conditions.on(face)->value;
      double gap = 0;
      mesh.shape(e).for_each_spot(domain.basis().facet_rule(opposite), [&](const Spot& spot) {
        gap += spot.weight * std::abs(value.at(spot.position) - local.potential(spot));
      });
      misfit += gap * std::sqrt(equation.coefficients(e)[1] / mesh.volume(e));
    }
    misfits[e] += misfit;
  });
  return misfits;
}

double stray_volume(const Domain& domain, int element, int opposite) {
  const model3d::Assembly& assembly = domain.model().assembly;
  const int face = domain.mesh().face(element, opposite);
  const geometry::Surface surface = assembly.surface(assembly.panes[face / 2].sources.front());
  double volume = 0;
  if (surface.planar()) return volume;
  domain.mesh().shape(element).for_each_spot(
      domain.basis().facet_rule(opposite), [&](const Spot& spot) {
        volume += spot.weight * std::abs(surface.level(spot.position).value);
      });
  return volume;
}

double stray_inflow(const Domain& domain, int face) {
  const model::BoundaryValue& value = domain.model().conditions.on(face)->value;
  double area = 0;
  double quadrature = 0;
  domain.mesh().for_each_facet([&](int e, int opposite, int own) {
    if (own != face) return;
    const Shape shape = domain.mesh().shape(e);
    const Basis& basis = domain.basis();
    Vector samples(basis.size());
    for (int m = 0; m < basis.size() && value.varies(); ++m) {
      if (basis.modes()[m].on_facet(opposite))
        samples[m] = value.at(shape.position(basis.lattice(), m));
    }
    Vector fitted(basis.size());
    linalg::add_product(basis.interpolation(), samples, fitted);
    double gap = 0;
    shape.for_each_spot(basis.facet_rule(opposite), [&](const Spot& spot) {
      area += spot.weight;
      if (value.varies()) gap += spot.weight * (value.at(spot.position) - spot.value(fitted));
    });
    quadrature += std::abs(gap);
  });
  return 2 * value.largest() * std::abs(area - domain.model().assembly.area(face)) + quadrature;
}

}  // namespace denkai::fem3d
