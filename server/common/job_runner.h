#pragma once

#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <variant>
#include <vector>

#include "core/solve.h"
#include "denkai/v1/job.pb.h"

namespace denkai::server {

/// Hears of each step. The field is null unless the job keeps it.
using StepSink = std::function<void(const v1::Step&, const v1::Field*)>;

struct Solved {
  v1::Result result;
  std::optional<v1::Field> field;
};

/// Describes the exception that is being handled, unless it is Cancelled, which it rethrows.
[[nodiscard]] v1::JobError current_error();

/// Validates a job on a host that allows it `host`. Returns the warnings, or why it is refused.
[[nodiscard]] std::variant<std::vector<std::string>, v1::JobError> check_job(
    const v1::Problem& problem, const v1::JobOptions& options, const Resources& host);

/// Solves a job, and builds the fields that its options ask for. A worker process and an embedded
/// session both come here.
///
/// Throws Cancelled, and whatever `on_step` throws. Any other failure is returned.
[[nodiscard]] std::variant<Solved, v1::JobError> run_job(const v1::Problem& problem,
                                                         const v1::JobOptions& options,
                                                         const Resources& host,
                                                         const StepSink& on_step,
                                                         const std::stop_token& stop = {});

}  // namespace denkai::server
