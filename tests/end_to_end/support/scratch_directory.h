#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace denkai::test {

/// A new, empty directory that is removed with its contents at the end of the scope.
class ScratchDirectory {
 public:
  ScratchDirectory();
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;
  ~ScratchDirectory();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// The full path of an entry, which need not exist.
  [[nodiscard]] std::string operator/(std::string_view name) const { return path_ / name; }

  /// Creates or replaces a file, and returns its full path.
  std::string write(std::string_view name, std::string_view content) const;

 private:
  std::filesystem::path path_;
};

/// Throws std::runtime_error if the file can't be read.
[[nodiscard]] std::string read_file(const std::filesystem::path& path);

}  // namespace denkai::test
