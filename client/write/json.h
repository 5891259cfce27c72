#pragma once

// The JSON of docs/command-line.md. Each text ends with a new line.

#include <optional>
#include <span>
#include <string>

#include "client/session/sweep_outcome.h"
#include "denkai/v1/job.pb.h"
#include "denkai/v1/status.pb.h"

namespace denkai::client {

/// The job as far as it is known. Only a `result` adds the outputs, and only the `physics`
/// marks those that are time averages.
[[nodiscard]] std::string job_json(const v1::Job& job, const std::optional<v1::Result>& result,
                                   v1::Physics physics = {});

/// Likewise, with each run as a job that has `parameters` too.
[[nodiscard]] std::string sweep_json(const SweepOutcome& sweep);

[[nodiscard]] std::string server_json(const v1::ServerStatus& status);

/// The verdict on a job that is valid.
[[nodiscard]] std::string check_json(std::span<const std::string> warnings,
                                     std::optional<double> memory_bytes = {});

}  // namespace denkai::client
