#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "client/read/scan.h"
#include "client/read/table_curves.h"

namespace denkai::client {
namespace {

/// Of the rows that a report plots under a fitted curve.
constexpr std::size_t most_plotted = 600;

TableColumn potential() {
  return {.measure = measure::voltage,
          .names = {"e", "u", "ewe", "potential", "voltage", "electrode potential", "電位"},
          .example = "E (V)",
          .units = {"V", "mV"},
          // BioLogic's, Gamry's and Metrohm's for what was measured, rather than applied.
          .preferred = {"ewe", "<ewe>", "vf", "we(1) potential"},
          .key = "potential"};
}

TableColumn current(const Node& table) {
  const TableRequest so_far{.key = table.key, .file = table_path(table).text};
  const std::vector<std::string_view> preferred{"<i>", "im", "we(1) current"};
  if (table.find("area") != nullptr) {
    return {.measure = measure::current,
            .names = {"i", "current", "電流"},
            .example = "I (mA)",
            .units = {"A", "mA", "uA", "nA"},
            .preferred = preferred,
            .twin = {{measure::current_density.dimension,
                      R"(That is a current density already: take "area" out of the job.)"}},
            .key = "current"};
  }
  return {.measure = measure::current_density,
          .names = {"i", "j", "current density", "電流密度"},
          .example = "i (mA/cm2)",
          .units = {"A/m2", "mA/m2", "A/dm2", "A/cm2", "mA/cm2", "uA/cm2"},
          .preferred = preferred,
          .twin = {{measure::current.dimension,
                    "That is a current. Give the area of the electrode that it was measured on, "
                    "as in " +
                        so_far.with("area: 1 cm2")}},
          .key = "current"};
}

SweepChoice read_sweep_choice(const Node* node) {
  if (node == nullptr) return {};
  constexpr std::string_view wanted = R"(a sweep's number from 1 up, or "all")";
  const std::string& text = node->as_text(wanted);
  if (text == "all") return {.all = true};
  std::size_t number = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, number).ptr != end || number == 0) node->refuse(wanted);
  return {.index = number - 1};
}

Readings readings_of(const std::vector<TableRow>& rows) {
  Readings readings;
  readings.reserve(rows.size());
  for (const auto& [e, i] : rows) readings.push_back({e.value, i.value});
  return readings;
}

bool wants_fit(const Node& table, const Readings& readings) {
  const Node* sweep = table.find("sweep");
  if (const Node* smooth = table.find("smooth")) {
    if (smooth->as_boolean()) return true;
    if (sweep == nullptr) return false;
    throw Mistake(sweep->key_place, R"("sweep" does not go with "smooth: false")");
  }
  return sweep != nullptr || readings.size() > max_curve_points || is_raw_scan(readings);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string percent(double share) {
  return share < 0.095 ? fmt::format("{:.1f}%", std::ceil(1000 * share) / 10)
                       : fmt::format("{:.0f}%", std::ceil(100 * share));
}

std::string describe(const FittedScan& scan, std::size_t rows) {
  std::string text = fmt::format("a scan of {} was smoothed into a curve of {} points. ",
                                 counted(rows, "row"), scan.curve.size());
  if (scan.sweeps > 1 && scan.used.size() == scan.sweeps) {
    text += fmt::format(R"(Its {} sweeps were merged; "sweep" can choose one. )", scan.sweeps);
  } else if (scan.sweeps > 1) {
    std::vector<std::size_t> numbers = scan.used;
    for (std::size_t& number : numbers) ++number;
    text += fmt::format("Of its {} sweeps{} only number {} was used{}. ", scan.sweeps,
                        scan.sweeps_differ ? ", which differ," : "", fmt::join(numbers, " with "),
                        scan.sweeps_differ ? R"(; "sweep" can choose another)" : "");
  }
  if (scan.sorted) text += "Its rows were sorted by potential. ";
  if (scan.spikes > 0) text += fmt::format("It lost {}. ", counted(scan.spikes, "spike"));
  text += scan.falls == 0
              ? "The curve's current never falls. "
              : fmt::format("The curve keeps {} of the current. ", counted(scan.falls, "fall"));
  return text + fmt::format("Half of the rows used are within {} of it, and 9 in 10 within {}",
                            percent(scan.median_distance), percent(scan.wide_distance));
}

/// Replaces the rows by the fitted curve.
void fit(const Node& table, const Readings& readings, CsvTable& file) {
  const Node* sweep = table.find("sweep");
  const SweepChoice choice = read_sweep_choice(sweep);
  const FittedScan scan = fit_scan(readings, choice);
  if (choice.index >= scan.sweeps) {
    throw Mistake(sweep->place, "the scan has only " + counted(scan.sweeps, "sweep"));
  }
  const std::size_t offset = file.rows.front()[0].offset;
  if (scan.curve.size() < 2) {
    throw Mistake(Place{file.source, offset}, "the potential does not change, so this is no scan");
  }
  file.notes.push_back(describe(scan, readings.size()));
  file.rows.clear();
  for (const auto& [e, i] : scan.curve) file.rows.push_back({{{e, offset}, {i, offset}}});
}

/// Looks for the other convention of signs, and for magnitudes.
void check_signs(const Node& table, const TableRequest& request, bool fitted, CsvTable& file) {
  Readings curve = readings_of(file.rows);
  std::ranges::stable_sort(curve, {}, &Reading::potential);
  const double first = curve.front().current;
  const double last = curve.back().current;
  const bool only_falls =
      first > last && std::ranges::is_sorted(curve, std::greater{}, &Reading::current);
  const bool is_reversed = first > 0 && last < 0;
  const Node* positive = table.find("positive");
  const Place place{file.source, file.rows.front()[1].offset};
  if (only_falls || (is_reversed && fitted && positive == nullptr)) {
    const bool flipped = positive != nullptr && positive->text == "cathodic";
    throw Mistake(place,
                  fmt::format("the table's current falls as its potential rises\nIf the "
                              "file's positive currents are {0}, write {1}",
                              flipped ? "anodic" : "cathodic",
                              request.with(flipped ? "positive: anodic" : "positive: cathodic")));
  }
  const double least = std::ranges::min(curve, {}, &Reading::current).current;
  if (least >= 0 && std::min(first, last) > 10 * least && curve[1].current < first) {
    file.notes.emplace_back(
        "the current dips toward zero but is nowhere negative. If these are magnitudes, the curve "
        "is wrong: cathodic currents need their minus sign");
  }
}

std::vector<TableRow> thinned(const std::vector<TableRow>& rows) {
  const std::size_t count = std::min(rows.size(), most_plotted);
  std::vector<TableRow> kept{rows.front()};
  for (std::size_t k = 1; k < count; ++k) kept.push_back(rows[k * (rows.size() - 1) / (count - 1)]);
  return kept;
}

}  // namespace

TableRequest request_polarization(const Node& table) {
  if (table.is_map()) {
    std::ignore = Record(
        table, "a polarisation table",
        {"file", "columns", "units", "decimal", "area", "offset", "positive", "sweep", "smooth"});
  }
  return read_table_request(table, {potential(), current(table)});
}

std::vector<TableRow> make_polarization_curve(const Node& table, const TableRequest& request,
                                              CsvTable& file) {
  const Node* positive = table.find("positive");
  if (positive != nullptr && positive->as_choice({"anodic", "cathodic"}) == 1) {
    for (auto& [e, i] : file.rows) i.value = -i.value;
  }
  const Readings readings = readings_of(file.rows);
  const auto is_far = [](const Reading& reading) { return std::abs(reading.potential) > 50; };
  if (file.is_bare && std::ranges::any_of(readings, is_far)) {
    file.notes.push_back(
        "with no header, the first column was taken to be the potential in V, though it goes past "
        "50. " +
        request.how_to_choose());
  }

  std::vector<TableRow> measured;
  if (wants_fit(table, readings)) {
    measured = thinned(file.rows);
    fit(table, readings, file);
  }
  check_signs(table, request, !measured.empty(), file);
  return measured;
}

}  // namespace denkai::client
