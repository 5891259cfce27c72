#include "core/fem3d/equation.h"

namespace denkai::fem3d {
namespace {

using Kind = model::Condition::Kind;

/// The upper triangular R whose R^T R is this.
Mat3 cholesky(const Mat3& m) {
  const Vec3 first = m.x / std::sqrt(m.x.x);
  const double pivot = std::sqrt(m.y.y - first.y * first.y);
  const Vec3 second{0, pivot, (m.y.z - first.y * first.z) / pivot};
  return {first, second, {0, 0, std::sqrt(m.z.z - first.z * first.z - second.z * second.z)}};
}

/// Fills three rows, so that the product of all with their transpose is the stiffness.
void set_roots(const Spot& spot, const Mat3& slope, int row, linalg::Matrix& roots) {
  const Mat3 root = std::sqrt(spot.weight) * (cholesky(slope) * spot.pull);
  for (int m = 0; m < std::ssize(spot.slopes); ++m) {
    const Vec3 own = root * spot.slopes[m];
    for (int axis = 0; axis < 3; ++axis) roots(row + axis, m) = own[axis];
  }
}

/// A B-H curve's slope has one principal value along the field, and one across it.
void add_extremes(const Mat3& slope, Vec3 field, double weight, std::array<double, 2>& sums) {
  const double along = field == Vec3{} ? slope.x.x : dot(field, slope * field) / dot(field, field);
  const double across = (slope.x.x + slope.y.y + slope.z.z - along) / 2;
  sums[0] += weight * std::min(along, across);
  sums[1] += weight * std::max(along, across);
}

void scatter(std::span<const int> dofs, double factor, std::span<const double> own, Vector& sum) {
  for (std::size_t m = 0; m < own.size(); ++m) sum[dofs[m]] += factor * own[m];
}

}  // namespace

Vector source_load(const Domain& domain) {
  const model3d::Model& model = domain.model();
  const Mesh& mesh = domain.mesh();
  Vector load(domain.space.size());
  for (int e = 0; e < mesh.size(); ++e) {
    const double density = model.assembly.regions[mesh.elements[e].region].source;
    if (density == 0) continue;
    mesh.shape(e).for_each_spot(domain.basis().volume_rule(), [&](const Spot& spot) {
      scatter(domain.space.dofs(e), density * spot.weight, spot.values, load);
    });
  }
  mesh.for_each_facet([&](int e, int opposite, int face) {
    if (!model.conditions.is(face, Kind::flux)) return;
    mesh.shape(e).for_each_spot(domain.basis().facet_rule(opposite), [&](const Spot& spot) {
      const double density =
          model.conditions.share(face) * model.conditions.on(face)->value.at(spot.position);
      scatter(domain.space.dofs(e), density * spot.weight, spot.values, load);
    });
  });
  return load;
}

Equation::Equation(const Domain& domain, Crew crew)
    : domain_(domain),
      crew_(std::move(crew)),
      constraints_(domain),
      exterior_(domain.space),
      system_(domain.space.size()),
      coefficients_(domain.mesh().size()),
      steady_load_(source_load(domain)) {
  const model3d::Model& model = domain.model();
  for (const model::Coil& coil : model.assembly.coils) currents_.push_back(coil.current.real());
  for (int c = 0; c < std::ssize(model.conditions.list); ++c) {
    const model::Condition& own = model.conditions.list[c];
    if (own.kind == Kind::floating) steady_load_[domain.space.terminal(c)] = own.value.constant();
  }
  lay_out();
  std::vector<int> linear;
  for (int e = 0; e < domain.mesh().size(); ++e)
    (domain.medium(e).curve == nullptr ? linear : iron_).push_back(e);
  const auto at_rest = [](int) { return std::vector<Vec3>(); };
  add_elements(linear, at_rest, steady_load_);
  add_exterior();
  constraints_.balance(steady_load_);
  if (!iron_.empty()) linearise(at_rest);
}

void Equation::lay_out() {
  const Space& space = domain_.space;
  const model3d::Model& model = domain_.model();
  for (Pattern& film : film_patterns_) film = {{0}, {0}};  // the metal
  for (const Basis::Mode& mode : space.basis().modes()) {
    element_pattern_.corners.push_back(mode.corners());
    element_pattern_.degrees.push_back(mode.degree);
    for (int k = 0; k < 4; ++k) {
      if (!mode.on_facet(k)) continue;
      film_patterns_[k].corners.push_back(mode.corners());
      film_patterns_[k].degrees.push_back(mode.degree);
    }
  }
  const auto hubs = [&](int e, int without) {
    std::array<int, 4> own{};
    for (int k = 0; k < 4; ++k) own[k] = k == without ? -1 : space.dofs(e)[k];
    return own;
  };
  for (int e = 0; e < space.mesh().size(); ++e)
    system_.add_clique(space.dofs(e), element_pattern_, hubs(e, -1));
  space.mesh().for_each_facet([&](int e, int k, int face) {
    if (!model.assembly.is_open(face)) return;
    open_sides_.push_back(
        {e, k, system_.add_clique(exterior_.dofs(e, k), exterior_.pattern(k), hubs(e, k))});
  });
  space.mesh().for_each_facet([&](int e, int k, int face) {
    if (model.conditions.curve_on(face) == nullptr) return;
    std::vector dofs{space.terminal(model.conditions.of_face[face])};
    for (int m = 0; m < space.basis().size(); ++m) {
      if (space.basis().modes()[m].on_facet(k)) dofs.push_back(space.dofs(e)[m]);
    }
    films_.push_back({e, k, system_.add_clique(dofs, film_patterns_[k], hubs(e, k))});
  });
  system_.allocate(crew_);
}

Vector Equation::assemble(int element, const std::vector<Vec3>& fields) {
  const model3d::Medium& medium = domain_.medium(element);
  const Shape shape = domain_.mesh().shape(element);
  const linalg::MatrixRef matrix = system_.matrix(element);
  const int n = matrix.rows;
  const bool tabulated = !shape.is_curved() && fields.empty();
  const bool loaded =
      !fields.empty() || medium.remanence != Vec3{} || domain_.windings.touch(element);
  const auto [least, most] = std::minmax({medium.k.x.x, medium.k.y.y, medium.k.z.z});
  coefficients_[element] = {least, most};
  if (tabulated) {
    const Mat3 edges = shape.straight().edges();
    const Mat3 pull = edges.inverse();
    domain_.basis().stiffness(std::abs(edges.determinant()) * (pull.transposed() * medium.k * pull),
                              matrix);
    if (!loaded) return {};
  }

  const State sources{{}, currents_};
  const Local local(domain_, element, sources);
  linalg::Matrix roots(tabulated ? 0 : 3 * domain_.count_spots(element), n);
  Vector load(loaded ? n : 0);
  if (!fields.empty()) coefficients_[element] = {};
  const double volume = domain_.mesh().volume(element);
  int q = 0;
  domain_.for_each_spot(element, [&](const Spot& spot) {
    const Vec3 about = fields.empty() ? Vec3{} : fields[q];
    const auto [flux, slope] =
        fields.empty() ? Response{medium.remanence, medium.k} : respond(medium, about);
    if (!fields.empty()) add_extremes(slope, about, spot.weight / volume, coefficients_[element]);
    if (loaded) {
      const Vec3 pulled = spot.weight * (flux + slope * (local.field(spot) - about)) * spot.pull;
      for (int m = 0; m < n; ++m) load[m] += dot(pulled, spot.slopes[m]);
    }
    if (!tabulated) set_roots(spot, slope, 3 * q, roots);
    ++q;
  });
  if (!tabulated) {
    linalg::gram(roots.view(), matrix);
    linalg::mirror(matrix);
  }
  return load;
}

void Equation::add_elements(const std::vector<int>& elements,
                            const std::function<std::vector<Vec3>(int)>& about, Vector& load) {
  std::vector<Vector> loads(elements.size());
  const auto work = [&](int first, int last) {
    for (int k = first; k < last; ++k) loads[k] = assemble(elements[k], about(elements[k]));
  };
  crew_.share(static_cast<int>(elements.size()), work, 16);
  for (std::size_t k = 0; k < elements.size(); ++k)
    scatter(domain_.space.dofs(elements[k]), 1, loads[k], load);
}

void Equation::add_exterior() {
  const auto work = [&](int first, int last) {
    for (const auto [element, opposite, clique] :
         std::span(open_sides_).subspan(first, last - first)) {
      exterior_.stiffness(element, opposite, system_.matrix(clique));
    }
  };
  crew_.share(static_cast<int>(open_sides_.size()), work, 8);
  const model3d::Assembly& assembly = domain_.model().assembly;
  if (assembly.applied_field.value_or(Vec3{}) == Vec3{}) return;
  const Vec3 flux = assembly.media[0].k * *assembly.applied_field;
  for (const Side& side : open_sides_) {
    const Vector applied = exterior_.applied(side.element, side.opposite);
    scatter(system_.dofs(side.clique), 1,
            linalg::transposed_product(system_.view(side.clique), applied), steady_load_);
    domain_.mesh()
        .shape(side.element)
        .for_each_spot(domain_.basis().facet_rule(side.opposite), [&](const Spot& spot) {
          scatter(domain_.space.dofs(side.element), spot.weight * dot(flux, spot.normal),
                  spot.values, steady_load_);
        });
  }
}

void Equation::linearise(const std::function<std::vector<Vec3>(int)>& about) {
  multigrid_.reset();
  iron_load_.assign(system_.size(), 0);
  add_elements(iron_, about, iron_load_);
}

linalg::MatrixRef Equation::film_matrix(const Side& side) {
  multigrid_.reset();
  return system_.matrix(side.clique);
}

Vector Equation::load() const {
  Vector sum = steady_load_;
  linalg::add_scaled(1, iron_load_, sum);
  linalg::add_scaled(1, film_load_, sum);
  return sum;
}

double Equation::contrast() const {
  double least = geometry::Box::far;
  double most = 0;
  for (const auto& [low, high] : coefficients_) {
    least = std::min(least, low);
    most = std::max(most, high);
  }
  return most / least;
}

bool Equation::prepare(const std::vector<int>& also_held) {
  if (!multigrid_ || also_held != held_) {
    multigrid_.reset();
    held_ = also_held;
    multigrid_ = Multigrid::make(system_, constraints_.masters(also_held), crew_);
  }
  return multigrid_ != nullptr;
}

void Equation::solve(std::span<Vector> loads, double accuracy, const std::vector<int>& also_held) {
  if (!prepare(also_held)) throw SolveError("the matrix is too ill-conditioned");
  multigrid_->solve(loads, std::max(accuracy / std::sqrt(contrast()), 1e-13));
  iterations_ = std::max(iterations_, multigrid_->iterations());
}

Vector Equation::residual(const Vector& u) const {
  Vector left = load();
  linalg::add_scaled(-1, system_.multiply(u, crew_), left);
  return left;
}

Vector Equation::correct(Vector& u, double accuracy) {
  Vector step = residual(u);
  solve({&step, 1}, accuracy);
  linalg::add_scaled(1, step, u);
  return step;
}

}  // namespace denkai::fem3d
