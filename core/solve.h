#pragma once

#include <cstdint>
#include <functional>
#include <stop_token>
#include <string>
#include <vector>

#include "core/errors.h"
#include "denkai/v1/problem.pb.h"
#include "denkai/v1/result.pb.h"

namespace denkai {

/// What the host allows one job. The problem's own limits apply where they are lower.
struct Resources {
  /// 0 uses every core. The numbers do not depend on it.
  int threads = 0;
  std::uint64_t max_unknowns = 4'000'000;
  double max_seconds = 3600;
};

/// Builds a step's mesh and field, which costs about as much as the step did.
using FieldSource = std::function<v1::Field()>;

/// Hears of each step, on the solving thread. The source is valid during the call only.
using Observer = std::function<void(const v1::Step&, const FieldSource&)>;

struct Solution {
  v1::Result result;
  /// The mesh and field that the result comes from. Owns what it needs.
  FieldSource field;
};

/// Makes every check that `solve` makes before its first step, and returns the warnings.
/// Costs one coarse mesh. Thread-safe.
///
/// Throws InputError, or Cancelled soon after a stop is requested.
std::vector<std::string> validate(const v1::Problem& problem, const Resources& resources = {},
                                  const std::stop_token& stop = {});

/// Validates the problem, then refines until every output is within the tolerance. Where a limit
/// comes first, returns the best result so far with `converged` false. Thread-safe.
///
/// Throws InputError before the first step, SolveError, or Cancelled. A stop request goes unheard
/// during a factorisation, which can take seconds.
[[nodiscard]] Solution solve(const v1::Problem& problem, const Resources& resources = {},
                             const Observer& observer = {}, const std::stop_token& stop = {});

}  // namespace denkai
