#include "client/read/dxf/drawing.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "client/read/dxf/names.h"

namespace denkai::client::dxf {
namespace {

using Kind = Entity::Kind;

constexpr std::size_t max_name_bytes = 2049;

/// By $INSUNITS, from 1.
constexpr auto length_units = std::to_array<LengthUnit>({
    {"in", 0.0254},
    {"ft", 0.3048},
    {"miles", 1609.344},
    {"mm", 1e-3},
    {"cm", 1e-2},
    {"m", 1},
    {"km", 1e3},
    {"µin", 2.54e-8},
    {"mil", 2.54e-5},
    {"yd", 0.9144},
    {"Å", 1e-10},
    {"nm", 1e-9},
    {"µm", 1e-6},
    {"dm", 0.1},
    {"dam", 10},
    {"hm", 100},
    {"Gm", 1e9},
    {"au", 149597870700},
    {"light years", 9460730472580800},
    {"parsecs", 3.0856775814913673e16},
    {"survey ft", 1200.0 / 3937},
    {"survey in", 100.0 / 3937},
    {"survey yd", 3600.0 / 3937},
    {"survey miles", 6336000.0 / 3937},
});

/// Nothing for an annotation.
std::optional<Kind> kind_of(std::string_view type) {
  static const std::map<std::string_view, Kind> kinds{{"line", Kind::line},
                                                      {"arc", Kind::arc},
                                                      {"circle", Kind::circle},
                                                      {"ellipse", Kind::ellipse},
                                                      {"lwpolyline", Kind::light_polyline},
                                                      {"polyline", Kind::polyline},
                                                      {"vertex", Kind::vertex},
                                                      {"spline", Kind::spline},
                                                      {"insert", Kind::insert},
                                                      {"region", Kind::unreadable},
                                                      {"body", Kind::unreadable},
                                                      {"3dsolid", Kind::unreadable},
                                                      {"mesh", Kind::unreadable},
                                                      {"mline", Kind::unreadable},
                                                      {"helix", Kind::unreadable}};
  static constexpr auto annotations = std::to_array<std::string_view>(
      {"acad_table", "arcalignedtext", "attdef", "attrib", "hatch", "image", "light", "mtext",
       "ole2frame", "oleframe", "point", "rtext", "seqend", "text", "tolerance", "viewport",
       "wipeout"});
  if (const auto found = kinds.find(type); found != kinds.end()) return found->second;
  if (std::ranges::binary_search(annotations, type) || type.ends_with("dimension") ||
      type.ends_with("leader") || type.ends_with("underlay")) {
    return std::nullopt;
  }
  return type.ends_with("surface") ? Kind::unreadable : Kind::doubtful;
}

/// Coordinates, sizes, angles, flags and the extrusion direction.
bool bears_on_shape(int code) {
  return (code >= 10 && code <= 51) || code == 70 || code == 71 || (code >= 210 && code <= 230);
}

/// A record is a group of code 0, which gives its type, and the groups up to the next such.
class Parser {
 public:
  Parser(const std::string& path, std::string_view bytes) : reader_(path, bytes) {
    drawing_.origin = reader_.origin();
    layer_named("0");
  }

  Drawing run() && {
    bool has_entities = false;
    skip_record();
    while (!type_.empty() && type_ != "eof") {
      if (type_ != "section") {
        skip_record();
      } else if (next_group()) {
        const std::string section = folded(reader_.text());
        has_entities = has_entities || section == "entities";
        read_section(section);
      }
    }
    if (!has_entities)
      reader_.refuse("the file ends with no ENTITIES section, so it draws nothing");
    return std::move(drawing_);
  }

 private:
  /// False where the record ends. `type_` is then the next one's, or empty at the file's end.
  bool next_group() {
    if (!reader_.next()) {
      type_.clear();
      return false;
    }
    if (reader_.code() != 0) return true;
    type_ = folded(name());
    if (type_.empty()) reader_.refuse("expected the type of an entity, but the line is empty");
    return false;
  }

  void skip_record() {
    while (next_group()) {
    }
  }

  std::string name() {
    if (reader_.text().size() > max_name_bytes) {
      reader_.refuse(fmt::format("a name is over the limit of {} bytes", max_name_bytes));
    }
    return decode_name(reader_.text(), code_page_);
  }

  void count_entity() {
    if (++entities_ <= max_entities) return;
    reader_.refuse(fmt::format("the drawing is over the limit of {} entities", max_entities));
  }

  int layer_named(const std::string& name) {
    const auto [entry, added] = layers_.try_emplace(folded(name), drawing_.layers.size());
    if (added) {
      count_entity();
      drawing_.layers.push_back({name});
    }
    return entry->second;
  }

  void read_section(const std::string& section) {
    section == "header" ? read_header() : skip_record();
    while (type_ != "endsec" && type_ != "section" && type_ != "eof") {
      if (type_.empty()) reader_.refuse("the file is cut short: its last section has no end");
      if (section == "entities") {
        read_entity(drawing_.entities, true);
      } else if (section == "blocks" && type_ == "block") {
        read_block();
      } else if (section == "tables" && type_ == "layer") {
        read_layer();
      } else {
        drawing_.clips_blocks = drawing_.clips_blocks || type_ == "spatial_filter";
        skip_record();
      }
    }
  }

  void read_header() {
    std::string variable;
    while (next_group()) {
      if (reader_.code() == 9) {
        variable = folded(name());
      } else if (variable == "$dwgcodepage") {
        code_page_ = name();
      } else if (variable == "$insunits") {
        read_unit();
      }
    }
  }

  void read_unit() {
    const double number = reader_.number();
    if (number < 0 || number > length_units.size() || number != std::floor(number)) {
      reader_.refuse(fmt::format("$INSUNITS is {}, which stands for no unit", number));
    }
    if (number > 0) drawing_.unit = length_units.at(static_cast<std::size_t>(number) - 1);
  }

  void read_layer() {
    Layer layer;
    while (next_group()) {
      if (reader_.code() == 2) layer.name = name();
      if (reader_.code() == 62) layer.off = reader_.number() < 0;
      if (reader_.code() == 70) layer.frozen = std::fmod(reader_.number(), 2) == 1;
    }
    if (layer.name.empty()) return;
    const int index = layer_named(layer.name);
    drawing_.layers[index] = std::move(layer);
  }

  void read_block() {
    constexpr unsigned external = 4;
    count_entity();
    Entity head;
    while (next_group()) {
      if (reader_.code() == 2) head.name = name();
      if (bears_on_shape(reader_.code())) keep_number(head);
    }
    Block block{{head.find(10).value_or(0), head.find(20).value_or(0)}};
    if (head.flagged(external)) block.fault = "is in another file\nBind the reference first.";
    while (!type_.empty() && type_ != "endblk" && type_ != "block" && type_ != "endsec") {
      read_entity(block.entities, false);
    }
    const auto [entry, added] = drawing_.blocks.try_emplace(folded(head.name), std::move(block));
    if (!added) entry->second.fault = "is defined twice";
  }

  void keep_number(Entity& entity) {
    if (++numbers_ > max_numbers) {
      reader_.refuse(fmt::format("the drawing is over the limit of {} numbers", max_numbers));
    }
    entity.groups.push_back({reader_.code(), reader_.number()});
  }

  /// False for one that is invisible, or on paper.
  bool read_groups(Entity& entity, bool may_be_on_paper) {
    const bool understood = entity.kind != Kind::unreadable && entity.kind != Kind::doubtful;
    bool shown = true;
    while (next_group()) {
      const int code = reader_.code();
      if (code == 8 && !reader_.text().empty()) entity.layer = layer_named(name());
      if (code == 2 && entity.kind == Kind::insert) entity.name = name();
      if ((code == 60 || (code == 67 && may_be_on_paper)) && reader_.number() == 1) shown = false;
      if (understood && bears_on_shape(code)) keep_number(entity);
    }
    return shown;
  }

  void read_entity(std::vector<Entity>& list, bool may_be_on_paper) {
    const std::optional<Kind> kind = kind_of(type_);
    if (!kind) return skip_record();
    count_entity();
    Entity entity{.kind = *kind, .position = reader_.position(), .name = name()};
    const bool shown = read_groups(entity, may_be_on_paper);
    while (entity.kind == Kind::polyline && type_ == "vertex") {
      count_entity();
      entity.vertices.push_back(
          {.kind = Kind::vertex, .position = reader_.position(), .name = name()});
      read_groups(entity.vertices.back(), false);
    }
    if (shown) list.push_back(std::move(entity));
  }

  GroupReader reader_;
  Drawing drawing_;
  /// Of the current record, folded.
  std::string type_;
  std::string code_page_;
  /// By folded name.
  std::map<std::string, int> layers_;
  std::size_t entities_ = 0;
  std::size_t numbers_ = 0;
};

}  // namespace

std::optional<double> Entity::find(int code) const {
  const auto found = std::ranges::find(groups, code, &Group::code);
  return found != groups.end() ? std::optional(found->value) : std::nullopt;
}

std::vector<double> Entity::all(int code) const {
  std::vector<double> values;
  for (const Group& group : groups) {
    if (group.code == code) values.push_back(group.value);
  }
  return values;
}

bool Entity::flagged(unsigned bits) const {
  return (static_cast<unsigned>(std::clamp(find(70).value_or(0), 0.0, 1e9)) & bits) != 0;
}

Drawing parse_dxf(const std::string& path, std::string_view bytes) {
  return Parser(path, bytes).run();
}

}  // namespace denkai::client::dxf
