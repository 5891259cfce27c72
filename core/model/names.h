#pragma once

#include <string>
#include <vector>

#include "core/model/device.h"

namespace denkai::model {

/// One face of a named boundary.
struct Stretch {
  int face = 0;
  /// Whether the boundary runs against its edge.
  bool backward = false;
  bool on_sheet = false;
};

/// Resolves the names of shapes and their parts, and notes which shapes were asked for.
/// Lookups throw InputError at `path` for a name that is unknown or that stands for nothing.
class Names {
 public:
  explicit Names(const Device& device) : device_(&device), used_(device.figures.size()) {}

  [[nodiscard]] const std::vector<int>& figures(const std::string& name, const Path& path);

  /// The faces in the domain, in order along the boundary. Of an edge's two, that inside the shape
  /// or on the sheet's left comes first. The axis is no boundary, but a sheet or a part may name
  /// it.
  [[nodiscard]] std::vector<Stretch> boundary(const std::string& name, const Path& path);

  /// Warns of shapes that can have no effect.
  void warn_of_unused(Warnings& warnings) const;

  /// Says why nothing of a shape is in the domain.
  [[noreturn]] void refuse_hidden(const std::string& name, const Path& path) const;

 private:
  [[nodiscard]] std::vector<std::string> parts_of(int figure) const;
  void add_stretches(int figure, const std::string& part, std::vector<Stretch>& stretches) const;

  const Device* device_;
  std::vector<bool> used_;
};

}  // namespace denkai::model
