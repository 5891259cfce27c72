#include "client/write/spice.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "core/ascii.h"
#include "core/model/spelling.h"

namespace denkai::client {
namespace {

using ascii::is_letter;

constexpr std::string_view reference_pin = "ref";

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

/// Of the matrix's symmetric part.
double entry(const v1::Matrix& matrix, int i, int j) {
  const int size = matrix.labels_size();
  return (matrix.values().at(i * size + j) + matrix.values().at(j * size + i)) / 2;
}

/// The number keeps pins apart where case is ignored, and away from the names of ground.
std::string pin(char letter, const v1::Matrix& matrix, int i) {
  return fmt::format("{}{}_{}", letter, i + 1, word(matrix.labels(i)));
}

void begin_subcircuit(std::ostream& out, const std::string& name,
                      const std::vector<std::string>& pins) {
  out << ".subckt " << name;
  for (std::size_t i = 0; i < pins.size(); ++i) {
    out << (i > 0 && i % 8 == 0 && pins[i] != reference_pin ? "\n+ " : " ") << pins[i];
  }
  out << '\n';
}

void write_capacitors(std::ostream& out, const std::string& name, const v1::Matrix& matrix) {
  const int size = matrix.labels_size();
  std::vector<std::string> pins;
  for (int i = 0; i < size; ++i) {
    pins.push_back(pin('p', matrix, i));
    out << fmt::format("* {} is {}\n", pins.back(), in_comment(matrix.labels(i)));
  }
  out << fmt::format("* {} is every other conductor at a fixed potential\n", reference_pin);
  pins.emplace_back(reference_pin);
  begin_subcircuit(out, name, pins);
  for (int i = 0; i < size; ++i) {
    double to_reference = 0;
    for (int j = 0; j < size; ++j) to_reference += entry(matrix, i, j);
    write_capacitor(out, fmt::format("C{}_0", i + 1), pins[i], reference_pin, to_reference);
    for (int j = i + 1; j < size; ++j) {
      write_capacitor(out, fmt::format("C{}_{}", i + 1, j + 1), pins[i], pins[j],
                      -entry(matrix, i, j));
    }
  }
}

void write_inductors(std::ostream& out, const std::string& name, const v1::Matrix& matrix) {
  out << "* It is linear and has no resistance. It holds for small signals about the job's\n"
         "* currents where iron saturates, and only at the job's frequency where it has one.\n";
  const int size = matrix.labels_size();
  std::vector<std::string> pins;
  for (int i = 0; i < size; ++i) {
    pins.insert(pins.end(), {pin('p', matrix, i), pin('n', matrix, i)});
    out << fmt::format("* The current of {} flows from {} to {}\n", in_comment(matrix.labels(i)),
                       pin('p', matrix, i), pin('n', matrix, i));
  }
  begin_subcircuit(out, name, pins);
  for (int i = 0; i < size; ++i) {
    out << fmt::format("L{} {} {} {:.15e}\n", i + 1, pin('p', matrix, i), pin('n', matrix, i),
                       entry(matrix, i, i));
  }
  for (int i = 0; i < size; ++i) {
    for (int j = i + 1; j < size; ++j) {
      // Only the solution's error takes it past 1, which SPICE refuses.
      const double coupling = std::clamp(
          entry(matrix, i, j) / std::sqrt(entry(matrix, i, i) * entry(matrix, j, j)), -1.0, 1.0);
      out << fmt::format("K{0}_{1} L{0} L{1} {2:.15e}\n", i + 1, j + 1, coupling);
    }
  }
}

}  // namespace

bool has_circuit(const v1::OutputValue& output) {
  if (!output.has_matrix() || output.unit() != "H")
    return output.has_matrix() && output.unit() == "F";
  for (int i = 0; i < output.matrix().labels_size(); ++i) {
    if (!(entry(output.matrix(), i, i) > 0)) return false;
  }
  return true;
}

void write_spice(std::ostream& out, const v1::OutputValue& output) {
  const bool inductive = output.unit() == "H";
  out << fmt::format("* The {} matrix {}, by denkai.\n", inductive ? "inductance" : "capacitance",
                     in_comment(output.name()));
  if (output.has_error()) {
    out << fmt::format("* The estimated error of its entries is {:.2g} {}.\n", output.error(),
                       output.unit());
  }
  std::string name = word(output.name());
  if (name.empty() || !is_letter(name.front())) name = (inductive ? 'L' : 'C') + name;
  (inductive ? write_inductors : write_capacitors)(out, name, output.matrix());
  out << ".ends " << name << '\n';
}

}  // namespace denkai::client
