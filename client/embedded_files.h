#pragma once

// Text files that the build compiles into the program; see embed.cmake.

#include <span>
#include <string_view>

namespace denkai::client {

struct EmbeddedFile {
  /// Without its folder and extension.
  std::string_view name;
  std::string_view text;
};

/// The jobs in examples/, by name.
[[nodiscard]] std::span<const EmbeddedFile> example_files();

/// The report's "page" and "style", and then its scripts in order.
[[nodiscard]] std::span<const EmbeddedFile> report_files();

}  // namespace denkai::client
