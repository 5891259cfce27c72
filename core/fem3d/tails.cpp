#include "core/fem3d/tails.h"

#include <optional>

namespace denkai::fem3d {
namespace {

/// On the energy. These five are calibrated by tests/core/solid/fem_test.cpp.
constexpr double safety = 8;
/// Of the energy from one degree to the next: the least that is believed.
constexpr double fastest_decay = 0.05;
/// The highest degree's energy counts as at least this share of the one before, lest it vanish by
/// symmetry. It does not where that too is nothing, so a solution of low degree is known as exact.
constexpr double least_share = 0.002;
/// Errors of either sign are believed to cancel but for this share of them, and for so many
/// standard deviations of a sum with random signs.
constexpr double uncancelled = 0.15;
constexpr double deviations = 2;

/// In the degree below the highest, and in the highest.
using Energies = std::array<double, 2>;

/// The columns of the Cholesky factor make the basis orthonormal in energy, degree by degree.
Vector orthonormal_parts(linalg::MatrixView factor, const Vector& coefficients) {
  Vector parts(factor.columns);
  for (int j = 0; j < factor.columns; ++j)
    parts[j] = linalg::dot(factor.column(j).subspan(j), std::span(coefficients).subspan(j));
  return parts;
}

Energies split_energy(const Pattern& pattern, const Vector& parts) {
  Energies energies{};
  const int order = pattern.degrees.back();
  for (int j = 0; j < pattern.size(); ++j) {
    if (pattern.degrees[j] >= order - 1)
      energies[1 + pattern.degrees[j] - order] += parts[j] * parts[j];
  }
  return energies;
}

/// The parts of three uniform fields, orthonormal. A curved element holds these exactly, though
/// they are of the highest degree in its own coordinates.
std::vector<Vector> uniform_fields(linalg::MatrixView factor, const Shape& shape) {
  std::vector<Vector> fields;
  for (int axis = 0; axis < 3; ++axis) {
    Vector coordinate(factor.columns);
    for (int m = 1; m < factor.columns; ++m)
      coordinate[m] = shape.coefficient(m)[axis] - (m < 4 ? shape.coefficient(0)[axis] : 0);
    Vector own = orthonormal_parts(factor, coordinate);
    for (const Vector& other : fields) linalg::add_scaled(-linalg::dot(own, other), other, own);
    const double length = linalg::norm(own);
    for (double& part : own) part /= length;
    fields.push_back(std::move(own));
  }
  return fields;
}

/// Beside a crease with this exponent, the energy in degree p falls only as p^(-4 exponent - 1).
double energy_beyond(const Energies& energies, int order, double exponent) {
  const double highest =
      std::max(energies[1], std::min(least_share * energies[0], 1e4 * energies[1]));
  if (exponent > 0) return highest * order / (4 * exponent);
  if (highest == 0) return 0;
  // Against the first degree's, which is the field itself, the decay says little.
  return highest * std::clamp(highest / energies[0], order == 2 ? 0.3 : fastest_decay, 1.0);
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
    const double beyond = energy_beyond(
        split_energy(system.pattern(side.clique), orthonormal_parts(factor->view(), own)),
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
  const std::vector<int>& degrees = system.pattern(0).degrees;
  const auto width = std::ranges::count(degrees, order);
  std::vector<Tail> tails(
      states.size(),
      {Vector(mesh.size()), Vector(mesh.size()), {static_cast<int>(width), mesh.size()}});
  const auto work = [&](int first, int last) {
    for (int e = first; e < last; ++e) {
      const std::optional<linalg::Matrix> factor = factor_of(system.view(e), true);
      if (!factor) throw SolveError("an element of the mesh is degenerate");
      const int node = mesh.singular_node(e);
      std::vector<Vector> exact;
      if (order > 2 && mesh.shape(e).is_curved())
        exact = uniform_fields(factor->view(), mesh.shape(e));
      for (std::size_t s = 0; s < states.size(); ++s) {
        Vector own = Local(domain, e, states[s]).coefficients();
        for (int k = 3; k >= 0; --k) own[k] -= own[0];
        Vector parts = orthonormal_parts(factor->view(), own);
        tails[s].sizes[e] = linalg::norm(parts);
        for (const Vector& field : exact)
          linalg::add_scaled(-linalg::dot(parts, field), field, parts);
        tails[s].errors[e] =
            std::sqrt(safety * energy_beyond(split_energy(system.pattern(e), parts), order,
                                             node < 0 ? 0 : mesh.exponents[node]));
        std::copy(parts.end() - width, parts.end(), &tails[s].highest(0, e));
      }
    }
  };
  equation.crew().share(mesh.size(), work, 32);

  for (const Equation::Side& side : equation.open_sides())
    add_side(equation, side, false, states, tails);
  for (const Equation::Side& side : equation.films()) add_side(equation, side, true, states, tails);
  return tails;
}

Vector weigh_errors(const Tail& primal, const Tail& dual) {
  Vector products(primal.errors.size());
  double gross = 0;
  double net = 0;
  for (int e = 0; e < std::ssize(products); ++e) {
    gross += products[e] = primal.errors[e] * dual.errors[e];
    const std::span<const double> a = primal.highest.view().column(e);
    const std::span<const double> b = dual.highest.view().column(e);
    const double lengths = linalg::norm(a) * linalg::norm(b);
    if (lengths > 0) net += products[e] * (linalg::dot(a, b) / lengths);
  }
  const double likely = std::abs(net) + uncancelled * gross + deviations * linalg::norm(products);
  for (double& product : products) product *= likely < gross ? likely / gross : 1;
  return products;
}

/// By Hadamard's formula, with each element's mean gradient.
Vector measure_misfits(const Equation& equation, const State& state, const Tail& tail) {
  const Domain& domain = equation.domain();
  const Mesh& mesh = domain.mesh();
  const model3d::Model& model = domain.model();
  Vector misfits(mesh.size());
  for (int e = 0; e < mesh.size(); ++e)
    misfits[e] = 2 * mesh.stray_areas[mesh.elements[e].parent] * tail.sizes[e];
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
  if (surface.planar()) return 0;
  double net = 0;
  double gross = 0;
  double area = 0;
  domain.mesh().shape(element).for_each_spot(
      domain.basis().facet_rule(opposite), [&](const Spot& spot) {
        const double own = spot.weight * surface.level(spot.position).value;
        net += own;
        gross += std::abs(own);
        area += spot.weight;
      });
  return std::max(std::abs(net), gross / 4) + area * surface.deviation();
}

double stray_volume(const Domain& domain, int element) {
  double volume = 0;
  for (int opposite = 0; opposite < 4; ++opposite) {
    if (domain.mesh().face(element, opposite) >= 0)
      volume += stray_volume(domain, element, opposite);
  }
  return volume;
}

Vector stray_sources(const Domain& domain) {
  const model3d::Model& model = domain.model();
  const Basis& basis = domain.basis();
  Vector strays(domain.mesh().size());
  Vector areas(model.assembly.face_count());
  std::vector<std::tuple<int, int, double>> facets;
  domain.mesh().for_each_facet([&](int e, int opposite, int face) {
    if (!model.conditions.is(face, model::Condition::Kind::flux)) return;
    const model::BoundaryValue& value = model.conditions.on(face)->value;
    const Shape shape = domain.mesh().shape(e);
    const Vector fitted =
        shape.interpolate(basis, opposite, [&](int, Vec3 p) { return value.at(p); });
    double area = 0;
    double gap = 0;
    shape.for_each_spot(basis.facet_rule(opposite), [&](const Spot& spot) {
      area += spot.weight;
      gap += spot.weight * (value.at(spot.position) - spot.value(fitted));
    });
    strays[e] += std::abs(gap);
    areas[face] += area;
    facets.emplace_back(e, face, area);
  });
  for (int e = 0; e < domain.mesh().size(); ++e) {
    const double density = model.assembly.regions[domain.mesh().elements[e].region].source;
    if (density != 0) strays[e] += std::abs(density) * stray_volume(domain, e);
  }
  for (const auto& [e, face, area] : facets) {
    strays[e] += 2 * model.conditions.on(face)->value.largest() * area *
                 std::abs(1 - model.assembly.area(face) / areas[face]);
  }
  return strays;
}

}  // namespace denkai::fem3d
