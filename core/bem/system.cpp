#include "core/bem/system.h"

#include <algorithm>
#include <utility>

#include "core/bem/reach.h"

namespace denkai::bem {
namespace {

/// Of the layers' accuracy: the residual that iterations leave, against that of a cold start.
constexpr double solver_share = 0.1;
constexpr double least_reduction = 1e-12;
/// A dual only weighs errors.
constexpr double dual_reduction = 1e-4;
/// A factorisation passes this at once, and leaves only rounding.
constexpr double direct_reduction = 0.5;

double product(const Terms& terms, const Vector& x) {
  double sum = 0;
  for (const auto [index, weight] : terms) sum += weight * x[index];
  return sum;
}

void add(double factor, const Terms& terms, Vector& x) {
  for (const auto [index, weight] : terms) x[index] += factor * weight;
}

/// The potential's integral over the chosen parts, by Green's formula with |y|^2 / 4.
Terms potential_integral(const Space& space, const std::vector<bool>& parts) {
  Terms terms;
  const double area = std::pow(space.device().size, 2);
  for (const Side& side : space.sides()) {
    for (int j = 0; j < side.points && parts[space.boundary().part_of(side.face)]; ++j) {
      const double t = side.basis().node(j);
      const Complex y = space.arc(side.panel).at(t).point();
      const double swept = (std::conj(y) * space.arc(side.panel).velocity(t)).imag() / 2;
      terms.push_back({side.first + j, side.sign() * side.basis().weight(j) * swept / area});
      terms.push_back({space.flux(side.first + j), -std::norm(y) / (4 * area)});
    }
  }
  return terms;
}

/// The greatest singular value, from `gram`, which multiplies by A^T A.
template <class Gram>
double largest_gain(int size, const Gram& gram) {
  Vector x(size);
  for (int i = 0; i < size; ++i) x[i] = 0.25 + std::sin(0.7 * i * i);
  double gain = 0;
  for (int iteration = 0; iteration < 500; ++iteration) {
    const double length = linalg::norm(x);
    if (iteration > 20 && std::abs(length - gain) < 1e-5 * gain) break;
    gain = length;
    for (double& entry : x) entry /= length;
    x = gram(x);
  }
  return std::sqrt(gain);
}

}  // namespace

System::System(const Layers& layers, const Setting& setting, const method::Tangents& lines,
               Crew crew)
    : layers_(&layers),
      setting_(&setting),
      crew_(std::move(crew)),
      closure_(layers, setting, lines) {
  add_balances(setting);
  prepare_solver();
}

void System::close(const method::Tangents& lines) {
  closure_ = Closure(*layers_, *setting_, lines);
  prepare_solver();
}

/// Where no potential is given, one balance follows from the others, and the gauge takes its place.
void System::add_balances(const Setting& setting) {
  const Space& space = layers_->space();
  const Boundary& boundary = space.boundary();
  balances_.resize(space.part_count() + setting.gauge.held.size());
  for (const Side& side : space.sides()) {
    const int part = boundary.part_of(side.face);
    const int c = space.model().conditions.electrode_on(side.face);
    for (int node = side.first; node < side.first + side.points; ++node) {
      if (!(boundary.parts()[part].open && setting.gauge.infinity_held)) {
        balances_[part].terms.push_back({space.flux(node), 1});
      }
      if (c < 0 || setting.gauge.held[c]) continue;
      Balance& total = balances_[space.part_count() + c];
      total.terms.push_back({space.flux(node), setting.coefficients[part]});
      total.condition = c;
    }
  }
  for (const model::Gauge::Island& island : setting.gauge.islands) {
    if (!island.zero_mean()) continue;
    std::vector<bool> parts(space.part_count());
    int best = boundary.part_of_cell(island.cells.front());
    for (const int cell : island.cells) {
      const int part = boundary.part_of_cell(cell);
      parts[part] = true;
      if (setting.coefficients[part] > setting.coefficients[best]) best = part;
    }
    balances_[best].terms = potential_integral(space, parts);
  }
  std::erase_if(balances_, [](const Balance& balance) { return balance.terms.empty(); });
}

void System::prepare_solver() {
  const Space& space = layers_->space();
  const linalg::SparseMatrix& directions = closure_.directions();
  std::vector<Entry> local = layers_->local();
  for (int b = 0; b < std::ssize(balances_); ++b) {
    // Iterations must see a balance in volts, whatever the materials' units and contrast.
    double largest = 0;
    for (const auto [index, weight] : balances_[b].terms) {
      for (const Entry& entry : directions.row(index)) {
        largest = std::max(largest, std::abs(weight * entry.value));
      }
    }
    balances_[b].scale = std::isnormal(largest) ? std::ldexp(1, -std::ilogb(largest)) : 1;
    for (const auto [index, weight] : balances_[b].terms) {
      local.push_back({space.nodes() + b, index, balances_[b].scale * weight});
    }
  }
  const Influence& influence = layers_->influence();
  hmatrix::Operator matrix(
      influence.matrix(), influence.strengths().times(directions),
      linalg::SparseMatrix(rows(), space.state_size(), std::move(local)).times(directions));
  if (solver_ && compressed()) {
    solver_->update(std::move(matrix));
  } else {
    solver_.emplace(std::move(matrix), closure_.sites(), crew_,
                    compressed() ? most_to_factorize(space.model()) : rows());
  }
}

Vector System::scaled(Vector rows) const {
  for (std::size_t b = 0; b < balances_.size(); ++b) {
    rows[layers_->space().nodes() + b] *= balances_[b].scale;
  }
  return rows;
}

Vector System::apply(const Vector& state) const {
  Vector left = layers_->apply(state);
  left.reserve(rows());
  for (const Balance& balance : balances_) left.push_back(product(balance.terms, state));
  return left;
}

Vector System::gross(const Vector& state) const {
  Vector sizes = layers_->gross(state);
  for (const Balance& balance : balances_) {
    double sum = 0;
    for (const auto [index, weight] : balance.terms) sum += std::abs(weight * state[index]);
    sizes.push_back(sum);
  }
  return sizes;
}

Vector System::apply_transposed(const Vector& multipliers) const {
  Vector derivative = layers_->apply_transposed(multipliers);
  for (int b = 0; b < std::ssize(balances_); ++b) {
    add(multipliers[layers_->space().nodes() + b], balances_[b].terms, derivative);
  }
  return derivative;
}

Vector System::residual(const Sources& sources, const Vector& state) const {
  Vector left = apply(state);
  if (sources.applied) linalg::add_scaled(1, layers_->applied(), left);
  for (std::size_t b = 0; b < balances_.size(); ++b) {
    const int c = balances_[b].condition;
    if (c >= 0) left[layers_->space().nodes() + b] -= sources.totals[c];
  }
  return left;
}

Solution System::solve(const Sources& sources, const method::Tangents& lines,
                       const Vector& guess) const {
  Vector state = closure_.particular(sources, lines);
  Vector left = residual(sources, state);
  const double cold = linalg::norm(scaled(left));
  if (compressed() && !guess.empty()) {
    Vector change = guess;
    linalg::add_scaled(-1, state, change);
    Vector warm = state;
    closure_.directions().add_product(closure_.nearest_mix(change), warm);
    if (Vector own = residual(sources, warm); linalg::norm(scaled(own)) < cold) {
      state = std::move(warm);
      left = std::move(own);
    }
  }
  const double goal = solver_share * layers_->accuracy() * cold;
  // The second round makes good what a high potential or a great contrast cost the first.
  for (int round = 0; round < 2; ++round) {
    Vector load = scaled(left);
    const double length = linalg::norm(load);
    if (length <= goal) break;
    for (double& entry : load) entry = -entry;
    const double reduction =
        compressed() ? std::max(goal / length, least_reduction) : direct_reduction;
    closure_.directions().add_product(solver_->solve(load, reduction), state);
    left = residual(sources, state);
  }
  return {std::move(state), std::move(left)};
}

Dual System::solve_dual(const Vector& derivative) const {
  Dual dual{scaled(solver_->solve_transposed(closure_.directions().transposed_times(derivative),
                                             compressed() ? dual_reduction : direct_reduction)),
            derivative};
  linalg::add_scaled(-1, apply_transposed(dual.multipliers), dual.sensitivities);
  return dual;
}

double System::condition_number() const {
  // A conductor's total is taken as a flux, so that the materials' units do not count.
  const auto in_fluxes = [&](Vector left, int power) {
    for (int b = 0; b < std::ssize(balances_); ++b) {
      if (balances_[b].condition < 0) continue;
      const double unit = std::ranges::max(balances_[b].terms, {}, &Term::weight).weight;
      left[layers_->space().nodes() + b] *= std::pow(unit, power);
    }
    return left;
  };
  const double most = largest_gain(rows(), [&](const Vector& amounts) {
    const linalg::SparseMatrix& directions = closure_.directions();
    return directions.transposed_times(
        apply_transposed(in_fluxes(apply(directions.times(amounts)), -2)));
  });
  return most * largest_gain(rows(), [&](const Vector& amounts) {
           const Vector multipliers = scaled(solver_->solve_transposed(amounts, direct_reduction));
           return solver_->solve(scaled(in_fluxes(multipliers, 2)), direct_reduction);
         });
}

}  // namespace denkai::bem
