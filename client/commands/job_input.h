#pragma once

#include "client/commands/commands.h"
#include "client/read/job_file.h"
#include "core/errors.h"

namespace denkai::client {

/// Reads the job that the arguments name, with their overrides. Throws Mistake.
[[nodiscard]] JobFile load_job(const Arguments& arguments);

/// The solver's refusal, at the place in the job that it is about.
[[nodiscard]] Mistake located(const JobFile& job, const InputError& refusal);

}  // namespace denkai::client
