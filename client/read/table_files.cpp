#include "client/read/table_files.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "client/read/file_paths.h"
#include "client/read/table_curves.h"
#include "client/read/text.h"

namespace denkai::client {
namespace {

/// Calls `include` with each value of `key` in a section's entries that names a file.
template <typename Include>
void for_each_file(Node* section, std::string_view key, Include include) {
  if (section == nullptr) return;
  for (Node& entry : section->children) {
    Node* table = entry.find(key);
    if (table != nullptr && (table->is_map() || table->kind == Node::Kind::scalar)) include(*table);
  }
}

/// A row that is written twice says no more than once.
void drop_repeats(std::vector<TableRow>& rows) {
  const auto repeats = std::ranges::unique(rows, [](const TableRow& a, const TableRow& b) {
    return a[0].value == b[0].value && a[1].value == b[1].value;
  });
  rows.erase(repeats.begin(), repeats.end());
}

class Includer {
 public:
  Includer(std::string job_path, std::vector<std::string>& notes)
      : job_path_(std::move(job_path)), notes_(notes) {}

  void include_bh(Node& table) {
    const TableRequest request = request_bh(table);
    CsvTable file = read(table, request);
    make_bh_curve(request, file);
    keep_notes(request, file);
    table.children = pairs(table, file, file.rows);
    table.kind = Node::Kind::list;
  }

  void include_polarization(Node& table) {
    const TableRequest request = request_polarization(table);
    CsvTable file = read(table, request);
    const std::vector<TableRow> measured = make_polarization_curve(table, request, file);
    keep_notes(request, file);
    table.kind = Node::Kind::map;
    const auto add_list = [&](const char* key, const std::vector<TableRow>& rows) {
      table.children.push_back({.kind = Node::Kind::list,
                                .place = table.place,
                                .children = pairs(table, file, rows),
                                .key = key});
    };
    add_list("points", file.rows);
    add_list("measured", measured);
  }

  [[nodiscard]] std::vector<std::shared_ptr<const Source>> files() && { return std::move(files_); }

 private:
  CsvTable read(const Node& table, const TableRequest& request) {
    const Place& place = table_path(table).place;
    if (files_.size() == max_table_files) {
      throw Mistake(place,
                    fmt::format("the job is over the limit of {} table files", max_table_files));
    }
    const std::string path = path_beside(job_path_, request.file);
    try {
      files_.push_back(decode(path, read_bytes(path, max_table_bytes)));
    } catch (const Mistake& mistake) {
      if (mistake.place().source->has_lines) throw;
      throw Mistake(place, fmt::format("{}: {}", mistake.place().describe(), mistake.what()));
    }
    bytes_ += files_.back()->text.size();
    if (bytes_ > 2 * max_table_bytes) {
      throw Mistake(place, fmt::format("the job's table files are over the limit of {} MiB in all",
                                       2 * max_table_bytes >> 20U));
    }
    CsvTable file = read_csv_table(files_.back(), request);
    drop_repeats(file.rows);
    return file;
  }

  void keep_notes(const TableRequest& request, const CsvTable& file) {
    for (const std::string& note : file.notes) notes_.push_back(request.file + ": " + note);
  }

  std::vector<Node> pairs(const Node& table, const CsvTable& file,
                          const std::vector<TableRow>& rows) {
    if (rows.size() > max_curve_points) {
      throw Mistake(Place{file.source, rows[max_curve_points][0].offset},
                    fmt::format("the curve is over the limit of {} points", max_curve_points));
    }
    points_ += rows.size();
    if (points_ > max_table_points) {
      throw Mistake(table.place,
                    fmt::format("the job's table files are over the limit of {} points in all",
                                max_table_points));
    }
    std::vector<Node> list;
    for (const TableRow& row : rows) {
      Node& pair =
          list.emplace_back(Node{.kind = Node::Kind::list, .place = {file.source, row[0].offset}});
      for (const auto& [value, offset] : row) {
        pair.children.push_back({.kind = Node::Kind::scalar,
                                 .place = {file.source, offset},
                                 .text = fmt::format("{}", value)});
      }
    }
    return list;
  }

  std::string job_path_;
  std::vector<std::string>& notes_;
  std::vector<std::shared_ptr<const Source>> files_;
  std::size_t bytes_ = 0;
  std::size_t points_ = 0;
};

}  // namespace

std::vector<std::shared_ptr<const Source>> include_table_files(Node& job,
                                                               std::vector<std::string>& notes) {
  Includer includer(job.place.source->name, notes);
  for_each_file(job.find("materials"), "bh", [&](Node& table) { includer.include_bh(table); });
  for_each_file(job.find("polarizations"), "table",
                [&](Node& table) { includer.include_polarization(table); });
  return std::move(includer).files();
}

}  // namespace denkai::client
