#include "core/mesh/cell.h"

#include <algorithm>
#include <cmath>

namespace denkai::mesh {

void Cell::bend(int side, const geometry::Curve& arc) {
  // With h the half sweep, the arc is radial (cos sh - cos h) + tangent (sin sh - s sin h) off its
  // chord. Both series divide by 1 - s^2 term by term, so a short arc loses no digits.
  const double half = arc.sweep() / 2;
  const std::array<Vec2, 2> axes{arc.conic().radial(arc.angle(0.5)),
                                 arc.conic().tangent(arc.angle(0.5))};
  Bulge bulge;
  double factor = half;
  for (int power = 2; power < 2 + std::ssize(bulge.terms); ++power) {
    factor *= half / power;
    if (power > 3 && std::abs(factor) < 1e-18 * half * half) break;
    const Vec2 term = (power / 2 % 2 == 1 ? factor : -factor) * axes[power % 2];
    for (int i = power - 2; i >= 0; i -= 2) bulge.terms[i] += term;
    bulge.count = power - 1;
  }
  auto bulges = bulges_ ? *bulges_ : std::array<Bulge, 3>{};
  bulges[side] = bulge;
  bulges_ = std::make_shared<const std::array<Bulge, 3>>(bulges);
}

Cell::Image Cell::map(const Barycentric& at) const {
  const int anchor = static_cast<int>(std::ranges::max_element(at) - at.begin());
  Image image;
  Vec2 offset;
  for (int k = 0; k < 3; ++k) {
    image.slopes[k] = corners_[k] - corners_[anchor];
    offset += at[k] * image.slopes[k];
  }
  for (int a = 0; bulges_ && a < 3; ++a) {
    const Bulge& bulge = (*bulges_)[a];
    const int b = next(a);
    const double s = at[b] - at[a];
    Vec2 value;
    Vec2 slope;
    for (int i = bulge.count - 1; i >= 0; --i) {
      slope = s * slope + value;
      value = s * value + bulge.terms[i];
    }
    const double weight = 4 * at[a] * at[b];
    offset += weight * value;
    image.slopes[a] += 4 * at[b] * value - weight * slope;
    image.slopes[b] += 4 * at[a] * value + weight * slope;
  }
  image.position = corners_[anchor] + offset;
  return image;
}

geometry::Box Cell::bounds() const {
  geometry::Box box;
  for (int k = 0; k < 3; ++k) {
    box.add(corners_[k]);
    // An arc stays inside the triangle of its end tangents, which this point overshoots.
    if (bulges_) box.add(lerp(corners_[k], corners_[next(k)], 0.5) + 3 * (*bulges_)[k].terms[0]);
  }
  return box;
}

std::pair<double, double> Cell::determinants(int skipped_corner) const {
  const int divisions = straight() ? 1 : 4;
  double least = geometry::Box::far;
  double greatest = 0;
  for (int i = 0; i <= divisions; ++i) {
    for (int j = 0; i + j <= divisions; ++j) {
      const Barycentric at{1.0 * (divisions - i - j) / divisions, 1.0 * i / divisions,
                           1.0 * j / divisions};
      if (skipped_corner >= 0 && at[skipped_corner] == 1) continue;
      const double determinant = map(at).determinant();
      least = std::min(least, determinant);
      greatest = std::max(greatest, std::abs(determinant));
    }
  }
  return {least, greatest};
}

std::optional<Barycentric> Cell::find(Vec2 p, double tolerance) const {
  for (int k = 0; k < 3; ++k) {
    if (distance(p, corners_[k]) <= tolerance) return corner_of_cell(k);
  }
  // Newton's method, kept inside the cell.
  Barycentric at{1.0 / 3, 1.0 / 3, 1.0 / 3};
  for (int iteration = 0; iteration < (straight() ? 1 : 40); ++iteration) {
    const Image image = map(at);
    const Vec2 miss = p - image.position;
    const double determinant = image.determinant();
    if (determinant <= 0) break;
    Barycentric goal = at;
    for (int k = 0; k < 3; ++k) {
      goal[k] += cross(image.slopes[previous(k)] - image.slopes[next(k)], miss) / determinant;
    }
    const int worst = static_cast<int>(std::ranges::min_element(goal) - goal.begin());
    if (goal[worst] < 0) {
      // Slide onto the side opposite, at the foot of p.
      const int a = next(worst);
      const int b = previous(worst);
      const Vec2 side = image.slopes[b] - image.slopes[a];
      const Vec2 overshoot = goal[worst] * (image.slopes[worst] - image.slopes[a]);
      const double t =
          std::clamp(goal[b] + dot(overshoot, side) / dot(side, side), 1e-14, 1 - 1e-14);
      goal = mix(corner_of_cell(a), corner_of_cell(b), t);
    }
    const double change = std::abs(goal[0] - at[0]) + std::abs(goal[1] - at[1]);
    at = goal;
    if (change < 1e-15) break;
  }
  if (distance(map(at).position, p) > tolerance) return std::nullopt;
  return at;
}

}  // namespace denkai::mesh
