#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "client/read/table_curves.h"
#include "core/constants.h"

namespace denkai::client {
namespace {

TableColumn field_strength() {
  return {.measure = measure::field_strength,
          .names = {"h", "field strength", "magnetic field strength", "磁界", "磁場", "磁界の強さ"},
          .example = "H (A/m)",
          .lookalikes = {"m", "magnetisation", "magnetization", "magnetisierung", "磁化", "rms",
                         "hrms", "heff"},
          .units = {"A/m", "kA/m", "A/cm", "Oe", "kOe"},
          .key = "h"};
}

TableColumn flux_density() {
  return {
      .measure = measure::flux_density,
      .names = {"b", "flux density", "magnetic flux density", "induction", "磁束密度"},
      .example = "B (T)",
      .lookalikes = {"j", "jmax", "polarisation", "polarization", "磁気分極", "intrinsic", "b-h",
                     "m", "4πm", "mu0m", "µ0m", "μ0m", "mu0h", "µ0h", "μ0h", "rms", "brms"},
      .units = {"T", "mT", "G", "kG"},
      .key = "b"};
}

/// J = B - μ0 H, which makers of electrical steel publish.
TableColumn polarisation() {
  return {.measure = {measure::flux_density.dimension, "a polarisation J", "T, mT or G"},
          .names = {"j", "jmax", "polarisation", "polarization", "磁気分極"},
          .example = "J (T)",
          .lookalikes = {"b", "bmax", "mu0h", "µ0h", "μ0h", "rms"},
          .units = flux_density().units,
          .key = "j"};
}

/// Whether the first column stays within the few tesla of any iron while the second runs away.
/// FEMM saves curves so.
bool has_b_first(const std::vector<TableRow>& rows) {
  const TableRow top = std::ranges::max(rows, {}, [](const TableRow& row) { return row[0].value; });
  const auto is_steeper = [&](const TableRow& row) {
    return row[0].value * top[1].value > 2 * top[0].value * row[1].value;
  };
  return top[0].value <= 3 && top[1].value >= 100 && std::ranges::any_of(rows, is_steeper);
}

}  // namespace

TableRequest request_bh(const Node& table) {
  if (table.is_map())
    std::ignore = Record(table, "a B-H table", {"file", "columns", "units", "decimal"});
  const bool has_j = std::ranges::any_of(
      table.children, [](const Node& entry) { return entry.find("j") != nullptr; });
  return read_table_request(table, {field_strength(), has_j ? polarisation() : flux_density()});
}

void make_bh_curve(const TableRequest& request, CsvTable& file) {
  if (request.columns[1].key == "j") {
    for (auto& [h, j] : file.rows) j.value += mu0 * h.value;
  } else if (file.is_bare && has_b_first(file.rows)) {
    for (auto& [first, second] : file.rows) std::swap(first, second);
    file.notes.push_back(fmt::format(
        "with no header, the columns were taken by their sizes to be B in T, then H in A/m. To "
        "say so, write {}",
        request.with("columns: {b: 1, h: 2}")));
  }
}

}  // namespace denkai::client
