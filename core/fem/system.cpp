#include "core/fem/system.h"

#include <algorithm>
#include <utility>

#include "core/errors.h"
#include "core/linalg/conjugate_gradients.h"

namespace denkai::fem {
namespace {

/// The solver's error, as a fraction of the energy. Outputs feel it only at second order.
constexpr double accuracy = 1e-23;
constexpr int max_iterations = 300;

double contrast(const Stiffness& stiffness) {
  double least = geometry::Box::far;
  double most = 0;
  for (const mesh::Wedge side : stiffness.space().face_sides()) {
    const model::Tensor& k =
        stiffness.coefficients()[stiffness.space().mesh()[side.triangle].region];
    least = std::min(least, k.smallest());
    most = std::max(most, k.largest());
  }
  return most / least;
}

}  // namespace

System::System(const Stiffness& stiffness, const model::Gauge& gauge) : stiffness_(&stiffness) {
  if (stiffness.space().device().open) {
    exterior_.emplace(stiffness.space(), stiffness.coefficients()[0], gauge.infinity_held);
  }
  weigh_islands(gauge);
  held_ = held_blocks(gauge);
  if (!stiffness.space().model().conditions.polarised() && !factorize()) {
    throw SolveError("the equations are singular to working precision");
  }
}

std::vector<bool> System::held_blocks(const model::Gauge& gauge) const {
  const Space& space = stiffness_->space();
  std::vector<bool> held(space.block_starts().size() - 1);
  for (const mesh::Wedge side : space.face_sides()) {
    const int conductor = space.model().conditions.conductor_on(space.face_of(side));
    if (conductor < 0) continue;
    const std::array<int, 6>& blocks = space.blocks(side.triangle);
    held[blocks[3 + side.corner]] = true;
    if (gauge.held[conductor])
      held[blocks[side.corner]] = held[blocks[mesh::next(side.corner)]] = true;
  }
  for (int c = 0; c < std::ssize(gauge.held); ++c) {
    if (gauge.held[c] && space.unknown_of(c) >= 0) held[space.unknown_of(c)] = true;
  }
  for (const Island& island : islands_) held[island.pin] = true;
  space.ties().hold(held);
  return held;
}

void System::weigh_islands(const model::Gauge& gauge) {
  const Space& space = stiffness_->space();
  const mesh::Mesh& mesh = space.mesh();
  std::vector<int> island_of(mesh.cells().size(), -1);
  Vector signs(island_of.size());
  std::vector<int> pins;
  for (const model::Gauge::Island& island : gauge.islands) {
    if (!island.zero_mean()) continue;
    for (std::size_t i = 0; i < island.cells.size(); ++i) {
      island_of[island.cells[i]] = static_cast<int>(islands_.size());
      signs[island.cells[i]] = island.signs[i];
    }
    islands_.emplace_back();
    pins.push_back(island.pin);
  }
  if (islands_.empty()) return;

  means_.resize(space.size());
  levels_.resize(space.size());
  std::vector<bool> listed(space.size());
  for (int t = 0; t < mesh.size(); ++t) {
    if (island_of[mesh[t].cell] < 0) continue;
    Island& island = islands_[island_of[mesh[t].cell]];
    const Element element(space, t);
    const double sign = signs[mesh[t].cell];
    if (pins[island_of[mesh[t].cell]] < 0) element.add_source(sign, means_);
    for (int i = 0; i < element.size(); ++i) {
      if (listed[element.unknown(i)]) continue;
      listed[element.unknown(i)] = true;
      island.unknowns.push_back(element.unknown(i));
      if (element.function(i) < 3) levels_[element.unknown(i)] = sign;
    }
    if (island.pin < 0) island.pin = space.blocks(t)[0];
    if (element.drive() >= 0 && !listed[element.drive()]) {
      listed[element.drive()] = true;
      island.unknowns.push_back(element.drive());
      levels_[element.drive()] = sign;
    }
  }
  for (std::size_t i = 0; i < pins.size(); ++i) {
    if (pins[i] < 0) continue;
    const auto [t, reference] = space.points()[pins[i]];
    const Element element(space, t);
    element.scatter({1, {}}, element.point(reference), means_);
    islands_[i].rise = space.model().conditions.points[pins[i]].value;
  }
}

/// Round an axis that potential is 1 / r, which the elements can only approach.
void System::find_levels() {
  const Space& space = stiffness_->space();
  if (space.device().swirls() && !islands_.empty()) {
    Vector x(space.skeleton_size());
    for (const Island& island : islands_) x[island.pin] = 1;
    space.ties().share(x);
    for (int round = 0; round < 2; ++round) linalg::add_scaled(-1, invert(apply(x)), x);
    levels_ = stiffness_->expand(x, Vector(space.size()));
  }
  for (Island& island : islands_) {
    double volume = 0;
    for (const int unknown : island.unknowns) volume += means_[unknown] * levels_[unknown];
    for (const int unknown : island.unknowns) means_[unknown] /= volume;
    island.rise /= volume;
  }
}

bool System::factorize() {
  const Space& space = stiffness_->space();
  linalg::Lists cliques;
  for (int t = 0; t < space.mesh().size(); ++t) cliques.add(stiffness_->clique(t));
  if (exterior_) cliques.add(exterior_->blocks());
  const auto films = robin_ ? std::span(robin_->sides()) : std::span<const Robin::Side>();
  for (const Robin::Side& side : films) cliques.add(side.film.blocks());
  const linalg::Lists own = cliques;
  space.ties().to_masters(cliques.items);
  cholesky_.reset();
  cholesky_ = std::make_unique<linalg::SparseCholesky>(space.block_starts(), held_, cliques);
  linalg::Matrix spare;
  int clique = 0;
  const auto add = [&](std::span<const int> blocks, linalg::MatrixView matrix) {
    cholesky_->add(cliques[clique++], space.ties().on_masters(space, blocks, matrix, spare));
  };
  for (int t = 0; t < space.mesh().size(); ++t) add(own[t], stiffness_->complement(t));
  if (exterior_) add(exterior_->blocks(), exterior_->matrix().view());
  for (const Robin::Side& side : films) add(side.film.blocks(), Robin::matrix(side).view());
  // Rounding drowns what ties a good conductor to a very poor one round it. A slightly stiffer
  // matrix still has a factor, and conjugate gradients find the few levels that it gets wrong.
  const double ratio = contrast(*stiffness_);
  double shift = ratio > 1e10 ? 1e-14 : 0;
  while (!cholesky_->factorize(shift)) {
    shift = std::max(100 * shift, 1e-14);
    if (shift > 1e-5 || (robin_ && robin_->falls())) return false;
  }
  slack_ = shift > 0 ? 1e4 * std::max(1.0, shift * ratio) : 1;
  find_levels();
  return true;
}

Vector System::invert(const Vector& load) const {
  Vector x = cholesky_->solve(load);
  ties().spread(x);
  return x;
}

Vector System::apply_field(const Vector& x) const {
  Vector y = stiffness_->apply(x);
  if (exterior_) exterior_->apply(1, x, y);
  return y;
}

Vector System::apply(const Vector& x) const {
  Vector y = apply_field(x);
  if (robin_) robin_->apply(x, y);
  ties().fold(y);
  return y;
}

Vector System::multiply(const Vector& x) const {
  Vector y = stiffness_->multiply(x);
  if (exterior_) exterior_->apply(1, x, y);
  return y;
}

Vector System::mass_times(const Vector& x) const {
  Vector y = stiffness_->mass_times(x);
  const model::Device& device = stiffness_->space().device();
  if (exterior_ && device.lags(0)) {
    exterior_->apply(device.medium(0).lag.xx / device.coefficients[0].xx, x, y);
  }
  return y;
}

void System::raise(linalg::Phasor& coefficients) const {
  for (const Island& island : islands_) {
    for (std::size_t part = 0; part < coefficients.size(); ++part) {
      const double rise = part == 0 ? island.rise.real() : island.rise.imag();
      for (const int unknown : island.unknowns)
        coefficients[part][unknown] += rise * levels_[unknown];
    }
  }
}

Vector System::precondition(Vector load) const {
  stiffness_->condense(load);
  ties().fold(load);
  return stiffness_->expand(invert(load), load);
}

void System::balance(Vector& load) const {
  for (const Island& island : islands_) {
    double net = 0;
    for (const int unknown : island.unknowns) net += levels_[unknown] * load[unknown];
    for (const int unknown : island.unknowns) load[unknown] -= net * means_[unknown];
  }
}

void System::center(Vector& coefficients) const {
  for (const Island& island : islands_) {
    double mean = 0;
    for (const int unknown : island.unknowns) mean += means_[unknown] * coefficients[unknown];
    for (const int unknown : island.unknowns) coefficients[unknown] -= mean * levels_[unknown];
  }
}

Solution System::solve(Vector load, Vector given, Lines lines) const {
  balance(load);
  stiffness_->condense(load);
  Vector x = std::move(given);
  double energy = 0;
  const auto residual_now = [&] {
    const bool whole = robin_ && lines == Lines::whole;
    Vector residual = whole ? apply_field(x) : apply(x);
    energy = std::abs(linalg::dot(x, residual));
    for (std::size_t i = 0; i < x.size(); ++i) residual[i] = load[i] - residual[i];
    if (whole) robin_->subtract_currents(x, residual);
    ties().fold(residual);
    return residual;
  };
  linalg::add_scaled(1, invert(residual_now()), x);

  Vector residual = residual_now();
  const linalg::Convergence convergence = linalg::conjugate_gradients(
      [&](const Vector& v) { return apply(v); }, [&](const Vector& r) { return invert(r); },
      residual, accuracy * energy / slack_, max_iterations, x);

  Solution solution{stiffness_->expand(x, load), {}, slack_ * convergence.remainder};
  center(solution.coefficients);
  if (convergence.iterations > 0 || !islands_.empty()) {
    std::copy_n(solution.coefficients.begin(), x.size(), x.begin());
    residual = residual_now();
  }
  solution.residual = std::move(residual);
  return solution;
}

}  // namespace denkai::fem
