#include "core/fem/functional.h"

#include <algorithm>

#include "core/linalg/legendre.h"

namespace denkai::fem {

double unseen_energy(const Space& space, const PointTerm& term,
                     const std::vector<Singularity>& singularities) {
  const auto [t, reference] = term.location;
  const mesh::Triangle& triangle = space.mesh()[t];
  const mesh::TriangleMap map = space.mesh().map(t);
  const model::Conditions& conditions = space.model().conditions;
  // For the potential, and for a wave of this length.
  const auto gain = [&](double length) {
    return term.weights ? dot(*term.weights, *term.weights) / (length * length)
                        : term.amount * term.amount;
  };
  double energy = 0;
  for (int side = 0; side < 3; ++side) {
    const int face = triangle.faces[side];
    if (conditions.conductor_on(face) >= 0 && conditions.on(face)->value.varies()) {
      energy += gain(map.side_length(side) / (triangle.order * triangle.order));
    }
  }
  for (const int vertex : triangle.vertices) {
    const int original = space.mesh().original(vertex);
    const auto singularity =
        std::ranges::lower_bound(singularities, original, {}, &Singularity::vertex);
    if (singularity == singularities.end() || singularity->vertex != original ||
        singularity->strength == 0)
      continue;
    const double reach = distance(map(reference).position, space.mesh().position(vertex));
    const double exponent =
        singularity->jump ? 0 : std::max(singularity->rate / 2, singularity->rate - 1);
    if (reach > space.device().layout.tolerance) {
      energy += std::pow(reach / map.side_length(0), exponent) * gain(reach);
    }
  }
  return energy / (space.device().coefficients[triangle.region].smallest() *
                   space.device().weight(map(mesh::reference_center).position));
}

void Functional::add_constant(double value) {
  value_ += value;
  gross_ += std::abs(value);
}

void Functional::add_voltage(int unknown, Complex factor) {
  add_constant(factor.real() * space_->model().level);
  for (int part = 0; part < space_->device().parts(); ++part) {
    const double own = part == 0 ? factor.real() : -factor.imag();
    add_constant(own * u_->coefficients[part][unknown]);
    derivative_.coefficients[part][unknown] += own;
  }
}

void Functional::add_value(const Piece& piece, const Point& point, Complex factor) {
  const Element& element = piece.element();
  add_constant((factor * piece.at_with_potential(point).second).real());
  for (int part = 0; part < space_->device().parts(); ++part) {
    gross_ += std::abs(factor * element.lever(point) *
                       u_->coefficients[part][element.unknown(element.vertex(0))]);
    element.scatter({part == 0 ? factor.real() : -factor.imag(), {}}, point,
                    derivative_.coefficients[part]);
  }
}

void Functional::add_potential(const mesh::Location& location, Complex factor) {
  const Piece piece(Element(*space_, location.triangle), *u_);
  add_constant(factor.real() * space_->model().level);
  add_value(piece, piece.element().point(location.reference), factor);
  point_terms_.push_back({location, {}});
}

void Functional::add_sum(const Vector& weights, Complex factor) {
  for (int part = 0; part < space_->device().parts(); ++part) {
    const double own = part == 0 ? factor.real() : -factor.imag();
    for (std::size_t i = 0; i < weights.size(); ++i)
      add_constant(own * weights[i] * u_->coefficients[part][i]);
    linalg::add_scaled(own, weights, derivative_.coefficients[part]);
  }
}

void Functional::add_current(int coil, Complex factor) {
  add_constant((factor * u_->currents[coil]).real());
  derivative_.currents[coil] += std::conj(factor);
}

void Functional::add_gradient(const mesh::Location& location, const Pair& weights, bool flux) {
  const Piece piece(Element(*space_, location.triangle), *u_);
  const Element& element = piece.element();
  const model::Medium medium =
      flux ? space_->device().medium(space_->mesh()[location.triangle].region)
           : model::Medium{{1, 0, 1}};
  const Pair gradient = piece.gradient(location.reference);
  const model::Medium::Response response = medium.respond(gradient);
  const Pair slope = response.change(weights) - medium.lagging(weights);
  value_ += dot(weights, response.flux + medium.lagging(gradient));
  for (const Point& point : element.gradient_stencil(location.reference)) {
    const Pair scaled = point.measure / element.scale() * slope;
    gross_ += norm(scaled) * norm(piece.at(point).gradient);
    for (int part = 0; part < space_->device().parts(); ++part) {
      element.scatter({0, scaled[part]}, point, derivative_.coefficients[part]);
    }
  }
  point_terms_.push_back({location, Vec2{norm(slope), 0}});
}

void Functional::add_area(int t, const Integrand& integrand, double curvature) {
  add_area(
      t, [&](const Element&, const std::vector<Point>&) { return std::cref(integrand); },
      curvature);
}

void Functional::add_area(int t, const Integrands& integrands, double curvature) {
  const auto integrate = [&](const Element& element, bool with_derivative) {
    const std::vector<Point> points = element.area_points();
    const Integrand integrand = integrands(element, points);
    std::vector<Values> values = Piece(element, *u_).at(points);
    double sum = 0;
    for (std::size_t q = 0; q < points.size(); ++q) {
      const Term term = integrand(points[q], values[q]);
      sum += points[q].measure * term.value;
      values[q] = {points[q].measure * term.slope.gradient, points[q].measure * term.slope.source};
    }
    if (with_derivative) scatter(element, values, points, derivative_);
    return sum;
  };
  const Element element(*space_, t);
  const double sum = integrate(element, true);
  add_constant(sum);
  curvatures_[t] += curvature;
  if (element.region().curve) defects_[t] += integrate(element.finer(), false) - sum;
}

void Functional::add_squares(const Stiffness& stiffness, const Vector& factors) {
  Vector squares(space_->mesh().size());
  space_->sweep(stiffness.crew(), [&](std::span<const int> triangles) {
    for (const int t : triangles) {
      const double factor = factors[space_->mesh()[t].region];
      if (factor == 0) continue;
      squares[t] = stiffness.add_product(t, 2 * factor, real(), derivative_.coefficients[0]) / 2;
      curvatures_[t] += factor;
    }
  });
  for (const double square : squares) add_constant(square);
}

void Functional::add_side(mesh::Wedge side, const Integrand& integrand) {
  const Piece piece(Element(*space_, side.triangle), *u_);
  const Element& element = piece.element();
  for (const auto [t, weight] : linalg::gauss(element.degree() + 4)) {
    const Point point = element.side_point(side.corner, t, weight);
    const Term term = integrand(point, piece.at(point));
    add_constant(point.measure * term.value);
    for (int part = 0; part < space_->device().parts(); ++part) {
      element.scatter({0, point.measure * term.slope.gradient[part]}, point,
                      derivative_.coefficients[part]);
    }
  }
}

void Functional::add_density(const Film& film, double t, double slope, double weight) {
  const Film::Node node = film.node(t);
  add_constant(weight * film.curve().tangent(film.drop(node, real())).current);
  gross_ += std::abs(weight * slope) * film.level(node, real()) / 4;
  film.scatter(node, weight * slope, derivative_.coefficients[0]);
  const mesh::Wedge side = film.side();
  point_terms_.push_back(
      {{side.triangle, mesh::on_reference_side(side.corner, t)}, {}, weight * slope});
}

void Functional::add_film(const Robin& robin, mesh::Wedge side, std::array<double, 2> weights) {
  const auto& [film, nodes, lines] = robin.sides()[robin.find(side)];
  for (std::size_t q = 0; q < nodes.size(); ++q) {
    const double area = nodes[q].area * std::lerp(weights[0], weights[1], nodes[q].t);
    add_constant(area * lines[q].at(film.drop(nodes[q], real())));
    gross_ += std::abs(area * lines[q].slope) * film.level(nodes[q], real()) / 4;
    film.scatter(nodes[q], area * lines[q].slope, derivative_.coefficients[0]);
  }
  linalg::add_scaled(1, weights, film_weights_[robin.find(side)]);
}

void Functional::add_exterior(const Exterior& exterior, double factor) {
  for (int part = 0; part < space_->device().parts(); ++part) {
    const Vector& u = u_->coefficients[part];
    Vector image(space_->skeleton_size());
    exterior.apply(factor, u, image);
    for (std::size_t i = 0; i < image.size(); ++i) add_constant(image[i] * u[i]);
    linalg::add_scaled(2, image, derivative_.coefficients[part]);
  }
}

}  // namespace denkai::fem
