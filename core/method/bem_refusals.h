#pragma once

#include <optional>
#include <string>

#include "core/errors.h"
#include "core/model/setup.h"

// What boundary elements cannot solve, in 2D and in 3D.
namespace denkai::method {

/// On a body in contact, the stress is integrated as it stands, and a corner with no more than this
/// exponent leaves it no integral.
inline constexpr double thin_edge_exponent = 0.55;

[[nodiscard]] InputError bem_refusal(const std::string& what, const char* path = "solve.method");

[[nodiscard]] InputError no_boundary_refusal();
[[nodiscard]] InputError sharp_contact_refusal(const std::string& output, const std::string& place);

/// For space charge in a region, or for the `anisotropic` property that it needs, unless null.
[[nodiscard]] std::optional<InputError> material_refusal(const model::Setup& setup, int region,
                                                         const char* anisotropic);

}  // namespace denkai::method
