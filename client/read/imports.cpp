#include "client/read/imports.h"

#include <fmt/core.h>

#include "client/read/file_paths.h"
#include "client/read/text.h"

namespace denkai::client {

std::string Imports::find(const Node& path) const {
  return path_beside(job_path_, path.as_text("a file's path"));
}

std::string Imports::read(const std::string& file, const Node& path) {
  std::string bytes;
  try {
    bytes = read_bytes(file, max_import_bytes);
  } catch (const Mistake& mistake) {
    throw Mistake(path.place, fmt::format("{}: {}", file, mistake.what()));
  }
  bytes_ += bytes.size();
  if (bytes_ > 2 * max_import_bytes) {
    throw Mistake(path.place, fmt::format("the job's files are over the limit of {} MiB in all",
                                          2 * max_import_bytes >> 20U));
  }
  return bytes;
}

}  // namespace denkai::client
