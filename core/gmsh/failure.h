#pragma once

#include <optional>
#include <stdexcept>
#include <string>

#include "core/geometry/space.h"

namespace denkai::gmsh {

/// One try at a mesh came to nothing. Other settings may do better.
class Failure : public std::runtime_error {
 public:
  explicit Failure(const std::string& message, std::optional<geometry::Vec3> where = {})
      : std::runtime_error(message), where_(where) {}

  [[nodiscard]] const std::optional<geometry::Vec3>& where() const { return where_; }

 private:
  std::optional<geometry::Vec3> where_;
};

}  // namespace denkai::gmsh
