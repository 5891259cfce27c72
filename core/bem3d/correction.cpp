#include "core/bem3d/correction.h"

#include <algorithm>
#include <numeric>

#include "core/bem3d/influence.h"
#include "core/linalg/legendre.h"

namespace denkai::bem3d {
namespace {

/// How much the terms of a product count by their magnitudes, in case their sum is small by chance.
/// That is likelier at a point, which may lie where the coarse polynomial happens to be right.
constexpr double chance_in_sum = 0.1;
constexpr double chance_at_point = 0.5;
/// Of the change: the least and the most that a smooth panel is taken to keep as error.
constexpr double least_margin = 0.25;
constexpr double most_margin = 1.5;
/// The highest terms count as at least this fraction of what the trend of the lower ones foretells,
/// but the error as at most so many times more.
constexpr double least_of_trend = 0.3;
constexpr double most_boost = 64;

/// By order and degree: Legendre's orthonormal polynomials at Gauss's points.
const Nodal& modes_of(int order) {
  static const auto all = [] {
    std::array<Nodal, max_order + 1> tables;
    for (int own = 1; own <= max_order; ++own) {
      for (int i = 0; i < own; ++i) {
        std::array<double, max_order> values{};
        linalg::legendre(2 * linalg::gauss(own)[i].t - 1, values);
        for (int n = 0; n < own; ++n) tables[own][i][n] = std::sqrt(2 * n + 1) * values[n];
      }
    }
    return tables;
  }();
  return all[order];
}

/// The coefficients of numbers at a panel's nodes, which may hold Gauss's weights already.
Nodal spectrum(const Panel& panel, const double* numbers, bool weighted) {
  const auto [rows, columns] = panel.plot().orders;
  Nodal sums;
  for (int i = 0; i < rows; ++i) {
    Lanes row;
    for (int j = 0; j < columns; ++j) {
      row += *numbers++ * (weighted ? 1 : linalg::gauss(columns)[j].weight) * modes_of(columns)[j];
    }
    for (int a = 0; a < rows; ++a) {
      sums[a] += (weighted ? 1 : linalg::gauss(rows)[i].weight) * modes_of(rows)[i][a] * row;
    }
  }
  return sums;
}

/// Along one axis: the size of a series' two highest terms, and that of the two before. The
/// constant term says nothing of how it falls off.
std::array<double, 2> tails_of(const Panel& panel, const Nodal& series, int axis) {
  std::array<double, 2> squares{};
  for (int node = 0; node < panel.size(); ++node) {
    const std::array<int, 2> degrees = panel.indices(node);
    const int below = (panel.axis(axis).order() - 1 - degrees[axis]) / 2;
    if (below < 2 && degrees[axis] > 0)
      squares[below] += std::pow(series[degrees[0]][degrees[1]], 2);
  }
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

/// By how much the change understates the error because the highest terms are small by chance, as
/// where their sign turns. The change goes with their square.
double boost_by_trend(const Panel& panel, const Nodal& series, int axis) {
  std::array<double, 3> squares{};
  for (int node = 0; node < panel.size(); ++node) {
    const std::array<int, 2> degrees = panel.indices(node);
    const int below = (panel.axis(axis).order() - 1 - degrees[axis]) / 2;
    if (below < 3) squares[below] += std::pow(series[degrees[0]][degrees[1]], 2);
  }
  const auto [top, next, third] = squares;
  if (top == 0 || third == 0) return 1;
  const double foretold = least_of_trend * least_of_trend * next * std::min(next / third, 1.0);
  return std::clamp(foretold / top, 1.0, most_boost);
}

struct Decay {
  /// The fine panel's error over the change.
  double margin = 0;
  double boost = 1;
};

/// Going by how fast the side's series fall off.
Decay decay_of(const Space& space, const Side& side, const Vector& state, int axis) {
  const Panel& panel = space.panel(side);
  const model::Conditions& conditions = space.conditions();
  const bool held = conditions.conductor_on(side.face) >= 0;
  const bool joined = space.boundary().joins(panel.tile());
  double decay = 0;
  double boost = 1;
  for (const bool flux : {false, true}) {
    if (!joined && flux != held) continue;
    Vector numbers;
    for (int j = 0; j < side.size; ++j) {
      const Vec2 st = panel.place(j);
      const auto& [first, second] = panel.tile().gradings;
      numbers.push_back(flux ? state[space.flux(side.first + j)] * first.divisor(st.x) *
                                   second.divisor(st.y)
                             : state[side.first + j] - state[side.first]);
    }
    const Nodal series = spectrum(panel, numbers.data(), false);
    const auto [top, next] = tails_of(panel, series, axis);
    // One that is even to rounding does not count.
    if (!(top > 1e-9 * linalg::norm(numbers))) continue;
    decay = std::max(decay, top / next);
    boost = std::max(boost, boost_by_trend(panel, series, axis));
  }
  return {std::clamp(2.5 * decay, least_margin, most_margin), boost};
}

/// The same at a singular edge, where the error falls as a power of the order.
double margin_by_exponent(const Panel& fine, int coarse_order, int axis) {
  double margin = 0;
  for (const int end : {0, 1}) {
    const End& side = fine.tile().gradings[axis].end(end);
    if (!fine.reaches(axis, end) || !side.singular()) continue;
    const double kept =
        std::pow(1.0 * coarse_order / fine.axis(axis).order(), 4 * side.power * side.exponent);
    margin = std::max(margin, 2 * kept / (1 - kept));
  }
  return margin;
}

bool touches_jump(const Panel& panel) {
  for (int k = 0; k < 4; ++k) {
    if (panel.reaches(k / 2, k % 2) && panel.tile().gradings[k / 2].end(k % 2).jump) return true;
  }
  return false;
}

}  // namespace

double Indicator::error() const {
  return std::accumulate(parts.begin(), parts.end(), noise + rounding);
}

Correction::Correction(System& system, const Solution& fine, const Space& coarse,
                       const Vector& coarser)
    : system_(&system),
      space_(&system.space()),
      state_(fine.state),
      carried_(space_->carry(coarse, coarser)),
      residual_(system.residual(fine.drive, carried_)),
      defect_(carried_),
      leftover_(fine.residual),
      gross_(system.layers().gross(fine.state)) {
  system.closure().impose(fine.drive, defect_);
  for (std::size_t k = 0; k < defect_.size(); ++k) defect_[k] = carried_[k] - defect_[k];
  for (const Panel& panel : coarse.panels()) coarse_orders_.push_back(panel.plot().orders);
  margins_.resize(2 * coarse_orders_.size());
  rough_.resize(margins_.size());
  for (const Side& side : space_->sides()) {
    for (int axis = 0; axis < 2; ++axis) {
      const Decay decay = decay_of(*space_, side, state_, axis);
      const double by_exponent =
          margin_by_exponent(space_->panel(side), coarse_orders_[side.panel][axis], axis);
      const int k = 2 * side.panel + axis;
      margins_[k] = std::max({margins_[k], decay.boost * decay.margin, by_exponent});
      if (std::max(decay.margin, by_exponent) >= most_margin) rough_[k] = true;
    }
  }
  measure_noise(fine);
}

/// The dipoles of a part make about the spread of its potentials, as its row sums are exact.
void Correction::measure_noise(const Solution& fine) {
  const std::vector<Part>& parts = space_->boundary().parts();
  std::vector<model::Interval> ranges(parts.size(), {geometry::Box::far, -geometry::Box::far});
  const Vector applied = system_->layers().applied();
  for (const Side& side : space_->sides()) {
    auto& [low, high] = ranges[side.part];
    for (int node = side.first; node < side.first + side.size; ++node) {
      const double afar = !parts[side.part].open ? state_[node]
                          : fine.drive.applied   ? applied[node]
                                                 : 0;
      low = std::min({low, state_[node], afar});
      high = std::max({high, state_[node], afar});
    }
  }
  for (const Side& side : space_->sides()) {
    for (int node = side.first; node < side.first + side.size; ++node) {
      gross_[node] = std::max(gross_[node], ranges[side.part].high - ranges[side.part].low);
      misfits_.push_back(space_->panel(side).tile().misfit * std::abs(state_[space_->flux(node)]) +
                         1e-14 * std::abs(state_[node]));
    }
  }
}

void Correction::add_product(const Side& side, const double* weighted, const double* plain,
                             Tally& tally) const {
  const Panel& panel = space_->panel(side);
  const Nodal first = spectrum(panel, weighted, true);
  const Nodal second = spectrum(panel, plain, false);
  double gross = 0;
  // What the coarse panel cannot hold says along which axis it is wanting.
  std::array<double, 2> wants{};
  for (int a = 0; a < panel.axis(0).order(); ++a) {
    for (int b = 0; b < panel.axis(1).order(); ++b) {
      tally.net += first[a][b] * second[a][b];
      gross += std::abs(first[a][b] * second[a][b]);
      if (a >= coarse_orders_[side.panel][0]) wants[0] += second[a][b] * second[a][b];
      if (b >= coarse_orders_[side.panel][1]) wants[1] += second[a][b] * second[a][b];
    }
  }
  // Term by term or node by node, it is a sum that no chance has made small.
  double by_nodes = 0;
  for (int j = 0; j < side.size; ++j) by_nodes += std::abs(weighted[j] * plain[j]);
  gross = std::min(gross, by_nodes);
  const double both = std::sqrt(wants[0]) + std::sqrt(wants[1]);
  for (int axis = 0; axis < 2; ++axis) {
    tally.gross[axis] += gross * (both > 0 ? std::sqrt(wants[axis]) / both : 0.5);
  }
}

Vector Correction::parts_of(const std::vector<Tally>& tallies, double chance) const {
  Vector parts;
  for (const auto& [net, gross] : tallies) {
    const double both = gross[0] + gross[1];
    const double kept = both > 0 ? std::lerp(std::abs(net) / both, 1, chance) : 0;
    for (const double own : gross) parts.push_back(margins_[parts.size()] * kept * own);
  }
  return parts;
}

Indicator Correction::weigh(const Functional& functional, const Dual& dual) const {
  const Vector& z = dual.multipliers;
  std::vector<Tally> tallies(space_->panels().size());
  for (const Side& side : space_->sides()) {
    Tally& tally = tallies[side.panel];
    // A flux is smooth only as a density in s and t.
    const auto add_fluxes = [&](const double* weighted, const double* plain, bool spaced) {
      const Panel& panel = space_->panel(side);
      Vector first;
      Vector second;
      for (int j = 0; j < side.size; ++j) {
        const Node& node = space_->nodes()[side.first + j];
        const auto [a, b] = panel.indices(j);
        const double scale = node.area / (panel.axis(0).weight(a) * panel.axis(1).weight(b) *
                                          (spaced ? node.spacing : 1));
        first.push_back(weighted[j] / scale);
        second.push_back(plain[j] * scale);
      }
      add_product(side, first.data(), second.data(), tally);
    };
    if (system_->layers().target(side.first).value == 0) {
      add_fluxes(&z[side.first], &residual_[side.first], true);
    } else {
      add_product(side, &z[side.first], &residual_[side.first], tally);
    }
    add_product(side, &dual.sensitivities[side.first], &defect_[side.first], tally);
    add_fluxes(&dual.sensitivities[space_->flux(side.first)], &defect_[space_->flux(side.first)],
               false);
  }
  Indicator indicator{parts_of(tallies, functional.pointwise ? chance_at_point : chance_in_sum)};
  // The balances belong to no panel. A dual that is not exact leaves part of the change
  // unexplained.
  double rest = linalg::dot(functional.derivative, state_) -
                linalg::dot(functional.derivative, carried_) +
                linalg::dot(dual.sensitivities, defect_) +
                linalg::dot(std::span(z).first(space_->size()), residual_);
  const double whole = indicator.error();
  for (double& part : indicator.parts) part *= whole > 0 ? 1 + std::abs(rest) / whole : 0;

  // The matrix's errors are taken to add up from afar, and to be random close by.
  double even = 0;
  double squares = 0;
  for (int node = 0; node < space_->size(); ++node) {
    const Target& target = system_->layers().target(node);
    const double term = std::abs(z[node]) * gross_[node];
    even += term * (target.value + norm(target.slope) / space_->model().assembly.size);
    squares += term * term;
    indicator.rounding += std::abs(z[node]) * misfits_[node];
  }
  indicator.noise = system_->layers().accuracy() * (even + row_error * std::sqrt(squares)) +
                    2 * std::abs(linalg::dot(z, leftover_));
  return indicator;
}

Indicator Correction::energy() const {
  std::vector<Tally> tallies(space_->panels().size());
  for (const Side& side : space_->sides()) {
    if (touches_jump(space_->panel(side))) continue;
    for (const bool flux : {false, true}) {
      Vector change;
      Vector weighted;
      for (int node = side.first; node < side.first + side.size; ++node) {
        const Node& own = space_->nodes()[node];
        const int index = flux ? space_->flux(node) : node;
        change.push_back((state_[index] - carried_[index]) * (flux ? own.spacing : 1));
        weighted.push_back(space_->coefficient(side) * own.area / own.spacing * change.back());
      }
      add_product(side, weighted.data(), change.data(), tallies[side.panel]);
    }
  }
  return {parts_of(tallies, 1)};
}

}  // namespace denkai::bem3d
