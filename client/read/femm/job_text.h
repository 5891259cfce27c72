#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "client/read/femm/model.h"

namespace denkai::client::femm {

// The pieces of a job file, as YAML.

/// To 15 digits, which hides what rounding does to a conversion.
[[nodiscard]] std::string number_text(double value);
[[nodiscard]] std::string point_text(Vec2 point);
/// In quotes, unless it is plain words.
[[nodiscard]] std::string name_text(std::string_view text);
/// One value if the two are the same, and else both.
[[nodiscard]] std::string pair_text(double first, double second);
/// In brackets, and over several lines with this indent where it is long.
[[nodiscard]] std::string list_text(const std::vector<std::string>& items, int indent);

/// A map on one line.
class Flow {
 public:
  Flow& add(std::string_view key, std::string_view value);
  Flow& add(std::string_view key, double value) { return add(key, number_text(value)); }
  /// A real value keeps its sign. Any other is a magnitude, with a phase under its own key.
  Flow& add(std::string_view key, Complex value, std::string_view phase_key = "phase");
  [[nodiscard]] std::string text() const { return "{" + text_ + "}"; }

 private:
  std::string text_;
};

/// Makes names that a job accepts from FEMM's, which may be empty or repeat.
class Namer {
 public:
  [[nodiscard]] std::string claim(const std::string& wish, const char* fallback);

 private:
  std::set<std::string> taken_{"none", "all"};
  std::map<std::string, int> counts_;
};

/// A job file in the making. Each section is a list of lines.
struct JobText {
  using Section = std::vector<std::string>;
  Section top, parameters, materials, regions, lines, conditions, points, coils, outputs;
  /// What differs from FEMM's reading of the model.
  std::vector<std::string> notes;
  /// Of shapes, groups and conditions.
  Namer names;

  void note(const std::string& text);
  [[nodiscard]] std::string text() const;
};

/// The line "KEY: VALUE".
[[nodiscard]] std::string entry(std::string_view key, std::string_view value);

}  // namespace denkai::client::femm
