#pragma once

#include <stop_token>
#include <vector>

#include "core/mesh/mesh.h"
#include "core/model/bottlenecks.h"
#include "core/model/goal.h"

namespace denkai::model {

/// A 2D problem that has passed every check, with its names resolved. It favours no method.
struct Model final : Goal {
  Device device;
  Conditions conditions;
  /// The coarsest mesh, which shows how the domain hangs together.
  mesh::Mesh mesh;
  /// What to add to a solved potential. Far from the origin, an applied field's would cost digits.
  double level = 0;
  std::vector<Bottleneck> bottlenecks;

  Model(Device painted, Conditions placed, mesh::Mesh coarsest)
      : device(std::move(painted)), conditions(std::move(placed)), mesh(std::move(coarsest)) {}

  [[nodiscard]] const Setup& setup() const override { return device; }
};

/// Throws InputError and Cancelled.
[[nodiscard]] Model make_model(const v1::Problem& problem, const std::stop_token& stop = {});

/// What in it only finite elements solve, for a message; or null.
[[nodiscard]] const char* find_speciality(const Model& model);

/// A mesh of the device, cut along its slits, with no side longer than `size`.
/// Throws InputError where the geometry cannot be meshed, and Cancelled.
[[nodiscard]] mesh::Mesh make_mesh(const Device& device, const Conditions& conditions,
                                   double tolerance, double size, const std::stop_token& stop);

}  // namespace denkai::model
