#include "core/post/field_lines.h"

#include <numeric>
#include <optional>
#include <utility>

namespace denkai::post {
namespace {

/// In reference coordinates, so that steps shrink with the triangles where the field is intricate.
constexpr double reference_step = 0.06;
constexpr int max_steps = 20'000;

bool holds(const Box& window, Vec2 point) { return window.meets({point, point}); }

/// A short stretch of the outline of what the window shows.
struct Gate {
  Location from;
  /// In the same triangle.
  Vec2 to;
  /// Inward.
  double flux = 0;
};

struct Streamline {
  Polyline points;
  /// At its end: the flux through a segment as long as the window's diagonal. 0 if it ran out.
  double last_flux = 0;
};

/// Walks from triangle to triangle, so that no line steps over a sheet or a thin gap.
class Streamlines {
 public:
  Streamlines(const FieldSampler& sampler, const Box& window)
      : sampler_(sampler), mesh_(sampler.mesh()), window_(window), twins_(mesh_.twin_sides()) {}

  [[nodiscard]] std::vector<Gate> gates() const {
    std::vector<Gate> gates;
    add_boundary_gates(gates);
    add_window_gates(gates);
    return gates;
  }

  /// `sense` is 1 to go with the flux, and -1 to go against it.
  [[nodiscard]] Streamline follow(Location at, double sense) const {
    Streamline line{{position(at)}};
    Vec2 heading;
    bool stalled = false;
    for (int i = 0; i < max_steps; ++i) {
      const std::optional<Vec2> step = step_from(at, sense, heading);
      if (!step) break;
      const auto [side, fraction] = first_exit(at.reference, *step);
      // Where two triangles each point into the other, the line slides along their side.
      const bool slides = std::exchange(stalled, fraction < 1e-3) && stalled;
      at.reference = clamped(at.reference + (slides ? 1 : fraction) * *step);
      if (!extend(line.points, position(at))) return ended(std::move(line), at);
      if (side < 0) continue;
      if (slides) {
        stalled = false;
        continue;
      }
      const int twin = twins_[3 * at.triangle + side];
      if (twin < 0) return ended(std::move(line), at);
      const double t = foot(at.reference, on_reference_side(side, 0), on_reference_side(side, 1));
      at = {twin / 3, on_reference_side(twin % 3, 1 - t)};
      heading = {};
    }
    return line;
  }

 private:
  [[nodiscard]] Vec2 position(const Location& at) const {
    return mesh_.map(at.triangle, at.reference).position;
  }

  /// Through the segment `across`, from its right to its left.
  [[nodiscard]] double flux(const Sample& sample, Vec2 across) const {
    return cross(across, sample.flux_density) * (mesh_.axisymmetric() ? sample.position.x : 1);
  }

  [[nodiscard]] Streamline ended(Streamline line, const Location& at) const {
    const Sample sample = sampler_.at(at);
    line.last_flux = window_.diagonal() * std::hypot(flux(sample, {1, 0}), flux(sample, {0, 1}));
    return line;
  }

  /// In order along each loop of the boundary, so that the seeds between them fall evenly.
  void add_boundary_gates(std::vector<Gate>& gates) const {
    constexpr int parts = 16;
    std::vector<bool> done(twins_.size());
    for (int first = 0; first < std::ssize(twins_); ++first) {
      for (int side = first; twins_[side] < 0 && !done[side]; side = following(side)) {
        done[side] = true;
        const int t = side / 3;
        for (int i = 0; i < parts; ++i) {
          const Vec2 from = on_reference_side(side % 3, 1.0 * i / parts);
          const Vec2 to = on_reference_side(side % 3, (i + 1.0) / parts);
          const Sample middle = mesh_.sample(t, lerp(from, to, 0.5));
          if (!holds(window_, middle.position)) continue;
          gates.push_back({{t, from}, to, flux(middle, position({t, to}) - position({t, from}))});
        }
      }
    }
  }

  /// The side of the boundary that starts where this one ends.
  [[nodiscard]] int following(int side) const {
    const auto next_side = [](int s) { return s - s % 3 + next(s % 3); };
    side = next_side(side);
    while (twins_[side] >= 0) side = next_side(twins_[side]);
    return side;
  }

  void add_window_gates(std::vector<Gate>& gates) const {
    constexpr int parts = 1000;
    // A little inside, or a window that fits the domain would count its walls twice.
    const Box inner = window_.grown(-1e-9 * window_.diagonal());
    const Box outer = window_.grown(1e-6 * window_.diagonal());
    const auto on_outline = [](const Box& box, int k, double t) {
      const std::array<Vec2, 4> corners{
          {box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}}};
      return lerp(corners[k], corners[(k + 1) % 4], t);
    };
    for (int k = 0; k < 4; ++k) {
      const Vec2 across = (on_outline(inner, k, 1) - on_outline(inner, k, 0)) / parts;
      for (int i = 0; i < parts; ++i) {
        const double t = (i + 0.5) / parts;
        const std::optional<Location> at = sampler_.locate(on_outline(inner, k, t));
        if (!at || !sampler_.locate(on_outline(outer, k, t), at->triangle)) continue;
        gates.push_back({*at, at->reference, flux(sampler_.at(*at), across)});
      }
    }
  }

  /// A classical Runge-Kutta step in reference coordinates. Nothing where the flux vanishes, or has
  /// turned against the `heading` of the step before.
  [[nodiscard]] std::optional<Vec2> step_from(const Location& at, double sense,
                                              Vec2& heading) const {
    const int t = at.triangle;
    const auto direction = [&](Vec2 offset) {
      const Vec2 p = clamped(at.reference + offset);
      return sense * unit(mesh_.map(t, p).pull_back(mesh_.sample(t, p).flux_density));
    };
    const FieldMesh::Image image = mesh_.map(t, at.reference);
    const Vec2 a = direction({});
    const double speed = norm(a.x * image.du + a.y * image.dv);
    const double h = std::min(reference_step, window_.diagonal() / 300 / speed);
    const Vec2 b = direction(h / 2 * a);
    const Vec2 c = direction(h / 2 * b);
    const Vec2 mean = (a + 2 * (b + c) + direction(h * c)) / 6;
    if (!(norm(mean) > 0.5) || dot(mean, heading) < 0) return std::nullopt;
    heading = mean;
    return h * mean;
  }

  /// Returns false, having ended the line on the window's edge, if the point is beyond that.
  bool extend(Polyline& points, Vec2 point) const {
    const Vec2 last = points.back();
    const bool inside = holds(window_, point);
    if (!inside) {
      const auto share = [](double from, double to, double low, double high) {
        return from == to ? 1 : (std::clamp(to, low, high) - from) / (to - from);
      };
      point = lerp(last, point,
                   std::min(share(last.x, point.x, window_.low.x, window_.high.x),
                            share(last.y, point.y, window_.low.y, window_.high.y)));
    }
    if (point != last) points.push_back(point);
    return inside;
  }

  const FieldSampler& sampler_;
  const FieldMesh& mesh_;
  Box window_;
  std::vector<int> twins_;
};

double total_flux(const std::vector<Gate>& gates, double sense) {
  return std::accumulate(gates.begin(), gates.end(), 0.0, [&](double sum, const Gate& gate) {
    return sum + std::max(sense * gate.flux, 0.0);
  });
}

/// One for each `share` of the flux that enters (`sense` 1) or leaves (-1) by the gates.
std::vector<Location> seeds(const std::vector<Gate>& gates, double sense, double share) {
  std::vector<Location> seeds;
  double due = share / 2;
  for (const Gate& gate : gates) {
    const double flux = std::max(sense * gate.flux, 0.0);
    while (due < flux) {
      seeds.push_back({gate.from.triangle, lerp(gate.from.reference, gate.to, due / flux)});
      due += share;
    }
    due -= flux;
  }
  return seeds;
}

/// One for each `share` of the flux, less those that stay within `least_size` of their start.
std::vector<Polyline> lines_at(const Streamlines& streamlines, const std::vector<Gate>& gates,
                               double share, double least_size) {
  std::vector<Polyline> lines;
  for (const Location& seed : seeds(gates, 1, share)) {
    lines.push_back(streamlines.follow(seed, 1).points);
  }
  // Flux that springs from space charge passes a gate only on its way out.
  for (const Location& seed : seeds(gates, -1, share)) {
    const Streamline line = streamlines.follow(seed, -1);
    if (line.last_flux < share / 10) lines.emplace_back(line.points.rbegin(), line.points.rend());
  }
  std::erase_if(lines, [&](const Polyline& line) {
    return std::ranges::all_of(line,
                               [&](Vec2 p) { return distance(p, line.front()) < least_size; });
  });
  return lines;
}

}  // namespace

std::vector<Polyline> trace_field_lines(const FieldSampler& sampler, const Box& window, int count) {
  const Streamlines streamlines(sampler, window.grown(1e-12 * window.diagonal()));
  const std::vector<Gate> gates = streamlines.gates();
  const double share = std::max(total_flux(gates, 1), total_flux(gates, -1)) / count;
  if (!std::isnormal(share) || share < 0) return {};

  const double least_size = window.diagonal() / 1000;
  std::vector<Polyline> lines = lines_at(streamlines, gates, share, least_size);
  // Where unequal potentials touch, most of the flux takes paths too short to see.
  const double seen = static_cast<double>(lines.size()) / count;
  if (seen > 0.5) return lines;
  return lines_at(streamlines, gates, share * std::max(seen, 0.1), least_size);
}

}  // namespace denkai::post
