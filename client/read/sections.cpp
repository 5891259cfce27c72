#include "client/read/sections.h"

#include <array>

namespace denkai::client {
namespace {

google::protobuf::RepeatedPtrField<std::string> read_names(const Node& node) {
  google::protobuf::RepeatedPtrField<std::string> names;
  for (const Node& item : node.as_one_or_more("a name or a list of names")) {
    *names.Add() = item.as_text("a name");
  }
  return names;
}

v1::Terminals read_terminals(const Node& node) {
  v1::Terminals terminals;
  *terminals.mutable_names() = read_names(node);
  terminals.set_matrix(node.is_list());
  return terminals;
}

v1::Profile read_profile(const Node& node, const Numbers& numbers) {
  const Record record(node, "a profile", {"from", "to", "along", "points"});
  v1::Profile profile;
  if (const Node& start = record.one_of({"from", "along"}); start.key == "from") {
    *profile.mutable_from() = numbers.vector(start);
  }
  if (const Node& end = record.one_of({"to", "along"}); end.key == "to") {
    *profile.mutable_to() = numbers.vector(end);
  } else {
    profile.set_along(end.as_text("a boundary's name"));
  }
  if (const Node* points = record.find("points")) profile.set_points(numbers.count(*points));
  return profile;
}

google::protobuf::RepeatedPtrField<v1::Surface> read_surfaces(const Node& node) {
  constexpr std::string_view wanted = "a curve's name, or a map from boundary names to curves";
  google::protobuf::RepeatedPtrField<v1::Surface> surfaces;
  if (node.children.empty() || !node.is_map()) {
    surfaces.Add()->set_curve(node.as_text(wanted));
  }
  for (const Node& entry : node.children) {
    v1::Surface& surface = *surfaces.Add();
    surface.set_at(entry.key);
    surface.set_curve(entry.as_text("a curve's name"));
  }
  return surfaces;
}

v1::Metal read_metal(const Node& node, const Numbers& numbers) {
  const Record record(node, "a metal", {"equivalent_weight", "density", "efficiency"});
  v1::Metal metal;
  metal.set_equivalent_weight(
      numbers.number(record.require("equivalent_weight"), measure::molar_mass));
  metal.set_density(numbers.number(record.require("density"), measure::density));
  if (const Node* efficiency = record.find("efficiency")) {
    metal.set_efficiency(numbers.number(*efficiency, measure::ratio));
  }
  return metal;
}

google::protobuf::RepeatedPtrField<v1::BHPoint> read_bh(const Node& node, const Numbers& numbers) {
  constexpr std::string_view wanted = "a list of points [H, B], or a CSV file's path";
  if (node.as_list(wanted).empty()) node.refuse(wanted);
  google::protobuf::RepeatedPtrField<v1::BHPoint> curve;
  for (const Node& row : node.children) {
    if (!row.is_list() || row.children.size() != 2) row.refuse("two numbers [H, B]");
    v1::BHPoint& point = *curve.Add();
    point.set_h(numbers.number(row.children[0], measure::field_strength));
    point.set_b(numbers.number(row.children[1], measure::flux_density));
  }
  return curve;
}

v1::Lamination read_lamination(const Node& node, const Numbers& numbers) {
  const Record record(node, "a lamination", {"fill", "thickness", "along"});
  v1::Lamination sheets;
  if (const Node* fill = record.find("fill"))
    sheets.set_fill(numbers.number(*fill, measure::ratio));
  if (const Node* thickness = record.find("thickness"))
    sheets.set_thickness(numbers.length(*thickness));
  if (const Node* along = record.find("along")) {
    constexpr std::array kinds{v1::Lamination::ALONG_PLANE, v1::Lamination::ALONG_FIRST_AXIS,
                               v1::Lamination::ALONG_SECOND_AXIS};
    const std::size_t choice = along->as_choice({"plane", "x", "y", "r", "z"});
    sheets.set_along(kinds.at(choice > 2 ? choice - 2 : choice));
  }
  return sheets;
}

v1::Wire read_wire(const Node& node, const Numbers& numbers) {
  const Record record(node, "a wire", {"diameter", "strands"});
  v1::Wire wire;
  wire.set_diameter(numbers.length(record.require("diameter")));
  if (const Node* strands = record.find("strands")) wire.set_strands(numbers.count(*strands));
  return wire;
}

v1::Mixed read_mixed(const Node& node, const Numbers& numbers, v1::Physics physics) {
  const Record record(node, "a mixed condition", {"coefficient", "coefficient_phase", "source"});
  const Measure& flux = physics == v1::PHYSICS_ELECTROSTATIC ? measure::surface_charge
                        : physics == v1::PHYSICS_CURRENT     ? measure::current_density
                                                             : measure::field_strength;
  Measure per_potential{flux.dimension, "a flux density over a potential", ""};
  --per_potential.dimension.volt;
  if (&flux == &measure::field_strength) {
    --per_potential.dimension.second;
    ++per_potential.dimension.metre;
  }
  v1::Mixed mixed;
  if (const Node* coefficient = record.find("coefficient")) {
    mixed.set_coefficient(numbers.number(*coefficient, per_potential));
  }
  if (const Node* phase = record.find("coefficient_phase")) {
    mixed.set_coefficient_phase(numbers.number(*phase, measure::angle));
  }
  if (const Node* source = record.find("source")) {
    *mixed.mutable_source() = numbers.boundary_value(*source, flux);
  }
  return mixed;
}

}  // namespace

v1::Material read_material(const Node& node, const Numbers& numbers) {
  const Record record(
      node, "a material",
      {"permittivity", "permeability", "conductivity", "angle", "charge_density", "bh", "remanence",
       "current_density", "current_phase", "loss_angle", "lamination", "wire"});
  const auto principal_values = [&](std::string_view key, const Measure& measure) {
    google::protobuf::RepeatedField<double> values;
    if (const Node* property = record.find(key)) {
      for (const Node& item : property->as_one_or_more("a number or a list of principal values")) {
        values.Add(numbers.number(item, measure));
      }
    }
    return values;
  };
  v1::Material material;
  material.set_name(node.key);
  *material.mutable_permittivity() = principal_values("permittivity", measure::ratio);
  *material.mutable_permeability() = principal_values("permeability", measure::ratio);
  *material.mutable_conductivity() = principal_values("conductivity", measure::conductivity);
  if (const Node* angle = record.find("angle")) {
    material.set_angle(numbers.number(*angle, measure::angle));
  }
  if (const Node* density = record.find("charge_density")) {
    material.set_charge_density(numbers.number(*density, measure::charge_density));
  }
  if (const Node* curve = record.find("bh")) *material.mutable_bh() = read_bh(*curve, numbers);
  if (const Node* remanence = record.find("remanence")) {
    *material.mutable_remanence() = numbers.vector(*remanence, measure::flux_density);
  }
  if (const Node* density = record.find("current_density")) {
    material.set_current_density(numbers.number(*density, measure::current_density));
  }
  if (const Node* phase = record.find("current_phase")) {
    material.set_current_phase(numbers.number(*phase, measure::angle));
  }
  *material.mutable_loss_angle() = principal_values("loss_angle", measure::angle);
  if (const Node* sheets = record.find("lamination")) {
    *material.mutable_lamination() = read_lamination(*sheets, numbers);
  }
  if (const Node* wire = record.find("wire")) *material.mutable_wire() = read_wire(*wire, numbers);
  return material;
}

v1::PointCondition read_point(const Node& node, const Numbers& numbers) {
  const Record record(node, "a point",
                      {"at", "potential", "vector_potential", "charge", "current", "phase"});
  v1::PointCondition point;
  point.set_name(node.key);
  *point.mutable_at() = numbers.vector(record.require("at"));
  if (const Node* phase = record.find("phase"))
    point.set_phase(numbers.number(*phase, measure::angle));
  const Node& kind = record.one_of({"potential", "vector_potential", "charge", "current"});
  if (kind.key == "charge") {
    point.set_charge(numbers.number(kind, measure::charge));
  } else if (kind.key == "current") {
    point.set_current(numbers.number(kind, measure::current));
  } else {
    point.set_potential(numbers.number(
        kind, kind.key == "potential" ? measure::voltage : measure::vector_potential));
  }
  return point;
}

v1::Condition read_condition(const Node& node, const Numbers& numbers, v1::Physics physics) {
  const Record record(node, "a condition",
                      {"at", "potential", "charge", "surface_charge", "current", "current_density",
                       "insulating", "polarization", "metal", "flux", "vector_potential",
                       "periodic", "antiperiodic", "mixed", "kelvin", "phase"});
  v1::Condition condition;
  condition.set_name(node.key);
  if (const Node* at = record.find("at")) *condition.mutable_at() = read_names(*at);
  if (const Node* curves = record.find("polarization")) {
    *condition.mutable_polarization() = read_surfaces(*curves);
  }
  if (const Node* phase = record.find("phase")) {
    condition.set_phase(numbers.number(*phase, measure::angle));
  }
  if (const Node* metal = record.find("metal")) {
    *condition.mutable_metal() = read_metal(*metal, numbers);
  }

  const Node& kind = record.one_of({"potential", "charge", "surface_charge", "current",
                                    "current_density", "insulating", "flux", "vector_potential",
                                    "periodic", "antiperiodic", "mixed", "kelvin"});
  if (kind.key == "potential") {
    *condition.mutable_potential() = numbers.boundary_value(kind, measure::voltage);
  } else if (kind.key == "charge") {
    condition.set_charge(numbers.number(kind, measure::charge));
  } else if (kind.key == "surface_charge") {
    *condition.mutable_surface_charge() = numbers.boundary_value(kind, measure::surface_charge);
  } else if (kind.key == "current") {
    condition.set_current(numbers.number(kind, measure::current));
  } else if (kind.key == "current_density") {
    *condition.mutable_current_density() = numbers.boundary_value(kind, measure::current_density);
  } else if (kind.key == "flux") {
    constexpr std::array directions{v1::FLUX_DIRECTION_TANGENTIAL, v1::FLUX_DIRECTION_NORMAL};
    condition.set_flux(directions.at(kind.as_choice({"tangential", "normal"})));
  } else if (kind.key == "vector_potential") {
    *condition.mutable_vector_potential() = numbers.boundary_value(kind, measure::vector_potential);
  } else if (kind.key == "mixed") {
    *condition.mutable_mixed() = read_mixed(kind, numbers, physics);
  } else if (kind.key == "kelvin") {
    condition.set_kelvin(kind.as_text("a boundary's name"));
  } else if (kind.key == "periodic") {
    condition.set_periodic(kind.as_text("a boundary's name"));
  } else if (kind.key == "antiperiodic") {
    condition.set_antiperiodic(kind.as_text("a boundary's name"));
  } else {
    condition.set_insulating(kind.as_boolean());
  }
  return condition;
}

v1::Output read_output(const Node& node, const Numbers& numbers) {
  const Words quantities = {
      "potential",       "field",          "flux_density", "voltage",    "charge",   "current",
      "current_through", "capacitance",    "conductance",  "peak_field", "energy",   "loss",
      "force",           "torque",         "line",         "formula",    "profile",  "uniformity",
      "plating_rate",    "corrosion_rate", "flux_linkage", "inductance", "impedance"};
  const Record record(node, "an output", quantities);
  const Node& argument = record.one_of(quantities);
  const std::string& quantity = argument.key;
  const auto condition = [&] { return argument.as_text("a condition's name"); };
  const auto coil = [&] { return argument.as_text("a coil's name"); };
  const auto either = [&] { return argument.as_text("a condition's or a coil's name"); };
  const auto set_names = [&](v1::Names* target) {
    *target->mutable_names() = read_names(argument);
  };

  v1::Output output;
  output.set_name(node.key);
  if (quantity == "potential") *output.mutable_potential() = numbers.vector(argument);
  if (quantity == "field") *output.mutable_field() = numbers.vector(argument);
  if (quantity == "flux_density") *output.mutable_flux_density() = numbers.vector(argument);
  if (quantity == "voltage") output.set_voltage(either());
  if (quantity == "charge") output.set_charge(condition());
  if (quantity == "current") output.set_current(either());
  if (quantity == "line") output.set_line(condition());
  if (quantity == "flux_linkage") output.set_flux_linkage(coil());
  if (quantity == "impedance") output.set_impedance(coil());
  if (quantity == "inductance") *output.mutable_inductance() = read_terminals(argument);
  if (quantity == "capacitance") *output.mutable_capacitance() = read_terminals(argument);
  if (quantity == "conductance") *output.mutable_conductance() = read_terminals(argument);
  if (quantity == "current_through") set_names(output.mutable_current_through());
  if (quantity == "peak_field") set_names(output.mutable_peak_field());
  if (quantity == "energy") set_names(output.mutable_energy());
  if (quantity == "loss") set_names(output.mutable_loss());
  if (quantity == "force") set_names(output.mutable_force());
  if (quantity == "torque") set_names(output.mutable_torque());
  if (quantity == "uniformity") set_names(output.mutable_uniformity());
  if (quantity == "plating_rate") set_names(output.mutable_plating_rate());
  if (quantity == "corrosion_rate") set_names(output.mutable_corrosion_rate());
  if (quantity == "formula") output.mutable_formula()->set_text(argument.as_text("an expression"));
  if (quantity == "profile") *output.mutable_profile() = read_profile(argument, numbers);
  return output;
}

v1::SolveSettings read_solve_settings(const Node& node, const Numbers& numbers) {
  const Record record(
      node, "\"solve\"",
      {"tolerance", "method", "refinement", "order", "size", "steps", "max_unknowns", "time_limit",
       "thresholds", "smoothing", "weight", "cells", "interface"});
  v1::SolveSettings settings;
  if (const Node* method = record.find("method")) {
    constexpr std::array methods{v1::METHOD_AUTO, v1::METHOD_FEM, v1::METHOD_BEM, v1::METHOD_GRID};
    settings.set_method(methods.at(method->as_choice({"auto", "fem", "bem", "grid"})));
  }
  if (const Node* cells = record.find("cells")) settings.set_cells(numbers.count(*cells));
  if (const Node* interface = record.find("interface")) {
    constexpr std::array kinds{v1::INTERFACE_AUTO, v1::INTERFACE_HOMOGENIZED, v1::INTERFACE_SPLIT,
                               v1::INTERFACE_AVERAGED, v1::INTERFACE_STAIRCASE};
    settings.set_interface(
        kinds.at(interface->as_choice({"auto", "homogenized", "split", "averaged", "staircase"})));
  }
  if (const Node* weight = record.find("weight")) {
    constexpr std::array weights{v1::WEIGHT_THIN_PLATE, v1::WEIGHT_STANDARD};
    settings.set_weight(weights.at(weight->as_choice({"thin_plate", "standard"})));
  }
  if (const Node* refinement = record.find("refinement")) {
    constexpr std::array kinds{v1::REFINEMENT_AUTO, v1::REFINEMENT_UNIFORM,
                               v1::REFINEMENT_FIELD_INTENSITY};
    settings.set_refinement(
        kinds.at(refinement->as_choice({"auto", "uniform", "field_intensity"})));
  }
  if (const Node* thresholds = record.find("thresholds")) {
    for (const Node& item : thresholds->as_one_or_more("a list of three fractions")) {
      settings.add_thresholds(numbers.number(item, measure::ratio));
    }
  }
  if (const Node* smoothing = record.find("smoothing")) {
    constexpr std::array kinds{v1::SMOOTHING_FIELD, v1::SMOOTHING_LAPLACIAN, v1::SMOOTHING_NONE};
    settings.set_smoothing(kinds.at(smoothing->as_choice({"field", "laplacian", "none"})));
  }
  if (const Node* tolerance = record.find("tolerance")) {
    settings.set_tolerance(numbers.number(*tolerance, measure::ratio));
  }
  if (const Node* order = record.find("order")) settings.set_order(numbers.count(*order));
  if (const Node* size = record.find("size")) settings.set_size(numbers.length(*size));
  if (const Node* steps = record.find("steps")) settings.set_steps(numbers.count(*steps));
  if (const Node* unknowns = record.find("max_unknowns")) {
    settings.set_max_unknowns(numbers.count(*unknowns));
  }
  if (const Node* limit = record.find("time_limit")) {
    settings.set_time_limit(numbers.number(*limit, measure::time));
  }
  return settings;
}

v1::Plot read_plot(const Node& node, const Numbers& numbers, const Measure& of_levels) {
  const Record record(node, "\"plot\"", {"levels", "spacing"});
  v1::Plot plot;
  if (const Node* levels = record.find("levels"); levels != nullptr && levels->is_list()) {
    for (const Node& level : levels->as_one_or_more("a number of levels, or a list of them")) {
      plot.add_levels(numbers.number(level, of_levels));
    }
  } else if (levels != nullptr) {
    plot.set_level_count(numbers.count(*levels));
  }
  if (const Node* spacing = record.find("spacing")) plot.set_spacing(numbers.length(*spacing));
  return plot;
}

}  // namespace denkai::client
