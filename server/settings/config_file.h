#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace denkai::server {

struct ConfigEntry {
  std::string key;
  std::string value;
  /// "FILE:LINE:COLUMN" of the key.
  std::string place;
};

/// Reads a YAML map from keys to single values. Throws UsageError.
[[nodiscard]] std::vector<ConfigEntry> read_config_file(const std::filesystem::path& file);

}  // namespace denkai::server
