#include "core/mesh3d/chart.h"

#include <algorithm>
#include <numeric>

#include "core/gmsh/gmsh.h"

namespace denkai::mesh3d {
namespace {

constexpr int first_entries = 16;
/// The factor by which a rate may change between two entries of a table.
constexpr double most_change = 1.1;
/// Keeps a pole at a finite place.
constexpr double least_stretch = 1e-8;

double interpolate(const std::vector<double>& from, const std::vector<double>& to, double value) {
  const auto k = std::upper_bound(from.begin() + 1, from.end() - 1, value) - from.begin();
  return to[k - 1] + (to[k] - to[k - 1]) * (value - from[k - 1]) / (from[k] - from[k - 1]);
}

}  // namespace

double Chart::Table::forth(double value) const { return interpolate(from, to, value); }
double Chart::Table::back(double value) const { return interpolate(to, from, value); }

template <class Rate>
Chart::Table Chart::integral(const Rate& rate, double low, double high) {
  std::vector<std::pair<double, double>> ahead;
  for (int k = first_entries; k > 0; --k) {
    const double at = std::lerp(low, high, 1.0 * k / first_entries);
    ahead.emplace_back(at, rate(at));
  }
  Table table{{low}, {0}};
  for (double behind = rate(low); !ahead.empty();) {
    const auto [at, own] = ahead.back();
    const double step = at - table.from.back();
    if (std::max(own, behind) > most_change * std::min(own, behind) &&
        step > 1e-10 * (high - low)) {
      ahead.emplace_back(at - step / 2, rate(at - step / 2));
      continue;
    }
    table.from.push_back(at);
    table.to.push_back(table.to.back() + step * std::midpoint(own, behind));
    behind = own;
    ahead.pop_back();
  }
  return table;
}

Chart::Chart(const model3d::Assembly& assembly, const Face& face)
    : tag_(face.tag), scale_(gmsh::scale_for(assembly.size)), origin_(face.point) {
  if (const geometry::Surface surface = assembly.surface(face.sources.front()); surface.planar()) {
    const auto [value, normal] = surface.level(origin_);
    origin_ -= value * normal;
    x_ = perpendicular(normal);
    y_ = cross(normal, x_);
    return;
  }
  // On swept surfaces the derivatives are at right angles. The length of that by u is a function
  // of u times one of v, and the other depends on v alone. On others, angles are kept only roughly.
  const geometry::Box bounds = parameters_of(tag_);
  Vec2 widest = bounds.center();
  for (int k = 0; k <= first_entries; ++k) {
    const Vec2 uv{widest.x, std::lerp(bounds.low.y, bounds.high.y, 1.0 * k / first_entries)};
    if (speeds(uv).x > speeds(widest).x) widest = uv;
  }
  radian_ = speeds(widest).x;
  const auto stretch = [&](Vec2 speed) { return std::max(speed.x / radian_, least_stretch); };
  across_ = integral(
      [&](double u) {
        return speeds({u, widest.y}).x;
      },
      bounds.low.x, bounds.high.x);
  along_ = integral(
      [&](double v) {
        const Vec2 speed = speeds({widest.x, v});
        return speed.y / stretch(speed);
      },
      bounds.low.y, bounds.high.y);
  for (const double v : along_.from) stretches_.push_back(stretch(speeds({widest.x, v})));
}

Vec2 Chart::speeds(Vec2 uv) const {
  gmsh::Out<double> both;
  DENKAI_GMSH(ModelGetDerivative, 2, tag_, std::vector{uv.x, uv.y}, both);
  return Vec2{norm(gmsh::point_of(both, 0)), norm(gmsh::point_of(both, 1))} / scale_;
}

Vec3 Chart::point_at(Vec2 place) const {
  if (flat()) return origin_ + place.x * x_ + place.y * y_;
  return gmsh::value(2, tag_, {across_.back(place.x), along_.back(place.y)}) / scale_;
}

bool Chart::are_a_turn_apart(Vec2 a, Vec2 b) const {
  const auto apart = [](const Table& table, double first, double second) {
    return std::abs(table.back(first) - table.back(second)) >
           (table.from.back() - table.from[0]) / 2;
  };
  return !flat() && (apart(across_, a.x, b.x) || apart(along_, a.y, b.y));
}

double Chart::stretch_at(Vec2 place) const {
  return flat() ? 1 : std::max(interpolate(along_.to, stretches_, place.y), least_stretch);
}

}  // namespace denkai::mesh3d
