#include "client/read/file_paths.h"

#include <algorithm>
#include <filesystem>
#include <optional>

#include "client/read/text.h"
#include "client/read/unicode.h"

namespace denkai::client {
namespace {

namespace fs = std::filesystem;

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

bool reads_as(const std::string& stored, const std::string& wanted) {
  try {
    return composed(decode(stored, stored)->text) == wanted;
  } catch (const Mistake&) {
    return false;
  }
}

/// Nothing unless just one entry of the folder fits.
std::optional<fs::path> find_in(const fs::path& folder, const fs::path& name) {
  if (is_there(folder / name)) return folder / name;
  const std::string wanted = composed(name.string());
  std::optional<fs::path> found;
  std::error_code fault;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, fault), end; entry != end;
       entry.increment(fault)) {
    if (!reads_as(entry->path().filename(), wanted)) continue;
    if (found) return std::nullopt;
    found = folder / entry->path().filename();
  }
  return found;
}

}  // namespace

std::string path_beside(const std::string& job_path, const std::string& written) {
  std::optional<fs::path> found = fs::path(job_path).parent_path();
  const fs::path literal = *found / written;
  if (literal == "-") return "./-";
  if (is_there(literal)) return literal;

  std::string slashed = written;
  std::ranges::replace(slashed, '\\', '/');
  for (const fs::path& name : fs::path(slashed)) {
    found = find_in(*found, name);
    if (!found) return literal;
  }
  return *found;
}

}  // namespace denkai::client
