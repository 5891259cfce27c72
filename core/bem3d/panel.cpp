#include "core/bem3d/panel.h"

#include <algorithm>

#include "core/linalg/legendre.h"

namespace denkai::bem3d {
namespace {

/// For each order, the coefficients of Lagrange's polynomials on [-1, 1], by ascending powers.
std::array<Nodal, max_order + 1> make_powers() {
  std::array<Nodal, max_order + 1> all;
  for (int order = 1; order <= max_order; ++order) {
    const std::vector<linalg::Node>& nodes = linalg::gauss(order);
    for (int i = 0; i < order; ++i) {
      Nodal& powers = all[order];
      powers[0][i] = 1;
      for (int j = 0; j < order; ++j) {
        for (int k = order - 1; k >= 0 && j != i; --k) {
          powers[k][i] = ((k > 0 ? powers[k - 1][i] : 0) - (2 * nodes[j].t - 1) * powers[k][i]) /
                         (2 * (nodes[i].t - nodes[j].t));
        }
      }
    }
  }
  return all;
}

}  // namespace

Axis::Axis(const Grading& grading, double from, double to, int order)
    : grading_(&grading),
      order_(order),
      weighted_(grading.end(0).weight + grading.end(1).weight > 0),
      middle_((from + to) / 2),
      stretch_(2 / (to - from)) {
  static const auto powers = make_powers();
  powers_ = powers[order].data();
  for (int i = 0; const auto [t, weight] : linalg::gauss(order)) {
    nodes_[i] = std::lerp(from, to, t);
    divisors_[i] = grading.divisor(nodes_[i]);
    weights_[i++] = weight * (to - from);
  }
}

Lanes Axis::slopes(double s) const {
  const double x = (s - middle_) * stretch_;
  Lanes sum;
  for (int k = order_ - 1; k >= 1; --k) sum = sum * x + k * stretch_ * powers_[k];
  return sum;
}

Panel::Panel(const Tile& tile, const Plot& plot)
    : tile_(&tile),
      plot_(plot),
      axes_{Axis(tile.gradings[0], plot.window.low.x, plot.window.high.x, plot.orders[0]),
            Axis(tile.gradings[1], plot.window.low.y, plot.window.high.y, plot.orders[1])} {
  const Window own{tile.graded(plot.window.low), tile.graded(plot.window.high)};
  const int steps = tile.flat() ? 1 : 4;
  for (int i = 0; i <= steps; ++i) {
    for (int j = 0; j <= steps; ++j) {
      box_.add(tile.at(own.at({1.0 * i / steps, 1.0 * j / steps})).point);
    }
  }
}

Spot Panel::at(Vec2 st) const {
  Spot spot = tile_->at(tile_->graded(st));
  for (int k = 0; k < 2; ++k) {
    spot.tangents[k] = tile_->gradings[k].slope(coordinate(st, k)) * spot.tangents[k];
  }
  return spot;
}

Vector Panel::product(const Lanes& first, const Lanes& second) const {
  Vector weights;
  weights.reserve(size());
  for (int i = 0; i < plot_.orders[0]; ++i) {
    for (int j = 0; j < plot_.orders[1]; ++j) weights.push_back(first[i] * second[j]);
  }
  return weights;
}

Vector Panel::values(Vec2 st) const {
  return product(axes_[0].values(st.x), axes_[1].values(st.y));
}

/// A flux that may be unbounded at an end is read no nearer to it than the nodes are.
Vector Panel::fluxes(Vec2 st) const {
  for (int k = 0; k < 2; ++k) {
    double& s = coordinate(st, k);
    const Grading& grading = tile_->gradings[k];
    if (reaches(k, 0) && grading.end(0).weight > 0) s = std::max(s, axes_[k].node(0) / 2);
    if (reaches(k, 1) && grading.end(1).weight > 0) s = std::min(s, 1 - window().length(k) / 100);
  }
  return product(axes_[0].fluxes(st.x), axes_[1].fluxes(st.y));
}

/// Where a tangent vanishes, at a graded or a collapsed side, so must the derivative along it. What
/// the polynomial has there is error, and is taken off before it is divided by next to nothing.
std::vector<Vec3> Panel::gradients(Vec2 st) const {
  constexpr double clear = 1e-4;
  std::array<Lanes, 2> values;
  std::array<Lanes, 2> across;
  std::array<Lanes, 2> slopes;
  for (int k = 0; k < 2; ++k) {
    double& s = coordinate(st, k);
    const Grading& grading = tile_->gradings[k];
    const int end = s - coordinate(window().low, k) < window().length(k) / 2 ? 0 : 1;
    const End side = reaches(k, end) ? grading.end(end) : End{};
    const double margin = (side.singular() ? 10 : 1) * clear * window().length(k);
    if (side.singular() || side.collapsed) s = std::clamp(s, margin, 1 - margin);
    // It fades out by the first node.
    const double fade = std::max(0.0, 1 - std::abs(s - end) / (axes_[k].weight(0) / 3));
    across[k] = values[k] = axes_[k].values(s);
    slopes[k] = axes_[k].slopes(s);
    if (side.collapsed) across[k] = across[k] - fade * (2 - fade) * axes_[k].values(end);
    if (side.singular() && side.weight == 0) {
      slopes[k] = slopes[k] - fade * (2 - fade) * axes_[k].slopes(end);
    }
  }
  const Spot spot = at(st);
  const Vec3 normal = spot.vector_area() / dot(spot.vector_area(), spot.vector_area());
  const Vector by_s = product(slopes[0], across[1]);
  const Vector by_t = product(across[0], slopes[1]);
  std::vector<Vec3> weights;
  weights.reserve(size());
  for (int node = 0; node < size(); ++node) {
    weights.push_back(by_s[node] * cross(spot.tangents[1], normal) +
                      by_t[node] * cross(normal, spot.tangents[0]));
  }
  return weights;
}

Nodal Panel::spread(std::span<const double> at_nodes) const {
  Nodal nodal;
  for (int node = 0; node < size(); ++node) {
    nodal[indices(node)[0]][indices(node)[1]] = at_nodes[node];
  }
  return nodal;
}

}  // namespace denkai::bem3d
