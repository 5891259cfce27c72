#include "client/read/sections.h"

namespace denkai::client {
namespace {

void read_solid(const Node& node, v1::Coil& coil) {
  if (!node.is_list()) coil.set_solid(node.as_boolean());
  for (const Node& item : node.children) {
    auto& turns = *coil.mutable_turns();
    const auto found =
        std::ranges::find(turns, item.as_text("a shape's name"), &v1::Winding::shape);
    if (found == turns.end()) item.refuse(R"(a shape from the coil's "turns")");
    found->set_solid(true);
  }
}

}  // namespace

v1::Coil read_coil(const Node& node, const Numbers& numbers) {
  const Record record(node, "a coil",
                      {"turns", "current", "voltage", "phase", "solid", "resistance", "fill"});
  v1::Coil coil;
  coil.set_name(node.key);
  constexpr std::string_view wanted = "a map from shapes to their turns, like {go: 10, back: -10},";
  const Node& turns = record.require("turns");
  if (turns.as_map(wanted).empty()) turns.refuse(wanted);
  for (const Node& entry : turns.children) {
    v1::Winding& winding = *coil.add_turns();
    winding.set_shape(entry.key);
    winding.set_turns(numbers.number(entry, measure::ratio));
  }
  if (const Node& drive = record.one_of({"current", "voltage"}); drive.key == "current") {
    coil.set_current(numbers.number(drive, measure::current));
  } else {
    coil.set_voltage(numbers.number(drive, measure::voltage));
  }
  if (const Node* phase = record.find("phase")) {
    coil.set_phase(numbers.number(*phase, measure::angle));
  }
  if (const Node* solid = record.find("solid")) read_solid(*solid, coil);
  if (const Node* resistance = record.find("resistance")) {
    coil.set_resistance(numbers.number(*resistance, measure::resistance));
  }
  if (const Node* fill = record.find("fill")) coil.set_fill(numbers.number(*fill, measure::ratio));
  return coil;
}

}  // namespace denkai::client
