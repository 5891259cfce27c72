#pragma once

// What each kind of table asks of its file, and makes of the rows. All throw Mistake.

#include <vector>

#include "client/read/csv_table.h"

namespace denkai::client {

/// Of one table that is used row by row.
inline constexpr std::size_t max_curve_points = 20'000;

/// `table` is the job's value: a path, or a map with a "file".
[[nodiscard]] TableRequest request_bh(const Node& table);
[[nodiscard]] TableRequest request_polarization(const Node& table);

/// Leaves rows of H and B.
void make_bh_curve(const TableRequest& request, CsvTable& file);

/// Leaves rows of potential and anodic current. If those had to be fitted, returns some of the
/// rows that were measured.
[[nodiscard]] std::vector<TableRow> make_polarization_curve(const Node& table,
                                                            const TableRequest& request,
                                                            CsvTable& file);

}  // namespace denkai::client
