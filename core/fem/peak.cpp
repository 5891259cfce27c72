#include "core/fem/peak.h"

#include <algorithm>

namespace denkai::fem {
namespace {

/// The maximum of a function that has just one between the bounds, by golden sections.
template <class Function>
double summit(double low, double high, const Function& height) {
  constexpr double golden = 0.3819660112501051;
  double best = std::lerp(low, high, golden);
  double best_height = height(best);
  for (double far = high, near = low; std::abs(far - near) > 1e-8;) {
    const double trial = std::lerp(best, far, golden);
    if (const double trial_height = height(trial); trial_height > best_height) {
      near = std::exchange(best, trial);
      best_height = trial_height;
    } else {
      far = std::exchange(near, trial);
    }
  }
  return best;
}

/// `closely` finds it to full precision; else to a few percent of the field's variation.
Crest crest_on(const Space& space, const Vector& coefficients, mesh::Wedge side, bool closely) {
  const Element element(space, side.triangle);
  const Restriction u = element.restrict(coefficients);
  const auto crest_at = [&](double t) {
    const Vec2 reference = mesh::on_reference_side(side.corner, t);
    return Crest{{side.triangle, reference},
                 element.map()(reference).position,
                 element.gradient(u, reference)};
  };
  const auto height = [&](double t) { return norm(crest_at(t).gradient); };

  const int count = 2 * element.degree() + 2;
  const auto node = [&](int i) { return (1 - std::cos(pi * std::clamp(i, 0, count) / count)) / 2; };
  Vector heights(count + 1);
  for (int i = 0; i <= count; ++i) heights[i] = height(node(i));
  const int best = static_cast<int>(std::ranges::max_element(heights) - heights.begin());
  const double t = closely ? summit(node(best - 1), node(best + 1), height) : node(best);
  return crest_at(height(t) > heights[best] ? t : node(best));
}

/// A generous bound on the field's error anywhere in an element, from its energy.
double local_error(const Space& space, int t, double energy) {
  const mesh::TriangleMap map = space.mesh().map(t);
  const mesh::TriangleMap::Image image = map(mesh::reference_center);
  const double volume = image.determinant() / 2 * space.device().weight(image.position);
  const double k = space.device().coefficients[space.mesh()[t].region].smallest();
  const double order = space.mesh()[t].order + 1;
  return order * order * std::sqrt(energy / (k * volume)) / map.scale();
}

}  // namespace

std::vector<Crest> find_crests(const Space& space, const Vector& u, const std::vector<Tail>& tails,
                               const std::vector<bool>& faces) {
  const auto height = [](const Crest& crest) { return norm(crest.gradient); };
  std::vector<mesh::Wedge> sides;
  std::vector<Crest> crests;
  for (const mesh::Wedge side : space.face_sides()) {
    if (!faces[space.face_of(side)]) continue;
    sides.push_back(side);
    crests.push_back(crest_on(space, u, side, false));
  }
  const double roughly = height(std::ranges::max(crests, {}, height));
  for (std::size_t i = 0; i < sides.size(); ++i) {
    if (height(crests[i]) > 0.8 * roughly) crests[i] = crest_on(space, u, sides[i], true);
  }
  std::ranges::stable_sort(crests, std::greater{}, height);

  for (Crest& crest : crests) {
    const int t = crest.location.triangle;
    const double error = tails.empty() ? 0 : local_error(space, t, tails[t].error);
    const double deficit = height(crests.front()) - height(crest);
    crest.threat = error > deficit ? 1 - deficit / error : 0;
  }
  crests.front().threat = 1;
  std::erase_if(crests, [](const Crest& crest) { return crest.threat == 0; });
  return crests;
}

}  // namespace denkai::fem
