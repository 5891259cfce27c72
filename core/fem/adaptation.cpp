#include "core/fem/adaptation.h"

#include <algorithm>
#include <map>

#include "core/fem/basis.h"
#include "core/mesh/refinement.h"
#include "core/method/marking.h"

namespace denkai::fem {
namespace {

/// The estimate needs three degrees to see a trend.
constexpr int least_order = 3;
/// How a ring's error falls with each order.
constexpr double ring_decay = 0.14;
/// Slower decay than this is better met by smaller elements.
constexpr double smooth_decay = 0.55;
constexpr double widest_wedge = 1.45;

using method::rounded_up;

double ring_ratio(bool fixed_order) { return fixed_order ? 0.4 : 0.25; }

/// The least size, relative to its cell, that the numbers can hold of an element at a singularity.
double least_scale(const mesh::Mesh& mesh, const Singularity& singularity) {
  if (singularity.cusp_contrast > 1) return 1e-7;  // its width is the square of that
  if (singularity.strength == 0) return 1e-9;      // the field is wanted in it
  return mesh.position(singularity.vertex).x == 0 && singularity.rate > 0.5 ? 1e-80 : 1e-280;
}

/// Adds `count` rings, with orders for the error at the singularity to fall `need` times.
bool add_rings(mesh::Mesh& mesh, const Singularity& singularity, int count, double need,
               bool fixed_order) {
  const double ratio = ring_ratio(fixed_order);
  mesh::narrow_fan(mesh, singularity.vertex, widest_wedge);
  double scale = 1;
  int outer_order = 0;
  for (const mesh::Wedge wedge : mesh.fan(singularity.vertex).wedges) {
    scale = std::min(scale, mesh.map(wedge.triangle).scale());
    outer_order = std::max(outer_order, mesh[wedge.triangle].order);
  }
  const double depth = std::log(least_scale(mesh, singularity) / scale) / std::log(ratio);
  count = std::min(count, static_cast<int>(depth));
  for (int ring = 0; ring <= count && count > 0; ++ring) {
    const double left = std::log(need) + ring * singularity.rate * std::log(ratio);
    const int for_singular = least_order - 1 + rounded_up(left / -std::log(ring_decay));
    const int for_smooth =
        singularity.strength == 0 ? outer_order : rounded_up(outer_order / (1.0 + ring));
    const int order = std::clamp(std::max(for_singular, for_smooth), least_order, max_order);
    for (const mesh::Wedge wedge : mesh.fan(singularity.vertex).wedges) {
      if (!fixed_order) mesh.set_order(wedge.triangle, order);
    }
    if (ring < count) mesh::add_ring(mesh, singularity.vertex, ratio);
  }
  return count > 0;
}

int rings_for(const Singularity& singularity, double need, bool fixed_order) {
  return rounded_up(std::log(need) / (singularity.rate * -std::log(ring_ratio(fixed_order))));
}

/// Width over length, of the narrowest triangle at a vertex.
double least_opening(const mesh::Mesh& mesh, int vertex) {
  double least = 1;
  for (const mesh::Wedge wedge : mesh.fan(vertex).wedges) {
    const mesh::TriangleMap::Image image = mesh.map(wedge.triangle)(mesh::reference_center);
    least = std::min(
        least, image.determinant() / std::max(dot(image.du, image.du), dot(image.dv, image.dv)));
  }
  return least;
}

/// Halves each side that joins two singularities, so that each has its own rings.
void separate(mesh::Mesh& mesh, const std::vector<Singularity>& singularities) {
  std::vector<bool> singular(mesh.vertex_count());
  for (const Singularity& singularity : singularities) {
    singular[singularity.vertex] = singularity.strength > 0.3;
  }
  for (int t = 0; t < mesh.size(); ++t) {
    for (int side = 0; side < 3; ++side) {
      if (singular[mesh.original(mesh[t].vertices[side])] &&
          singular[mesh.original(mesh[t].vertices[mesh::next(side)])]) {
        mesh.split(t, side, 0.5);
        singular.resize(mesh.vertex_count());
      }
    }
  }
}

/// Whether halves of a triangle could still be told apart in its cell's coordinates.
bool divisible(const mesh::Mesh& mesh, int t) {
  mesh::Barycentric at = mesh[t].corners[0];
  std::ranges::sort(at);
  return mesh.map(t).scale() > std::max(1e-11 * at[1], 1e-280);
}

}  // namespace

int order_for(double tolerance) {
  return std::clamp(rounded_up(1.1 - std::log10(tolerance)), least_order + 1, max_order);
}

void grade(mesh::Mesh& mesh, const std::vector<Singularity>& singularities, double tolerance,
           bool fixed_order) {
  // What a typical corner without rings adds to the estimated error. It errs on the high side, as
  // a ring too many costs less than a second step.
  constexpr double ungraded_error = 2;
  separate(mesh, singularities);
  for (const Singularity& singularity : singularities) {
    const double need = ungraded_error * singularity.strength * singularity.strength *
                        std::pow(least_order, 2 - 2 * std::max(singularity.rate, 1.0)) / tolerance;
    int count = need > 1 ? rings_for(singularity, need, fixed_order) : 0;
    if (singularity.cusp_contrast > 1) {
      const double depth = 8 * singularity.cusp_contrast * least_opening(mesh, singularity.vertex);
      count = std::max(count, rounded_up(std::log(depth) / -std::log(ring_ratio(fixed_order))));
    }
    if (count > 0) add_rings(mesh, singularity, count, std::max(need, 1.0), fixed_order);
  }
}

void Demands::add(const std::vector<Indicator>& components, double fraction) {
  double worst = 0;
  for (const Indicator& indicator : components) worst = std::max(worst, indicator.error);
  for (const Indicator& indicator : components) {
    if (indicator.error > 0) add(indicator, fraction * worst / indicator.error);
  }
}

void Demands::add(const Indicator& indicator, double fraction) {
  if (fraction >= 1) return;
  const double level = method::cut_level(indicator.shares, fraction);
  for (std::size_t t = 0; t < needs_.size(); ++t) {
    if (const double need = indicator.shares[t] / level; need > needs_[t]) {
      needs_[t] = need;
      decays_[t] = indicator.decays[t];
    }
  }
}

bool Demands::meet(mesh::Mesh& mesh, const std::vector<Singularity>& singularities,
                   bool fixed_order) const {
  const std::vector<const Singularity*> singular = singularity_of_each(mesh, singularities);
  std::map<const Singularity*, double> tips;
  std::vector<int> generations(mesh.size());
  bool changed = false;
  for (int t = 0; t < std::ssize(needs_); ++t) {
    if (needs_[t] <= 1) continue;
    const int order = mesh[t].order;
    // A cusp is smooth once its first rings are in place, and more make it ill-conditioned.
    const bool cusp = singular[t] != nullptr && singular[t]->cusp_contrast > 1;
    // At a low order the trend says little, and one more is cheap.
    const bool smooth = !fixed_order && (decays_[t] < smooth_decay || order <= least_order + 1 ||
                                         (cusp && order < max_order));
    if (singular[t] != nullptr &&
        (singular[t]->strength > 0 || !smooth || (!cusp && order == max_order))) {
      tips[singular[t]] = std::max(tips[singular[t]], needs_[t]);
      continue;
    }
    const double gain = -std::log(std::clamp(decays_[t], 0.03, 0.3));
    const int raised = order + std::min(rounded_up(std::log(needs_[t]) / gain), 6);
    if (smooth) {
      mesh.set_order(t, std::min(raised, max_order));
      changed |= order < max_order;
    }
    if ((!smooth || raised > max_order) && divisible(mesh, t)) {
      // Two generations halve the size.
      const int halvings = rounded_up(std::log2(needs_[t]) / order);
      generations[t] = std::clamp(halvings, fixed_order ? 1 : 2, fixed_order ? 3 : 2);
      changed = true;
    }
  }
  mesh::bisect(mesh, generations);
  for (const auto& [singularity, need] : tips) {
    // Where the field itself is read, a ring too many only adds rounding.
    const int count = rings_for(*singularity, need, fixed_order);
    changed |= add_rings(mesh, *singularity, singularity->strength > 0 ? count : std::min(count, 2),
                         need, fixed_order);
  }
  return changed;
}

}  // namespace denkai::fem
