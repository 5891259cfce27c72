#pragma once

#include <cstdint>
#include <optional>

#include "core/bem/boundary.h"

namespace denkai::bem {

/// The least of the host's limit, the problem's own, and what memory can bear.
[[nodiscard]] int unknowns_allowed(std::uint64_t host_limit, const model::Settings& settings = {});

/// Whether the matrices for this many nodes are better compressed.
[[nodiscard]] bool worth_compressing(int nodes);

/// The unknowns up to which a factorisation is quicker than iterations for all the model's loads.
[[nodiscard]] int most_to_factorize(const model::Model& model);

/// Typical seconds for a step with this many unknowns: uncompressed, and as it is really taken.
[[nodiscard]] double dense_cost(const model::Model& model, std::uint64_t unknowns);
[[nodiscard]] double step_cost(const model::Model& model, std::uint64_t unknowns);

/// Why boundary elements cannot solve a model, if they cannot.
[[nodiscard]] std::optional<InputError> find_obstacle(const model::Model& model);
/// The same for what shows only in its boundary. The model must have no obstacle.
[[nodiscard]] std::optional<InputError> find_obstacle(const Boundary& boundary);

}  // namespace denkai::bem
