#pragma once

#include <cstdint>
#include <memory>

#include "core/method3d/solver.h"
#include "core/parallel.h"
#include "core/solve.h"

namespace denkai {

[[nodiscard]] Crew crew_for(const Resources& resources, const std::stop_token& stop);

/// The solver that the model asks for, or else the one that promises to be faster.
/// Throws InputError and Cancelled.
[[nodiscard]] std::unique_ptr<method::Solver> choose_solver(
    const std::shared_ptr<const model::Model>& model, std::uint64_t host_limit, const Crew& crew);

/// The same in 3D, where the solver makes the model from its own first mesh.
[[nodiscard]] std::unique_ptr<method3d::Solver> choose_solver(const v1::Problem& problem,
                                                              std::uint64_t host_limit,
                                                              const Crew& crew);

/// Throws the InputError that `choose_solver` would, without making a fine mesh; or Cancelled.
void check_method(const std::shared_ptr<const model::Model>& model, std::uint64_t host_limit,
                  const Crew& crew);

}  // namespace denkai
