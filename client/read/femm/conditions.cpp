#include "client/read/femm/conditions.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/ascii.h"
#include "core/constants.h"
#include "core/model/spelling.h"

namespace denkai::client::femm {
namespace {

enum class Type { fixed, mixed, source, periodic, antiperiodic, skin, dual_image, gap };

Type type_of(const Model& model, const Property& boundary) {
  using enum Type;
  constexpr std::array electric{fixed, mixed, source, periodic, antiperiodic};
  constexpr std::array magnetic{fixed, skin, mixed, dual_image, periodic, antiperiodic, gap, gap};
  return model.magnetic() ? magnetic.at(boundary.choice("bdrytype", 7))
                          : electric.at(boundary.choice("bdrytype", 4));
}

/// A value of an electric model. In one of current flow, the key has a letter more for each part.
Complex electric_value(const Model& model, const Property& given, const std::string& key,
                       JobText& job) {
  if (model.kind == Kind::electrostatic) return given.number(key);
  const Complex value = given.phasor(key + "r", key + "i");
  if (model.alternates() || value.imag() == 0) return value;
  job.note(fmt::format(
      "{} has an imaginary part, but the frequency is 0. Only the real part is solved for",
      model::in_quotes(given.name)));
  return value.real();
}

Complex magnetic_value(const Model& model, const Property& given, const char* real,
                       const char* imaginary) {
  return model.alternates() ? given.phasor(real, imaginary) : given.number(real);
}

std::string mixed_text(const Property& given, Complex coefficient, Complex source) {
  if (coefficient.real() < 0 || coefficient.imag() < 0) {
    given.refuse("bdrytype", "a mixed boundary with a negative part in c0");
  }
  Flow mixed;
  mixed.add("coefficient", coefficient, "coefficient_phase");
  if (source != 0.0) mixed.add("source", source.imag() == 0 ? source.real() : std::abs(source));
  Flow condition;
  condition.add("mixed", mixed.text());
  if (source.imag() != 0) condition.add("phase", std::arg(source) * 180 / pi);
  return condition.text();
}

std::string prescribed_text(const Model& model, const Property& given, bool on_rotor) {
  const std::string x = model.axisymmetric ? "r" : "x";
  const std::string y = model.axisymmetric ? "z" : "y";
  std::array<std::string, 3> factors{"", " * " + x, " * " + y};
  if (ascii::lower_case(model.header.text("coordinates")).starts_with("polar")) {
    factors = {"", fmt::format(" * sqrt({}^2 + {}^2)", x, y),
               fmt::format(" * atan2({}, {}) * 180 / pi", y, x)};
  }
  const double phase = given.number("phi");
  const double share = model.alternates() ? 1 : geometry::direction(phase * pi / 180).x;
  std::string sum;
  for (int i = 0; i < 3; ++i) {
    const std::string key = fmt::format("a_{}", i);
    const double amount = share * given.number(key);
    if (amount == 0) continue;
    if (i > 0 && on_rotor) given.refuse(key, "a prescribed A that varies within an air gap");
    sum += (sum.empty() ? "" : " + ") + number_text(amount) + factors.at(i);
  }
  if (sum.empty()) return "{flux: tangential}";
  Flow condition;
  condition.add("vector_potential", sum);
  if (model.alternates() && phase != 0) condition.add("phase", phase);
  return condition.text();
}

std::string magnetic_text(const Model& model, const Property& given, bool on_rotor) {
  const Type type = type_of(model, given);
  if (type == Type::fixed) return prescribed_text(model, given, on_rotor);
  if (type == Type::mixed) {
    return mixed_text(given, magnetic_value(model, given, "c0", "c0i"),
                      -magnetic_value(model, given, "c1", "c1i"));
  }
  if (type != Type::skin) given.refuse("bdrytype", "the strategic dual image boundary");
  // The coefficient is (1 + j) / (permeability * skin depth).
  return fmt::format(
      "{{mixed: {{coefficient: sqrt(2 * pi * frequency * {} / ({} * mu0)), coefficient_phase: "
      "45}}}}",
      number_text(1e6 * given.number("sigma_ssd")), number_text(given.number("mu_ssd", 1)));
}

/// A conductor at a node alone has no size, so that its charge or current depends on the mesh.
void check_conductor(const Model& model, const Site& site, const Node& node) {
  const auto joins = [&](const Site::Edge& edge) {
    return edge.link->conductor == node.conductor &&
           edge.curve.distance_to(node.at) <= site.tolerance();
  };
  if (std::ranges::any_of(site.edges(), joins) || !site.reaches(node.at)) return;
  refuse(node.place, fmt::format("a conductor at a lone node, as {} is here,",
                                 model::in_quotes(model.conductors[node.conductor].name)));
}

struct Point {
  Complex source;
  Complex potential;
};

/// An electric source is given for each metre.
Point read_point(const Model& model, const Node& node, JobText& job) {
  const Property& given = model.points[node.property];
  if (model.magnetic()) {
    return {magnetic_value(model, given, "i_re", "i_im"),
            magnetic_value(model, given, "a_re", "a_im")};
  }
  return {electric_value(model, given, "qp", job), electric_value(model, given, "vp", job)};
}

/// The length, in metres, of the line that a point stands for.
double length_at(const Model& model, Vec2 point) {
  return model.metres *
         (model.axisymmetric ? 2 * pi * point.x : model.header.number("depth", 1 / model.metres));
}

std::string point_text_of(const Model& model, const Point& point, Vec2 at, const Turn& turn) {
  Flow text;
  text.add("at",
           turn.angle.empty() ? point_text(at) : turn.applied_to(at - turn.pivot, turn.pivot));
  if (point.source == 0.0)
    return text.add(model.magnetic() ? "vector_potential" : "potential", point.potential).text();
  return text
      .add(model.kind == Kind::electrostatic ? "charge" : "current",
           point.source * (model.magnetic() ? 1 : length_at(model, at)))
      .text();
}

}  // namespace

bool acts(const Model& model, const Property& boundary) {
  return model.alternates() || type_of(model, boundary) != Type::skin;
}

int tie_sign(const Model& model, const Property& boundary) {
  const Type type = type_of(model, boundary);
  return type == Type::periodic ? 1 : type == Type::antiperiodic ? -1 : 0;
}

std::string boundary_text(const Model& model, const Property& boundary, Whereabouts where,
                          JobText& job) {
  if (model.magnetic()) return magnetic_text(model, boundary, where.on_rotor);
  const auto value = [&](const char* key) { return electric_value(model, boundary, key, job); };
  const Type type = type_of(model, boundary);
  if (type == Type::fixed) return Flow().add("potential", value("vs")).text();
  if (type == Type::mixed) return mixed_text(boundary, value("c0"), -value("c1"));
  if (model.kind == Kind::electrostatic) return Flow().add("surface_charge", value("qs")).text();
  // A current density would cut the domain along a line, and enter by both its faces.
  return where.within_domain ? mixed_text(boundary, 0, value("qs"))
                             : Flow().add("current_density", value("qs")).text();
}

std::string conductor_text(const Model& model, const Property& conductor, JobText& job) {
  if (conductor.choice("conductortype", 1) == 1) {
    return Flow().add("potential", electric_value(model, conductor, "vc", job)).text();
  }
  return Flow()
      .add(model.kind == Kind::electrostatic ? "charge" : "current",
           electric_value(model, conductor, "qc", job))
      .text();
}

void add_points(const Model& model, const Site& site, const std::vector<Gap>& gaps, JobText& job) {
  Namer names;
  std::optional<Complex> level;
  bool infinity_grounded = false;
  for (const Node& node : model.nodes) {
    if (node.conductor >= 0) check_conductor(model, site, node);
    if (node.property < 0 || node.conductor >= 0) continue;
    const Property& given = model.points[node.property];
    const Point point = read_point(model, node, job);
    const bool pin = point.source == 0.0;
    const bool zero = pin && point.potential == 0.0;
    if (zero && site.exterior() &&
        distance(node.at, site.exterior()->infinity) < 1e4 * site.tolerance()) {
      infinity_grounded = true;
    } else if (!site.reaches(node.at) ||
               (model.axisymmetric && node.at.x == 0 && (!pin || model.magnetic()))) {
      if (zero && model.magnetic()) continue;
      job.note(
          fmt::format("the point property {} at ({:.7g}, {:.7g}) has no effect: it is on the axis, "
                      "or outside the domain",
                      model::in_quotes(given.name), node.at.x, node.at.y));
    } else {
      if (pin &&
          std::exchange(level, point.potential).value_or(point.potential) != point.potential) {
        refuse(
            node.place,
            "a model with points at different fixed potentials, which are electrodes of no size,");
      }
      job.points.push_back(entry(names.claim(given.name, "point"),
                                 point_text_of(model, point, node.at, turn_at(gaps, node.at))));
    }
  }
  if (site.exterior() && !model.magnetic() && !infinity_grounded) {
    job.note(
        "infinity is taken to be at 0 V. In FEMM it floats, as no point fixes it at the exterior "
        "region's centre");
  }
}

}  // namespace denkai::client::femm
