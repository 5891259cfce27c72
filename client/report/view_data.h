#pragma once

// What the page's view of the field draws.

#include <nlohmann/json_fwd.hpp>

#include "client/draw/field_image.h"
#include "client/session/session.h"
#include "core/post/field_sampler.h"

namespace denkai::client {

/// What can be shown in colour, with its scales.
[[nodiscard]] nlohmann::json shades_data(const post::Overview& overview, const FieldImage& image);

/// What the page knows of a device in any space. Its unit of length suits the `width`.
[[nodiscard]] nlohmann::json kind_data(const post::Overview& overview, double width);

[[nodiscard]] nlohmann::json device_data(const post::Overview& overview);

/// The fields of the steps that there is room for, and that of the result, in order. The sampler is
/// of the last.
[[nodiscard]] nlohmann::json layers_data(const Outcome& outcome, const model::Model& model,
                                         const post::Overview& overview,
                                         const post::FieldSampler& sampler);

}  // namespace denkai::client
