#include "client/read/dxf/spline.h"

#include <algorithm>
#include <array>

namespace denkai::client::dxf {
namespace {

using geometry::Vec2;
using Scratch = std::array<ControlPoint, Bezier::max_degree + 1>;

/// Linear interpolation in homogeneous coordinates.
ControlPoint blend(const ControlPoint& a, const ControlPoint& b, double t) {
  const double weight = (1 - t) * a.weight + t * b.weight;
  return {t == 1 ? b.point : lerp(a.point, b.point, t * b.weight / weight), weight};
}

/// De Casteljau's algorithm, but for its last step.
std::array<ControlPoint, 2> last_pair(const Bezier& curve, double t) {
  Scratch points;
  std::ranges::copy(curve.controls, points.begin());
  for (std::size_t count = curve.controls.size(); count > 2; --count) {
    for (std::size_t i = 0; i + 1 < count; ++i) points[i] = blend(points[i], points[i + 1], t);
  }
  return {points[0], points[1]};
}

/// The k-th Bézier point of the span that starts at this knot, as a blossom by de Boor's algorithm.
ControlPoint bezier_point(int degree, const std::vector<ControlPoint>& controls,
                          const std::vector<double>& knots, int span, int k) {
  Scratch points;
  std::copy_n(controls.begin() + (span - degree), degree + 1, points.begin());
  for (int level = 1; level <= degree; ++level) {
    const double u = knots[level <= k ? span + 1 : span];
    for (int j = degree; j >= level; --j) {
      const double from = knots[span - degree + j];
      const double to = knots[span + 1 + j - level];
      points[j] = blend(points[j - 1], points[j], (u - from) / (to - from));
    }
  }
  return points[degree];
}

/// What makes the curvature continuous at a point: before v[i-1] + 2 v[i] + after v[i+1] = sum.
struct Row {
  double before = 0;
  double after = 0;
  Vec2 sum;
};

Row row_between(Vec2 previous, Vec2 point, Vec2 next) {
  const Vec2 in = point - previous;
  const Vec2 out = next - point;
  const double share = norm(out) / (norm(in) + norm(out));
  return {share, 1 - share, 3 * (share * unit(in) + (1 - share) * unit(out))};
}

/// The velocities, cyclically. The diagonal is twice the rest, so each pass halves the error.
std::vector<Vec2> solve(const std::vector<Row>& rows) {
  const std::size_t count = rows.size();
  std::vector<Vec2> v(count);
  for (int pass = 0; pass < 56; ++pass) {
    for (std::size_t i = 0; i < count; ++i) {
      const Row& row = rows[i];
      v[i] =
          (row.sum - row.before * v[(i + count - 1) % count] - row.after * v[(i + 1) % count]) / 2;
    }
  }
  return v;
}

Spline hermite(const std::vector<Vec2>& points, const std::vector<Vec2>& velocities,
               std::size_t spans) {
  Spline spline;
  for (std::size_t i = 0; i < spans; ++i) {
    const std::size_t j = (i + 1) % points.size();
    const double third = distance(points[i], points[j]) / 3;
    spline.push_back({{{points[i]},
                       {points[i] + third * velocities[i]},
                       {points[j] - third * velocities[j]},
                       {points[j]}}});
  }
  return spline;
}

}  // namespace

Vec2 Bezier::at(double t) const {
  const auto [a, b] = last_pair(*this, t);
  return blend(a, b, t).point;
}

Vec2 Bezier::heading(double t) const {
  if (t > 0 && t < 1) {
    const auto [a, b] = last_pair(*this, t);
    return b.point - a.point;
  }
  // Controls may repeat at an end.
  double extent = 0;
  for (const ControlPoint& control : controls)
    extent = std::max(extent, distance(control.point, start()));
  for (std::size_t i = 1; i < controls.size(); ++i) {
    const Vec2 step = t <= 0 ? controls[i].point - start() : end() - controls.rbegin()[i].point;
    if (norm(step) > 1e-9 * extent) return step;
  }
  return {};
}

Spline nurbs(int degree, const std::vector<ControlPoint>& controls,
             const std::vector<double>& knots) {
  Spline spline;
  for (int span = degree; span < std::ssize(controls); ++span) {
    if (knots[span] == knots[span + 1]) continue;
    Bezier& piece = spline.emplace_back();
    for (int k = 0; k <= degree; ++k) {
      piece.controls.push_back(bezier_point(degree, controls, knots, span, k));
    }
  }
  return spline;
}

Spline periodic_nurbs(int degree, std::vector<ControlPoint> controls,
                      const std::vector<double>& knots) {
  const int count = static_cast<int>(controls.size());
  const double period = knots.back() - knots.front();
  std::vector<double> unrolled;
  for (int i = count - degree; i <= 2 * count + degree; ++i) {
    const int turns = i / count - 1;
    const double knot = knots[i % count] + turns * period;
    unrolled.push_back(unrolled.empty() ? knot : std::max(knot, unrolled.back()));
  }
  controls.resize(count + degree);
  std::copy_n(controls.begin(), degree, controls.begin() + count);
  return nurbs(degree, controls, unrolled);
}

Spline open_spline_through(const std::vector<Vec2>& points, std::optional<Vec2> leaving,
                           std::optional<Vec2> arriving) {
  const std::size_t last = points.size() - 1;
  std::vector<Row> rows(points.size());
  for (std::size_t i = 1; i < last; ++i)
    rows[i] = row_between(points[i - 1], points[i], points[i + 1]);
  rows[0] = leaving ? Row{0, 0, 2 * *leaving} : Row{0, 1, 3 * unit(points[1] - points[0])};
  rows[last] =
      arriving ? Row{0, 0, 2 * *arriving} : Row{1, 0, 3 * unit(points[last] - points[last - 1])};
  return hermite(points, solve(rows), last);
}

Spline closed_spline_through(const std::vector<Vec2>& points) {
  const std::size_t count = points.size();
  std::vector<Row> rows(count);
  for (std::size_t i = 0; i < count; ++i) {
    rows[i] = row_between(points[(i + count - 1) % count], points[i], points[(i + 1) % count]);
  }
  return hermite(points, solve(rows), count);
}

}  // namespace denkai::client::dxf
