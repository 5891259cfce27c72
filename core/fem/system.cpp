#include "core/fem/system.h"

#include <algorithm>
#include <utility>

#include "core/errors.h"
#include "core/linalg/conjugate_gradients.h"
#include "core/mesh/places.h"

namespace denkai::fem {
namespace {

/// The solver's error, as a fraction of the energy. Outputs feel it only at second order.
constexpr double accuracy = 1e-23;
constexpr int max_iterations = 300;
/// Of an even mesh. A larger factor is kept in half the memory, and iterations make up for it.
constexpr int most_unrounded = 300'000;
constexpr double rounded_accuracy = 1e-17;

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

std::span<const Robin::Side> System::films() const {
  return robin_ ? std::span(robin_->sides()) : std::span<const Robin::Side>();
}

/// The cliques are the triangles', then the films', then the exterior's.
void System::analyze() {
  const Space& space = stiffness_->space();
  linalg::Lists cliques;
  cliques.items.reserve(7 * std::size_t{1} * space.mesh().size());
  for (int t = 0; t < space.mesh().size(); ++t) cliques.add(stiffness_->clique(t).blocks());
  for (const Robin::Side& side : films()) cliques.add(side.film.blocks());
  if (exterior_) cliques.add(exterior_->blocks());
  space.ties().to_masters(cliques.items);

  std::vector<std::uint32_t> places = mesh::places_in_even_mesh(space.mesh());
  if (!places.empty()) {
    for (const Robin::Side& side : films()) places.push_back(places[side.film.side().triangle]);
    places.resize(cliques.size());
  }
  rounded_ = !places.empty() && space.size() > most_unrounded && contrast(*stiffness_) < 1e4 &&
             !space.device().swirls() && !robin_;
  using Precision = linalg::SparseCholesky::Precision;
  cholesky_ = std::make_unique<linalg::SparseCholesky>(
      space.block_starts(), held_, std::move(cliques), places,
      rounded_ ? Precision::single : Precision::full);
}

bool System::factorize() {
  if (!cholesky_) analyze();
  const Space& space = stiffness_->space();
  const auto matrices = [&](int clique, linalg::Matrix& spare) {
    if (clique < space.mesh().size()) {
      return space.ties().on_masters(space, stiffness_->clique(clique).blocks(),
                                     stiffness_->complement(clique), spare);
    }
    const std::size_t film = clique - space.mesh().size();
    spare = film < films().size() ? Robin::matrix(films()[film]) : exterior_->matrix();
    const linalg::Matrix plain = spare;
    const auto& blocks = film < films().size() ? films()[film].film.blocks() : exterior_->blocks();
    std::ignore = space.ties().on_masters(space, blocks, plain.view(), spare);
    return spare.view();
  };

  // Rounding drowns what ties a good conductor to a very poor one round it. A slightly stiffer
  // matrix still has a factor, and conjugate gradients find the few levels that it gets wrong.
  const double ratio = contrast(*stiffness_);
  double shift = ratio > 1e10 ? 1e-14 : 0;
  while (!cholesky_->factorize(matrices, shift, stiffness_->crew())) {
    shift = std::max(100 * shift, 1e-14);
    if (shift > 1e-5 || (robin_ && robin_->falls())) return false;
  }
  slack_ = shift > 0 ? 1e4 * std::max(1.0, shift * ratio) : 1;
  find_levels();
  return true;
}

Vector System::invert(const Vector& load) const {
  Vector x = cholesky_->solve(load, stiffness_->crew());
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
  return iterate(load, std::move(given), Start::anywhere, lines);
}

Solution System::solve_near(Vector load, const Vector& similar) const {
  balance(load);
  stiffness_->condense(load);
  const Space& space = stiffness_->space();
  Vector x(similar.begin(), similar.begin() + space.skeleton_size());
  for (int block = 0; block < std::ssize(held_); ++block) {
    if (held_[block]) std::fill_n(x.begin() + space.block_starts()[block], space.width(block), 0);
  }
  ties().spread(x);
  const double factor = linalg::dot(x, load) / linalg::dot(x, apply(x));
  for (double& entry : x) entry *= std::isfinite(factor) ? factor : 0;
  return iterate(load, std::move(x), Start::near, Lines::slopes);
}

Solution System::iterate(const Vector& load, Vector start, Start from, Lines lines) const {
  Vector x = std::move(start);
  double energy = 0;
  const auto residual_now = [&] {
    const bool whole = robin_ && lines == Lines::whole;
    const bool zero = std::ranges::all_of(x, [](double entry) { return entry == 0; });
    Vector residual = zero ? x : whole ? apply_field(x) : apply(x);
    energy = std::abs(linalg::dot(x, residual));
    for (std::size_t i = 0; i < x.size(); ++i) residual[i] = load[i] - residual[i];
    if (whole) robin_->subtract_currents(x, residual);
    ties().fold(residual);
    return residual;
  };
  const double goal = (rounded_ ? rounded_accuracy : accuracy) / slack_;
  Vector residual = residual_now();
  linalg::Convergence convergence;
  const auto is_close = [&] {
    convergence.remainder = cholesky_->energy(residual, stiffness_->crew());
    return convergence.remainder <= goal * energy;
  };
  if (from == Start::anywhere || !is_close()) {
    // That leaves only rounding as a rule, which half a solve then shows.
    for (int round = rounded_ ? 2 : 1; round > 0; --round) {
      linalg::add_scaled(1, invert(residual), x);
      residual = residual_now();
    }
    if (!is_close()) {
      convergence = linalg::conjugate_gradients([&](const Vector& v) { return apply(v); },
                                                [&](const Vector& r) { return invert(r); },
                                                residual, goal * energy, max_iterations, x);
    }
  }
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
