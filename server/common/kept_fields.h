#pragma once

#include <cstdint>

#include "denkai/v1/job.pb.h"

namespace denkai::server {

/// KEEP_FIELDS_EARLY keeps the steps' fields until they have more unknowns than this together.
inline constexpr std::uint64_t early_unknowns = 100'000;

[[nodiscard]] inline bool keeps_step_fields(const v1::JobOptions& options) {
  return options.keep_fields() == v1::KEEP_FIELDS_ALL ||
         options.keep_fields() == v1::KEEP_FIELDS_EARLY;
}

}  // namespace denkai::server
