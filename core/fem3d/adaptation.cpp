#include "core/fem3d/adaptation.h"

#include "core/fem3d/grading.h"

namespace denkai::fem3d {
namespace {

/// That one layer adds round one point.
constexpr double elements_per_layer = 70;
constexpr int most_layers = 9;
constexpr int most_new_layers = 4;
/// From one element, in one step.
constexpr double most_pieces = 100;
/// Fewer would hardly change the mesh.
constexpr double fewest_pieces = 2;
/// The mesher rounds lengths down, and makes neighbours shorter too.
constexpr double overshoot = 1.8;
/// By the next order.
constexpr double smooth_error_left = 0.2;
constexpr double singular_error_left = 0.65;

}  // namespace

std::vector<int> Demands::layers(const Mesh& mesh) const {
  std::vector<int> found(mesh.points.size());
  if (depths.empty()) return found;
  const Vector lengths = lengths_round(mesh);
  for (std::size_t node = 0; node < found.size(); ++node) {
    if (mesh.exponents[node] == 0) continue;
    const auto gap = [&](const Depth& depth) { return distance(depth.point, mesh.points[node]); };
    const double wanted =
        std::log(std::ranges::min_element(depths, {}, gap)->thickness / lengths[node]) /
        std::log(layer_ratio);
    found[node] = static_cast<int>(std::clamp(std::ceil(wanted - 0.3), 0.0, 1.0 * most_layers));
  }
  return found;
}

Adaptation::Adaptation(const Mesh& base, const std::vector<int>& layers, const Mesh& graded,
                       int order)
    : base_(base),
      layers_(layers),
      graded_(graded),
      order_(order),
      children_(base.size()),
      plan_{Vector(base.size(), 1), std::vector<int>(base.points.size())} {
  for (const Element& element : graded.elements) ++children_[element.parent];
}

double Adaptation::plan_for(const Vector& in_elements, const Vector& at_points, double level,
                            Plan& plan) const {
  // The error goes as this power of the count. In layers, it is the crease's exponent that sets it.
  const std::array rates{0.5 * order_, 0.8};
  const std::array worthwhile{std::pow(fewest_pieces, (1 + rates[0]) / 2),
                              std::pow(fewest_pieces, (1 + rates[1]) / 2)};
  double left = 0;
  for (int e = 0; e < base_.size(); ++e) {
    const int kind = children_[e] > 1 ? 1 : 0;
    const double gain = rates[kind] * in_elements[e] / (level * std::sqrt(children_[e]));
    plan.pieces[e] = 1;
    if (gain < worthwhile[kind]) {
      left += in_elements[e];
      continue;
    }
    plan.pieces[e] = std::clamp(std::pow(gain, 1 / (1 + rates[kind])), fewest_pieces, most_pieces);
    left += in_elements[e] * std::pow(plan.pieces[e], -rates[kind]);
  }
  for (std::size_t node = 0; node < at_points.size(); ++node) {
    if (at_points[node] == 0) continue;
    const double kept = std::pow(layer_ratio, 2 * base_.exponents[node]);
    double error = at_points[node];
    int& more = plan.layers[node] = 0;
    for (; more < most_new_layers && layers_[node] + more < most_layers &&
           error * (1 - kept) > level * elements_per_layer;
         ++more) {
      error *= kept;
    }
    left += error;
  }
  return left;
}

void Adaptation::add(const std::vector<float>& shares, double fraction) {
  Vector in_elements(base_.size());
  Vector at_points(base_.points.size());
  for (int e = 0; e < std::ssize(shares); ++e) {
    // Only more layers can show what part of the error beside a crease is the smooth field's.
    const Element& element = graded_.elements[e];
    const auto takes_layers = [&](int node) {
      return graded_.exponents[node] > 0 && layers_[node] < most_layers;
    };
    const auto takers = static_cast<double>(std::ranges::count_if(element.nodes, takes_layers));
    if (takers == 0)
      in_elements[element.parent] += (raises_order() ? smooth_error_left : 1) * shares[e];
    for (const int node : element.nodes) {
      if (takes_layers(node))
        at_points[node] += (raises_order() ? singular_error_left : 1) * shares[e] / takers;
    }
  }
  Plan plan{plan_.pieces, std::vector<int>(plan_.layers.size())};
  const double least = plan_for(in_elements, at_points, 1e-30, plan);
  double low = 1e-12;
  double high = 1;
  for (int k = 0; k < 10; ++k) {
    const double level = std::sqrt(low * high);
    (plan_for(in_elements, at_points, level, plan) > std::max(fraction, 3 * least) ? high : low) =
        level;
  }
  plan_for(in_elements, at_points, low, plan);
  for (int e = 0; e < base_.size(); ++e)
    plan_.pieces[e] = std::max(plan_.pieces[e], plan.pieces[e]);
  for (std::size_t node = 0; node < plan.layers.size(); ++node) {
    plan_.layers[node] = std::max(plan_.layers[node], plan.layers[node]);
  }
}

void Adaptation::add_uniform() { std::ranges::fill(plan_.pieces, 8); }

double Adaptation::elements() const {
  double count = 0;
  for (int e = 0; e < base_.size(); ++e) {
    const double pieces = 1 + overshoot * (plan_.pieces[e] - 1);
    count += pieces + (children_[e] - 1) * std::cbrt(pieces);
  }
  for (const int more : plan_.layers) count += more * elements_per_layer;
  return count;
}

bool Adaptation::is_idle() const {
  return !raises_order() && std::ranges::max(plan_.pieces) == 1 &&
         std::ranges::max(plan_.layers) == 0;
}

Demands Adaptation::apply(Demands demands) const {
  for (int e = 0; e < base_.size(); ++e) {
    if (plan_.pieces[e] == 1) continue;
    const geometry::Tetrahedron shape = base_.straight(base_.elements[e]);
    const double length = mean_edge(shape);
    demands.sizing.spots.push_back(
        {shape.center(), 0.4 * length, length / std::cbrt(plan_.pieces[e])});
  }
  const Vector lengths = lengths_round(base_);
  demands.depths.clear();
  for (std::size_t node = 0; node < lengths.size(); ++node) {
    if (base_.exponents[node] == 0) continue;
    demands.depths.push_back(
        {base_.points[node],
         lengths[node] * std::pow(layer_ratio, layers_[node] + plan_.layers[node])});
  }
  return demands;
}

}  // namespace denkai::fem3d
