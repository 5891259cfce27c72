#include "server/common/job_runner.h"

#include <fmt/core.h>

#include <exception>
#include <new>
#include <utility>

#include "server/common/job_record.h"
#include "server/common/kept_fields.h"

namespace denkai::server {
namespace {

bool wants_too_many_threads(const v1::JobOptions& options, const Resources& host) {
  return host.threads > 0 && std::cmp_greater(options.threads(), host.threads);
}

Resources granted(const v1::JobOptions& options, Resources host) {
  if (options.threads() > 0 && !wants_too_many_threads(options, host)) {
    host.threads = static_cast<int>(options.threads());
  }
  return host;
}

std::string threads_warning(const v1::JobOptions& options, const Resources& host) {
  return fmt::format("{} threads were asked for, but this server gives a job {}", options.threads(),
                     host.threads);
}

}  // namespace

v1::JobError current_error() {
  try {
    throw;
  } catch (const Cancelled&) {
    throw;
  } catch (const InputError& refusal) {
    v1::JobError error = job_error("INVALID_PROBLEM", refusal.what());
    *error.mutable_fault() = to_fault(refusal);
    return error;
  } catch (const SolveError& failure) {
    return job_error("SOLVE_FAILED", failure.what());
  } catch (const std::bad_alloc&) {
    return job_error("MEMORY_LIMIT",
                     "the job ran out of memory; loosen the tolerance, or set solve.max_unknowns");
  } catch (const std::exception& bug) {
    return job_error("INTERNAL", fmt::format("internal error: {}", bug.what()));
  }
}

std::variant<std::vector<std::string>, v1::JobError> check_job(const v1::Problem& problem,
                                                               const v1::JobOptions& options,
                                                               const Resources& host) {
  try {
    std::vector<std::string> warnings = validate(problem, granted(options, host));
    if (wants_too_many_threads(options, host)) warnings.push_back(threads_warning(options, host));
    return warnings;
  } catch (const std::exception&) {
    return current_error();
  }
}

std::variant<Solved, v1::JobError> run_job(const v1::Problem& problem,
                                           const v1::JobOptions& options, const Resources& host,
                                           const StepSink& on_step, const std::stop_token& stop) {
  std::exception_ptr sink_failure;
  std::uint64_t unknowns_so_far = 0;
  const auto observer = [&](const v1::Step& step, const FieldSource& build_field) {
    std::optional<v1::Field> field;
    unknowns_so_far += step.unknowns();
    const bool early = unknowns_so_far <= early_unknowns;
    if (options.keep_fields() == v1::KEEP_FIELDS_ALL || (keeps_step_fields(options) && early)) {
      field = build_field();
    }
    try {
      on_step(step, field ? &*field : nullptr);
    } catch (...) {
      sink_failure = std::current_exception();
      throw;
    }
  };

  try {
    Solution solution = solve(problem, granted(options, host), observer, stop);
    Solved solved{.result = std::move(solution.result)};
    if (options.keep_fields() != v1::KEEP_FIELDS_NONE) solved.field = solution.field();
    if (wants_too_many_threads(options, host)) {
      solved.result.add_warnings(threads_warning(options, host));
    }
    return solved;
  } catch (const std::exception&) {
    if (sink_failure) std::rethrow_exception(sink_failure);
    return current_error();
  }
}

}  // namespace denkai::server
