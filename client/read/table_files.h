#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "client/read/node.h"

namespace denkai::client {

inline constexpr std::size_t max_table_bytes = std::size_t{256} << 20U;
// Of one job.
inline constexpr std::size_t max_table_files = 100;
inline constexpr std::size_t max_table_points = 100'000;

/// Puts in place of each table file that a job's document names the points that it gives, in SI
/// and with their places in that file. A "bh" becomes a list. A polarisation's "table" becomes a
/// map with the lists "points" and "measured", and keeps the keys that may use parameters. Returns
/// the files, and adds to `notes`. Throws Mistake.
std::vector<std::shared_ptr<const Source>> include_table_files(Node& job,
                                                               std::vector<std::string>& notes);

}  // namespace denkai::client
