#include "client/read/femm/model.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/ascii.h"
#include "core/constants.h"
#include "core/model/spelling.h"

namespace denkai::client::femm {
namespace {

using ascii::lower_case;
using ascii::trimmed;
using model::in_quotes;

constexpr int max_rows = 20'000;
constexpr std::size_t max_keys = 100;
constexpr double largest = 1e30;
constexpr std::string_view spaces = " \t";

std::string_view unquoted(std::string_view text) {
  if (text.starts_with('"')) text.remove_prefix(1);
  if (text.ends_with('"')) text.remove_suffix(1);
  return text;
}

double to_number(std::string_view text, const Place& place) {
  const std::string_view digits = text.substr(text.starts_with('+') ? 1 : 0);
  double value = 0;
  const auto [end, fault] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (fault != std::errc{} || end != digits.data() + digits.size() ||
      !(std::abs(value) < largest)) {
    throw Mistake(place, fmt::format("expected a number, but found {}", in_quotes(text)));
  }
  return std::abs(value) < 1 / largest ? 0 : value;
}

int to_whole(double value, int low, int high, std::string_view what, const Place& place) {
  if (value == std::floor(value) && value >= low && value <= high) return static_cast<int>(value);
  throw Mistake(place, high < low ? fmt::format("the model has no {}", what)
                                  : fmt::format("expected {} from {} to {}, but found {}", what,
                                                low, high, value));
}

/// A line of numbers, which may end with a text in quotes. Older files have fewer.
class Row {
 public:
  Row(std::string_view line, Place place) : rest_(line), place_(std::move(place)), here_(place_) {}

  [[nodiscard]] const Place& place() const { return place_; }

  double number(std::optional<double> fallback = {}) {
    skip(std::min(rest_.size(), rest_.find_first_not_of(spaces)));
    if (fallback && (rest_.empty() || rest_.starts_with('"'))) return *fallback;
    if (rest_.empty()) throw Mistake(here_, "the row ends too early");
    last_ = here_;
    const std::string_view word = rest_.substr(0, rest_.find_first_of(spaces));
    skip(word.size());
    return to_number(word, last_);
  }
  Vec2 point() { return {number(), number()}; }
  int whole(int low, int high, std::string_view what, std::optional<double> fallback = {}) {
    const double value = number(fallback);
    return to_whole(value, low, high, what, last_.source ? last_ : place_);
  }
  /// The file counts them from 1.
  int property(const std::vector<Property>& list, std::string_view what) {
    return std::max(whole(-1, static_cast<int>(list.size()), what, 0) - 1, -1);
  }
  void ignore() { std::ignore = number(0); }
  [[nodiscard]] std::string text() const { return std::string(trimmed(unquoted(trimmed(rest_)))); }

 private:
  void skip(std::size_t count) {
    rest_.remove_prefix(count);
    here_.offset += count;
  }

  std::string_view rest_;
  Place place_;
  Place here_;
  Place last_;
};

class Parser {
 public:
  Parser(const std::shared_ptr<const Source>& source, Kind kind)
      : source_(source), rest_(source->text) {
    model_.kind = kind;
    model_.header.place = {source};
  }

  Model run() && {
    while (advance()) {
      auto [key, value] = entry('[', ']', "a line such as [Format] = 4.0");
      if (key == "solution") break;
      if (!read_list(key, value)) keep(key, std::move(value), model_.header);
    }
    return std::move(model_);
  }

 private:
  [[nodiscard]] Place place_of(std::string_view part) const {
    return {source_, static_cast<std::size_t>(part.data() - source_->text.data())};
  }

  /// To the next line that is not blank.
  bool advance() {
    while (!rest_.empty()) {
      const std::size_t end = std::min(rest_.find('\n'), rest_.size());
      line_ = trimmed(rest_.substr(0, end));
      rest_.remove_prefix(std::min(end + 1, rest_.size()));
      if (!line_.empty()) return true;
    }
    return false;
  }

  void require_line(const Place& list) {
    if (advance() && !line_.starts_with('[')) return;
    throw Mistake(list, "the list that starts here has fewer entries than it says");
  }

  [[nodiscard]] std::pair<std::string, Property::Value> entry(char open, char close,
                                                              std::string_view wanted) const {
    const std::size_t end = line_.find(close);
    if (!line_.starts_with(open) || end == std::string_view::npos) {
      throw Mistake(place_of(line_),
                    fmt::format("expected {}, but found {}", wanted, in_quotes(line_)));
    }
    std::string_view value = trimmed(line_.substr(end + 1));
    value = trimmed(value.substr(value.starts_with('=') ? 1 : 0));
    return {lower_case(line_.substr(1, end - 1)), {std::string(unquoted(value)), place_of(value)}};
  }

  static void keep(const std::string& key, Property::Value value, Property& property) {
    if (property.values.size() == max_keys) {
      throw Mistake(value.place, fmt::format("there are more than {} keys here", max_keys));
    }
    property.values[key] = std::move(value);
  }

  template <class Read>
  void repeat(const Property::Value& count, const Read& read) {
    const int rows =
        to_whole(to_number(count.text, count.place), 0, max_rows, "a count", count.place);
    rows_ += rows;
    if (rows_ > 10 * max_rows) {
      throw Mistake(count.place,
                    fmt::format("the model is past the limit of {} rows", 10 * max_rows));
    }
    for (int i = 0; i < rows; ++i) {
      require_line(count.place);
      read(Row(line_, place_of(line_)));
    }
  }

  Property read_property() {
    constexpr std::string_view wanted = "a property's line, such as <BeginBlock>";
    Property property{.place = place_of(line_)};
    if (!entry('<', '>', wanted).first.starts_with("begin")) {
      throw Mistake(property.place, fmt::format("expected {}", wanted));
    }
    while (advance()) {
      auto [key, value] = entry('<', '>', wanted);
      if (key.starts_with("end")) return property;
      if (key.ends_with("name")) {
        property.name = trimmed(value.text);
      } else if (key == "bhpoints") {
        repeat(value, [&](Row row) { property.bh.push_back({row.number(), row.number()}); });
      } else {
        keep(key, std::move(value), property);
      }
    }
    throw Mistake(property.place, "the file ends within this property");
  }

  int read_conductor(Row& row) const {
    return model_.magnetic() ? -1 : row.property(model_.conductors, "a conductor");
  }

  void read_node(Row row) {
    Node node{row.point(), row.property(model_.points, "a point property"), -1, row.place()};
    row.ignore();  // its group
    node.conductor = read_conductor(row);
    model_.nodes.push_back(std::move(node));
  }

  void read_link(Row row, bool arc) {
    Link link{.place = row.place()};
    for (int& node : link.nodes)
      node = row.whole(0, static_cast<int>(model_.nodes.size()) - 1, "a node");
    if (arc) link.angle = row.number() * pi / 180;
    if (arc && (link.angle <= 0 || link.angle >= 1.9999 * pi)) {
      throw Mistake(link.place, "an arc's angle lies between 0 and 360 degrees");
    }
    row.ignore();  // the size of its mesh
    link.boundary = row.property(model_.boundaries, "a boundary");
    row.ignore();  // whether it is hidden
    row.ignore();  // its group
    link.conductor = read_conductor(row);
    model_.links.push_back(std::move(link));
  }

  void read_label(Row row) {
    constexpr int most = 1'000'000'000;
    Label label{.at = row.point(),
                .material = row.property(model_.materials, "a material"),
                .place = row.place()};
    row.ignore();  // the size of its mesh
    if (model_.magnetic()) {
      label.circuit = row.property(model_.conductors, "a circuit");
      label.magnet_angle = row.number(0);
    }
    label.group = row.whole(-most, most, "a group", 0);
    if (model_.magnetic()) label.turns = row.whole(-most, most, "a number of turns", 1);
    const int flags = row.whole(0, 3, "flags", 0);
    label.exterior = flags % 2 == 1;
    label.is_default = flags >= 2;
    label.magnet_formula = row.text();
    model_.labels.push_back(std::move(label));
  }

  /// False for a key that starts no list.
  bool read_list(const std::string& key, const Property::Value& count) {
    const std::map<std::string_view, std::vector<Property>*> properties{
        {"pointprops", &model_.points},
        {"bdryprops", &model_.boundaries},
        {"blockprops", &model_.materials},
        {"conductorprops", &model_.conductors},
        {"circuitprops", &model_.conductors}};
    if (const auto list = properties.find(key); list != properties.end()) {
      repeat(count, [&](const Row&) { list->second->push_back(read_property()); });
    } else if (key == "numpoints") {
      repeat(count, [&](const Row& row) { read_node(row); });
    } else if (key == "numsegments" || key == "numarcsegments") {
      repeat(count, [&](const Row& row) { read_link(row, key == "numarcsegments"); });
    } else if (key == "numholes") {
      repeat(count, [&](Row row) { model_.holes.push_back(row.point()); });
    } else if (key == "numblocklabels") {
      repeat(count, [&](const Row& row) { read_label(row); });
    } else {
      return false;
    }
    return true;
  }

  std::shared_ptr<const Source> source_;
  std::string_view rest_;
  std::string_view line_;
  int rows_ = 0;
  Model model_;
};

void read_unit(Model& model) {
  struct Unit {
    std::string_view femm;
    const char* ours;
    double metres;
  };
  constexpr auto units = std::to_array<Unit>({{"inches", "in", 0.0254},
                                              {"millimeters", "mm", 1e-3},
                                              {"centimeters", "cm", 1e-2},
                                              {"meters", "m", 1},
                                              {"mils", "mil", 2.54e-5},
                                              {"microns", "um", 1e-6},
                                              {"micrometers", "um", 1e-6}});
  if (!model.header.values.contains("lengthunits")) {
    throw Mistake(model.header.place, "this is no FEMM model: it has no [LengthUnits]");
  }
  const std::string name = lower_case(model.header.text("lengthunits"));
  const auto* unit = std::ranges::find(units, name, &Unit::femm);
  if (unit == units.end()) model.header.refuse("lengthunits", "the unit " + in_quotes(name));
  model.unit = unit->ours;
  model.metres = unit->metres;
}

/// FEMM goes on along a curve's last slope, so a straight one is a plain permeability.
void straighten(Property& material) {
  if (material.bh.empty()) return;
  const auto [b, h] = material.bh.back();
  const auto in_line = [b = b, h = h](const auto& point) {
    return std::abs(point[0] * h - point[1] * b) <= 1e-9 * b * h;
  };
  if (b <= 0 || h <= 0 || !std::ranges::all_of(material.bh, in_line)) return;
  const Property::Value permeability{fmt::format("{}", b / (mu0 * h)), material.place};
  material.values["mu_x"] = material.values["mu_y"] = permeability;
  if (const auto lag = material.values.find("phi_h"); lag != material.values.end()) {
    material.values["phi_hx"] = material.values["phi_hy"] = lag->second;
  }
  material.bh.clear();
}

void read_header(Model& model) {
  const Property& header = model.header;
  read_unit(model);
  const double format = header.number("format", model.magnetic() ? 4 : 1);
  if (model.magnetic() ? format < 4 || format >= 5 : format != 1) {
    throw Mistake(
        header.values.at("format").place,
        fmt::format("expected the format {}\nCheck the file's ending, or save it with FEMM 4.2.",
                    model.magnetic() ? "4.0" : "1"));
  }
  const std::string type = lower_case(header.text("problemtype"));
  model.axisymmetric = type == "axisymmetric";
  if (!model.axisymmetric && !type.empty() && type != "planar") {
    header.refuse("problemtype", "the problem type " + in_quotes(type));
  }
  if (model.kind != Kind::electrostatic) model.frequency = header.number("frequency");
  if (model.frequency < 0) header.refuse("frequency", "a negative frequency");
  if (header.number("prevtype") != 0) {
    header.refuse("prevtype", "incremental or frozen permeability from a previous solution");
  }
}

}  // namespace

void refuse(const Place& place, std::string_view feature) {
  throw Mistake(place, fmt::format("{} is not supported", feature));
}

std::string Property::text(std::string_view key) const {
  const auto found = values.find(key);
  return found == values.end() ? "" : found->second.text;
}

double Property::number(std::string_view key, double fallback) const {
  const auto found = values.find(key);
  return found == values.end() ? fallback : to_number(found->second.text, found->second.place);
}

int Property::choice(std::string_view key, int last) const {
  const auto found = values.find(key);
  return found == values.end() ? 0 : to_whole(number(key), 0, last, "a type", found->second.place);
}

void Property::refuse(std::string_view key, std::string_view feature) const {
  const auto found = values.find(key);
  femm::refuse(
      found == values.end() ? place : found->second.place,
      name.empty() ? std::string(feature) : fmt::format("{}, as in {},", feature, in_quotes(name)));
}

std::optional<Kind> kind_of(const std::string& path) {
  const std::string name = lower_case(path);
  if (name.ends_with(".fem")) return Kind::magnetic;
  if (name.ends_with(".fee")) return Kind::electrostatic;
  if (name.ends_with(".fec")) return Kind::current;
  if (name.ends_with(".feh")) refuse(Place::named(path), "FEMM's heat flow");
  return std::nullopt;
}

Model parse_model(const std::shared_ptr<const Source>& source, Kind kind) {
  Model model = Parser(source, kind).run();
  read_header(model);
  // The two electric kinds look alike, and one read as the other would have no sources.
  const char* own = kind == Kind::magnetic ? "mu_x" : kind == Kind::current ? "ox" : "qv";
  const auto fits = [&](const Property& material) { return material.values.contains(own); };
  if (!model.materials.empty() && std::ranges::none_of(model.materials, fits)) {
    throw Mistake(model.materials.front().place,
                  "these materials are for another kind of model than the file's ending says");
  }
  for (Property& material : model.materials) straighten(material);
  return model;
}

}  // namespace denkai::client::femm
