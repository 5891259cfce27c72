#pragma once

#include <string>
#include <vector>

#include "core/model/setup.h"

namespace denkai::model {

/// Resolves the names of shapes and their parts, and notes which shapes were asked for.
/// Lookups throw InputError at `path` for a name that is unknown or that stands for nothing.
class Names {
 public:
  explicit Names(const Setup& device) : device_(&device), used_(device.regions.size()) {}

  [[nodiscard]] const std::vector<int>& figures(const std::string& name, const Path& path);

  /// The faces in the domain, in the order of `Setup::add_stretches`.
  [[nodiscard]] std::vector<Stretch> boundary(const std::string& name, const Path& path);

  /// Warns of shapes that can have no effect.
  void warn_of_unused(Warnings& warnings) const;

  /// Says why nothing of a shape is in the domain.
  [[noreturn]] void refuse_hidden(const std::string& name, const Path& path) const;

 private:
  const Setup* device_;
  std::vector<bool> used_;
};

}  // namespace denkai::model
