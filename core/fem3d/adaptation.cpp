#include "core/fem3d/adaptation.h"

#include "core/fem3d/grading.h"

namespace denkai::fem3d {
namespace {

/// That one layer adds round one point.
constexpr double elements_per_layer = 70;
constexpr int most_layers = 9;
constexpr int most_new_layers = 3;
/// From one element, in one step.
constexpr double most_pieces = 100;
/// Fewer would hardly change the mesh.
constexpr double fewest_pieces = 2;

double mean_edge(const geometry::Tetrahedron& shape) {
  double sum = 0;
  for (const auto [i, j] : geometry::edge_corners)
    sum += distance(shape.corners[i], shape.corners[j]);
  return sum / 6;
}

/// For each point, the mean length of the edges of the elements round it.
Vector lengths_round(const Mesh& mesh) {
  Vector lengths(mesh.points.size());
  std::vector<int> counts(lengths.size());
  for (const Element& element : mesh.elements) {
    const double own = mean_edge(mesh.straight(element));
    for (const int node : element.nodes) lengths[node] += (own - lengths[node]) / ++counts[node];
  }
  return lengths;
}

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

Adaptation::Adaptation(const Mesh& base, const std::vector<int>& layers, const Mesh& graded)
    : base_(base),
      layers_(layers),
      graded_(graded),
      children_(base.size()),
      plan_{Vector(base.size(), 1), std::vector<int>(base.points.size())} {
  for (const Element& element : graded.elements) ++children_[element.parent];
}

double Adaptation::plan_for(const Vector& in_elements, const Vector& at_points, double level,
                            Plan& plan) const {
  double left = 0;
  for (int e = 0; e < base_.size(); ++e) {
    // The error goes as this power of the count. In layers, it is the crease's exponent that sets
    // it.
    const double rate = children_[e] > 1 ? 0.8 : 0.5 * base_.basis->order();
    const double pieces =
        std::pow(rate * in_elements[e] / (level * std::sqrt(children_[e])), 1 / (1 + rate));
    plan.pieces[e] =
        pieces < std::sqrt(fewest_pieces) ? 1 : std::clamp(pieces, fewest_pieces, most_pieces);
    left += in_elements[e] * std::pow(plan.pieces[e], -rate);
  }
  for (std::size_t node = 0; node < at_points.size(); ++node) {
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
    const int node = graded_.singular_node(e);
    // A part of the error beside a crease is the smooth field's.
    const double singular = node < 0 || layers_[node] == most_layers ? 0
                            : layers_[node] == 0                     ? 0.9
                                                                     : 0.97;
    in_elements[graded_.elements[e].parent] += (1 - singular) * shares[e];
    if (node >= 0) at_points[node] += singular * shares[e];
  }
  Plan plan = plan_;
  const double least = plan_for(in_elements, at_points, 1e-30, plan);
  double low = 1e-12;
  double high = 1;
  for (int k = 0; k < 16; ++k) {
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
    count += plan_.pieces[e] + (children_[e] - 1) * std::cbrt(plan_.pieces[e]);
  }
  for (const int more : plan_.layers) count += more * elements_per_layer;
  return count;
}

bool Adaptation::is_idle() const {
  return std::ranges::max(plan_.pieces) == 1 && std::ranges::max(plan_.layers) == 0;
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
