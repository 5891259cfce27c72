#include "core/fem/saturation.h"

#include <utility>

#include "core/fem/area_rule.h"
#include "core/method/table_use.h"

namespace denkai::fem {
namespace {

/// Of H. Below this, a chord is as good as the tangent.
constexpr double least_overshoot = 1e-3;
/// Of a tangent. A smaller change is not worth integrating an element anew.
constexpr double least_change = 3e-3;

std::vector<Pair> gradients_of(const Element& element, const AreaRule& rule, const State& state) {
  std::vector<Pair> gradients(rule.size());
  for (int part = 0; part < std::ssize(state.coefficients); ++part)
    rule.gradients(element.restrict(state.coefficients[part]), part, gradients);
  return gradients;
}

std::vector<Pair> gradients_of(const Element& element, const State& state) {
  return gradients_of(element, AreaRule(element), state);
}

Pair remanence(const Element& element) { return {{element.scale() * element.region().rest}}; }

/// An element's curve, at the gradients of its points.
struct Readings {
  std::array<double, max_points> flux_densities;
  std::array<double, max_points> secants;
  std::array<double, max_points> tangents;

  Readings(const Element& element, std::span<const Pair> gradients) {
    const Pair rest = remanence(element);
    const double per_scale = 1 / element.scale();
    for (std::size_t q = 0; q < gradients.size(); ++q)
      flux_densities[q] = norm(per_scale * (gradients[q] - rest));
    element.region().curve->at(std::span(flux_densities).first(gradients.size()), secants,
                               tangents);
  }
};

/// The ancestor's field, at the points of a triangle's rule and in its scale.
std::vector<Pair> inherited(const Element& element, const mesh::Triangle& triangle,
                            const Snapshot& guess) {
  const Element old(guess.space, triangle.ancestor);
  if (guess.space.mesh()[triangle.ancestor].corners == triangle.corners &&
      old.degree() <= element.rule()) {
    return gradients_of(old.with_rule(element.rule()), guess.state);
  }
  const Piece piece(old, guess.state);
  const Vec2 first = old.map().reference_of(triangle.corners[0]);
  const Vec2 along_x = old.map().reference_of(triangle.corners[1]) - first;
  const Vec2 along_y = old.map().reference_of(triangle.corners[2]) - first;
  std::vector<Pair> gradients;
  for (const Vec2 at : table_for(element.rule()).points) {
    const Point point = old.point(first + at.x * along_x + at.y * along_y);
    gradients.push_back(element.scale() / old.scale() * piece.at(point).gradient);
  }
  return gradients;
}

/// By the trace of the square of old^-1 (now - old).
bool differs(const model::Tensor& old, const model::Tensor& now) {
  const model::Tensor change{now.xx - old.xx, now.xy - old.xy, now.yy - old.yy};
  const double determinant = old.xx * old.yy - old.xy * old.xy;
  const double trace = old.yy * change.xx - 2 * old.xy * change.xy + old.xx * change.yy;
  return trace * trace - 2 * determinant * (change.xx * change.yy - change.xy * change.xy) >
         least_change * least_change * determinant * determinant;
}

}  // namespace

model::Tensor Saturation::Line::tangent() const {
  const Vec2 a = base[0];
  const Vec2 b = base[1];
  return {secant + stiffening * (a.x * a.x + b.x * b.x), stiffening * (a.x * a.y + b.x * b.y),
          secant + stiffening * (a.y * a.y + b.y * b.y)};
}

template <class Visit>
void Saturation::for_each(const Visit& visit) const {
  crew_->share(
      static_cast<int>(triangles_.size()),
      [&](int first, int last) {
        for (const int t : std::span(triangles_).subspan(first, last - first))
          visit(t, Element(*space_, t));
      },
      64);
}

Saturation::Saturation(const Space& space, const Snapshot* guess, const Crew& crew)
    : space_(&space), crew_(&crew) {
  const mesh::Mesh& mesh = space.mesh();
  for (int t = 0; t < mesh.size(); ++t) {
    if (space.device().regions[mesh[t].region].curve) triangles_.push_back(t);
  }
  if (empty()) return;
  lines_.resize(mesh.size());
  tangents_.resize(mesh.size());
  for_each([&](int t, const Element& element) {
    set(t, element,
        guess != nullptr ? inherited(element, mesh[t], *guess)
                         : std::vector(table_for(element.rule()).points.size(), remanence(element)),
        Slopes::tangents);
  });
}

bool Saturation::set(int t, const Element& element, std::vector<Pair> gradients, Slopes slopes) {
  const Readings readings(element, gradients);
  const double scale = element.scale();
  std::vector<Line>& lines = lines_[t];
  lines.resize(gradients.size());
  bool changed = slopes == Slopes::tangents;
  for (std::size_t q = 0; q < lines.size(); ++q) {
    const Pair base = gradients[q] - remanence(element);
    const double size = scale * readings.flux_densities[q];
    const double secant = readings.secants[q];
    double slope = readings.tangents[q];
    if (slopes == Slopes::chords) {
      const Line& old = lines[q];
      const double along = dot(base, old.secant * old.base + old.change(base - old.base));
      if (std::max(along, 0.0) < (1 - least_overshoot) * secant * size * size) {
        const double foreseen = std::max(along, 0.0) / size;
        slope = (secant * size - foreseen) /
                (size - scale * element.region().curve->flux_density(foreseen / scale));
      }
    }
    // A field that small is on the curve's first straight.
    lines[q] = {base, secant, size > 1e-140 ? (slope - secant) / (size * size) : 0};
    changed = changed || differs(tangents_[t][q], lines[q].tangent());
  }
  if (!changed) return false;
  tangents_[t].resize(lines.size());
  std::ranges::transform(lines, tangents_[t].begin(), &Line::tangent);
  return true;
}

std::vector<int> Saturation::move_to(const State& u, Slopes slopes) {
  std::vector<std::uint8_t> changed(space_->mesh().size());
  for_each([&](int t, const Element& element) {
    changed[t] = set(t, element, gradients_of(element, u), slopes) ? 1 : 0;
  });
  std::vector<int> moved = triangles_;
  std::erase_if(moved, [&](int t) { return changed[t] == 0; });
  return moved;
}

template <class Turn>
void Saturation::add_work(const State* state, const Turn& turn, State& load) const {
  space_->sweep(*crew_, [&](std::span<const int> triangles) {
    for (const int t : triangles) {
      if (lines_[t].empty()) continue;
      const Element element(*space_, t);
      const AreaRule rule(element);
      std::vector<Pair> values =
          state != nullptr ? gradients_of(element, rule, *state) : std::vector<Pair>(rule.size());
      turn(t, element, values);
      for (int part = 0; part < std::ssize(load.coefficients); ++part) {
        const Local work = rule.work(values, part);
        for (int i = 0; i < element.size(); ++i)
          load.coefficients[part][element.unknown(i)] += work[i];
      }
    }
  });
}

void Saturation::add_offset(State& load) const {
  const auto turn = [&](int t, const Element& element, std::span<Pair> values) {
    for (std::size_t q = 0; q < values.size(); ++q) {
      const Line& line = lines_[t][q];
      values[q] = line.change(line.base + remanence(element)) - line.secant * line.base;
    }
  };
  if (!empty()) add_work(nullptr, turn, load);
}

void Saturation::subtract_excess(const State& u, State& residual) const {
  const auto turn = [&](int t, const Element& element, std::span<Pair> values) {
    const Readings readings(element, values);
    const Pair rest = remanence(element);
    for (std::size_t q = 0; q < values.size(); ++q)
      values[q] = tangents_[t][q] * values[q] - readings.secants[q] * (values[q] - rest);
  };
  if (!empty()) add_work(&u, turn, residual);
}

void Saturation::add_coupling(const State& step, State& image) const {
  const auto turn = [&](int t, const Element& /*element*/, std::span<Pair> values) {
    for (std::size_t q = 0; q < values.size(); ++q)
      values[q] = lines_[t][q].change(values[q]) - tangents_[t][q] * values[q];
  };
  if (!empty()) add_work(&step, turn, image);
}

Vector Saturation::quadrature_errors(const State& u, const State& dual) {
  const bool known = !defects_.empty();
  defects_.resize(space_->mesh().size());
  const int parts = static_cast<int>(u.coefficients.size());
  const auto add_defect = [&](int t, const Element& element, double sign) {
    const AreaRule rule(element);
    std::vector<Pair> values = gradients_of(element, rule, u);
    const Readings readings(element, values);
    const Pair rest = remanence(element);
    for (int q = 0; q < rule.size(); ++q) values[q] = readings.secants[q] * (values[q] - rest);
    for (int part = 0; part < parts; ++part) {
      defects_[t][part].resize(element.size());
      linalg::add_scaled(sign, std::span(rule.work(values, part).data(), element.size()),
                         defects_[t][part]);
    }
  };
  Vector errors(space_->mesh().size());
  for_each([&](int t, const Element& element) {
    if (!known) {
      add_defect(t, element, -1);
      add_defect(t, element.finer(), 1);
    }
    for (int part = 0; part < parts; ++part) {
      // Round an axis, the dual's level has a gradient too.
      Restriction z = element.restrict(dual.coefficients[part]);
      for (int k = 0; k < 3 && element.swirls(); ++k) z.coefficients[element.vertex(k)] += z.level;
      errors[t] += linalg::dot(defects_[t][part], z.coefficients);
    }
  });
  return errors;
}

model::Warnings Saturation::warnings(const State& u) const {
  method::TableUse use;
  for (const int t : triangles_) {
    const Element element(*space_, t);
    const std::vector<Point> points = element.area_points();
    const std::vector<Pair> gradients = gradients_of(element, u);
    const double scale = element.scale();
    // Points within the table count only by their volume.
    double within = 0;
    for (std::size_t q = 0; q < points.size(); ++q) {
      const double volume = points[q].measure * scale * scale;
      const double b = norm(gradients[q] - remanence(element)) / scale;
      if (b > element.region().curve->measured()) {
        use.add(element.region(), volume, b, points[q].image.position);
      } else {
        within += volume;
      }
    }
    use.add(element.region(), within, 0, Vec2{});
  }
  return use.warnings(space_->device());
}

}  // namespace denkai::fem
