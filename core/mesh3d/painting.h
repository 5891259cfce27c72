#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "core/mesh3d/panelling.h"
#include "core/mesh3d/shell.h"

namespace denkai::mesh3d {

/// An assembly's faces: those of Gmsh's model, in a process of its own, and then the framework's.
class Painting {
 public:
  /// The assembly and the framework must outlive it.
  Painting(const model3d::Assembly& assembly, const Framework& framework, const Cut& cut,
           std::stop_token stop);

  [[nodiscard]] bool empty() const { return faces_.empty(); }

  /// `triangles` is a generous guess at how many there will be.
  [[nodiscard]] Shell shell(const Lengths& lengths, double turn, double triangles);

 private:
  /// Runs in the process. The first question is empty.
  Message answer(Message& question);

  const model3d::Assembly& assembly_;
  const Framework& framework_;
  Cut cut_;
  std::stop_token stop_;
  Paneller paneller_;
  std::vector<Face> faces_;
  /// How many of those are Gmsh's.
  int drawn_ = 0;
  std::optional<Triangulator> triangulator_;
  std::optional<Process> process_;
};

}  // namespace denkai::mesh3d
