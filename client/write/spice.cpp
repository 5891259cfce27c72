#include "client/write/spice.h"

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/spelling.h"

namespace denkai::client {
namespace {

constexpr std::string_view reference_pin = "ref";

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// Only what every dialect of SPICE takes as part of a name.
std::string word(std::string_view name) {
  constexpr std::size_t longest = 40;
  std::string text(name.substr(0, longest));
  std::ranges::replace_if(
      text, [](char c) { return !is_letter(c) && (c < '0' || c > '9'); }, '_');
  return text;
}

std::string in_comment(const std::string& name) { return '"' + model::printable(name) + '"'; }

void write_capacitor(std::ostream& out, const std::string& name, std::string_view from,
                     std::string_view to, double farads) {
  // Only the solution's error makes one negative, and that could make a circuit unstable.
  out << fmt::format("{}{} {} {} {:.15e}\n",
                     farads > 0 ? "" : "* not positive, so left out: ", name, from, to, farads);
}

}  // namespace

bool is_capacitance_matrix(const v1::OutputValue& output) {
  return output.has_matrix() && output.unit() == "F";
}

void write_spice(std::ostream& out, const v1::OutputValue& output) {
  const v1::Matrix& matrix = output.matrix();
  const int size = matrix.labels_size();
  const auto entry = [&](int i, int j) {
    return (matrix.values().at(i * size + j) + matrix.values().at(j * size + i)) / 2;
  };

  out << fmt::format("* The capacitance matrix {}, by denkai.\n", in_comment(output.name()));
  if (output.has_error()) {
    out << fmt::format("* The estimated error of its entries is {:.2g} F.\n", output.error());
  }
  // The number keeps pins apart where case is ignored, and away from the names of ground.
  std::vector<std::string> pins;
  for (const std::string& label : matrix.labels()) {
    pins.push_back(fmt::format("p{}_{}", pins.size() + 1, word(label)));
    out << fmt::format("* {} is {}\n", pins.back(), in_comment(label));
  }
  out << fmt::format("* {} is every other conductor at a fixed potential\n", reference_pin);

  std::string name = word(output.name());
  if (name.empty() || !is_letter(name.front())) name = 'C' + name;
  out << ".subckt " << name;
  for (int i = 0; i < size; ++i) out << (i > 0 && i % 8 == 0 ? "\n+ " : " ") << pins[i];
  out << ' ' << reference_pin << '\n';
  for (int i = 0; i < size; ++i) {
    double to_reference = 0;
    for (int j = 0; j < size; ++j) to_reference += entry(i, j);
    write_capacitor(out, fmt::format("C{}_0", i + 1), pins[i], reference_pin, to_reference);
    for (int j = i + 1; j < size; ++j) {
      write_capacitor(out, fmt::format("C{}_{}", i + 1, j + 1), pins[i], pins[j], -entry(i, j));
    }
  }
  out << ".ends " << name << '\n';
}

}  // namespace denkai::client
