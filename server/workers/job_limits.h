#pragma once

#include <cstdint>

#include "core/solve.h"

namespace denkai::server {

/// What the daemon allows one job.
struct JobLimits {
  /// The solver keeps to these by itself, and returns its best result.
  Resources resources;
  /// Resident memory beyond which the worker is killed. 0 sets no limit.
  std::uint64_t memory_bytes = 0;
};

}  // namespace denkai::server
