#pragma once

#include <any>
#include <map>
#include <mutex>
#include <string>
#include <typeindex>
#include <vector>

#include "client/read/node.h"
#include "client/read/numbers.h"

namespace denkai::client {

/// Of one drawing, mesh or model.
inline constexpr std::size_t max_import_bytes = std::size_t{256} << 20U;

/// The files that a job's shapes name. Each is parsed once, however many runs a sweep has.
class Imports {
 public:
  /// Paths lead from the folder of this file.
  explicit Imports(std::string job_path) : job_path_(std::move(job_path)) {}

  /// What `parse` makes of the file that a node names, given its path and its bytes. Thread-safe.
  /// Throws Mistake.
  template <class Parsed>
  [[nodiscard]] const Parsed& load(const Node& path,
                                   Parsed (*parse)(const std::string&, std::string_view)) {
    const std::scoped_lock lock(mutex_);
    const std::string file = find(path);
    std::any& parsed = parsed_[{file, typeid(Parsed)}];
    if (!parsed.has_value()) parsed = parse(file, read(file, path));
    return *std::any_cast<Parsed>(&parsed);
  }

 private:
  [[nodiscard]] std::string find(const Node& path) const;
  [[nodiscard]] std::string read(const std::string& file, const Node& path);

  std::string job_path_;
  std::mutex mutex_;
  std::map<std::pair<std::string, std::type_index>, std::any> parsed_;
  std::size_t bytes_ = 0;
};

/// What the reader of a shape may need.
struct ShapeContext {
  const Numbers& numbers;
  Imports& imports;
  /// The job's own, or its default.
  double tolerance = 0;
  /// Takes what the user should know of how a file was read.
  std::vector<std::string>& notes;
  /// How many times closer than usual arcs must follow splines.
  double finer = 1;
};

}  // namespace denkai::client
