#include "core/fem/state.h"

namespace denkai::fem {

State State::zero(const Space& space) {
  return {Phasor(space.device().parts(), Vector(space.size())),
          std::vector<Complex>(space.device().coils.size())};
}

Piece::Piece(const Element& element, const State& state)
    : element_(element), parts_(static_cast<int>(state.coefficients.size())) {
  for (int part = 0; part < parts_; ++part) {
    restrictions_[part] = element.restrict(state.coefficients[part]);
  }
  for (const model::Winding& winding : element.region().windings) {
    wound_ += winding.density * state.currents[winding.coil];
  }
}

Complex Piece::source(const Point& point, Complex slip) const {
  const model::Region& region = element_.region();
  const Complex eddy = region.mass * Complex(slip.imag(), -slip.real());
  if (region.solid >= 0) return eddy;
  return eddy + region.source + wound_ * region.profile(point.image.position);
}

std::pair<Values, Complex> Piece::at_with_potential(const Point& point) const {
  Values values;
  std::array<double, 2> potential{};
  for (int part = 0; part < parts_; ++part) {
    const Weights here = element_.evaluate(restrictions_[part], point);
    values.gradient[part] = here.gradient;
    potential[part] = here.value;
  }
  const Complex whole(potential[0], potential[1]);
  const Complex drive(restrictions_[0].drive, restrictions_[1].drive);
  values.source = source(point, whole - drive * element_.region().profile(point.image.position));
  return {values, whole};
}

std::vector<Values> Piece::at(const std::vector<Point>& points) const {
  std::vector<Values> values(points.size());
  std::array<Vector, 2> slips;
  for (int part = 0; part < parts_; ++part) {
    const std::vector<Vec2> gradients = element_.gradients(restrictions_[part], points);
    for (std::size_t q = 0; q < points.size(); ++q) values[q].gradient[part] = gradients[q];
    if (element_.region().mass > 0) slips[part] = element_.slips(restrictions_[part], points);
  }
  for (std::size_t q = 0; q < points.size(); ++q) {
    values[q].source = source(points[q], slips[1].empty() ? 0 : Complex(slips[0][q], slips[1][q]));
  }
  return values;
}

Pair Piece::gradient(Vec2 reference) const {
  Pair sum{};
  for (int part = 0; part < parts_; ++part)
    sum[part] = element_.gradient(restrictions_[part], reference);
  return sum;
}

void scatter(const Element& element, const std::vector<Values>& weights,
             const std::vector<Point>& points, State& load) {
  const model::Region& region = element.region();
  Complex on_profile;
  for (std::size_t q = 0; q < points.size(); ++q) {
    on_profile += weights[q].source * region.profile(points[q].image.position);
  }
  // The weight on the potential's slip, for that on the current which it drives.
  const auto on_slip = [&](Complex weight, std::size_t part) {
    return region.mass * (part == 0 ? -weight.imag() : weight.real());
  };
  std::vector<Weights> own(points.size());
  for (std::size_t part = 0; part < load.coefficients.size(); ++part) {
    for (std::size_t q = 0; q < points.size(); ++q) {
      own[q] = {on_slip(weights[q].source, part), weights[q].gradient[part]};
    }
    element.scatter(own, points, load.coefficients[part]);
    if (element.drive() >= 0) load.coefficients[part][element.drive()] -= on_slip(on_profile, part);
  }
  if (region.mass > 0) return;
  for (const model::Winding& winding : region.windings) {
    load.currents[winding.coil] += winding.density * on_profile;
  }
}

}  // namespace denkai::fem
