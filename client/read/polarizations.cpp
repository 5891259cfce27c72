#include "client/read/sections.h"

namespace denkai::client {
namespace {

v1::LinearPolarization read_linear(const Node& node, const Numbers& numbers) {
  const Record record(node, "a linear curve", {"equilibrium", "resistance"});
  v1::LinearPolarization curve;
  if (const Node* equilibrium = record.find("equilibrium")) {
    curve.set_equilibrium(numbers.number(*equilibrium, measure::voltage));
  }
  curve.set_resistance(numbers.number(record.require("resistance"), measure::area_resistance));
  return curve;
}

v1::ButlerVolmer read_butler_volmer(const Node& node, const Numbers& numbers) {
  const Record record(
      node, "a Butler-Volmer curve",
      {"equilibrium", "exchange_current", "anodic_slope", "cathodic_slope", "limiting_current"});
  v1::ButlerVolmer curve;
  if (const Node* equilibrium = record.find("equilibrium")) {
    curve.set_equilibrium(numbers.number(*equilibrium, measure::voltage));
  }
  curve.set_exchange_current(
      numbers.number(record.require("exchange_current"), measure::current_density));
  if (const Node* slope = record.find("anodic_slope")) {
    curve.set_anodic_slope(numbers.number(*slope, measure::tafel_slope));
  }
  if (const Node* slope = record.find("cathodic_slope")) {
    curve.set_cathodic_slope(numbers.number(*slope, measure::tafel_slope));
  }
  if (const Node* limit = record.find("limiting_current")) {
    curve.set_limiting_current(numbers.number(*limit, measure::current_density));
  }
  return curve;
}

/// What the job says of how a file's points were measured.
struct Calibration {
  double offset = 0;
  double area = 1;
};

double read_area(const Node& node, const Numbers& numbers) {
  const double area = numbers.number(node, measure::area);
  if (area <= 0) node.refuse("a positive area");
  // A product of lengths would be in the job's unit, but a parameter that is an area in m2.
  if (numbers.length_unit() != 1 && !numbers.plain(node).dimension) {
    node.refuse("an area with its unit",
                R"(Write it as in "1 cm2" or "pi*r^2 mm2". A parameter that is an area is in m2.)");
  }
  return area;
}

void read_points(const Node& list, const Numbers& numbers, const Calibration& calibration,
                 google::protobuf::RepeatedPtrField<v1::PolarizationTable::Point>& points) {
  for (const Node& row : list.as_list("a list of points [E, i], or a CSV file's path")) {
    if (!row.is_list() || row.children.size() != 2) row.refuse("two numbers [E, i]");
    v1::PolarizationTable::Point& point = *points.Add();
    point.set_potential(numbers.number(row.children[0], measure::voltage) + calibration.offset);
    point.set_current_density(numbers.number(row.children[1], measure::current_density) /
                              calibration.area);
  }
}

/// A map is as include_table_files() leaves it.
v1::PolarizationTable read_table(const Node& node, const Numbers& numbers) {
  Calibration calibration;
  if (const Node* offset = node.find("offset")) {
    calibration.offset = numbers.number(*offset, measure::voltage);
  }
  if (const Node* area = node.find("area")) calibration.area = read_area(*area, numbers);
  v1::PolarizationTable table;
  read_points(node.is_map() ? *node.find("points") : node, numbers, calibration,
              *table.mutable_points());
  if (const Node* measured = node.find("measured")) {
    read_points(*measured, numbers, calibration, *table.mutable_measured());
  }
  return table;
}

}  // namespace

v1::Polarization read_polarization(const Node& node, const Numbers& numbers) {
  const Words forms = {"linear", "butler_volmer", "table"};
  const Node& form = Record(node, "a polarization", forms).one_of(forms);
  v1::Polarization curve;
  curve.set_name(node.key);
  if (form.key == "linear") {
    *curve.mutable_linear() = read_linear(form, numbers);
  } else if (form.key == "butler_volmer") {
    *curve.mutable_butler_volmer() = read_butler_volmer(form, numbers);
  } else {
    *curve.mutable_table() = read_table(form, numbers);
  }
  return curve;
}

}  // namespace denkai::client
