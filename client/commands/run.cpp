#include "client/commands/connect.h"
#include "client/commands/interrupt.h"
#include "client/commands/job_input.h"
#include "client/commands/outcome.h"

namespace denkai::client {
namespace {

Outcome solve(const JobFile& job, const Arguments& arguments) {
  v1::JobOptions options;
  options.set_threads(arguments.threads);
  options.set_keep_fields(arguments.out ? v1::KEEP_FIELDS_FINAL : v1::KEEP_FIELDS_NONE);
  const std::unique_ptr<RemoteSession> server = named_server(arguments);
  ProgressLine progress;
  const Listener listener = progress_listener(progress, false);
  // A job in this process has nothing to tidy, so Ctrl-C just ends it, even in mid-factorisation.
  if (!server) return embedded_session()->run(job.problem(), options, listener, {});

  progress.show("submitting");
  const Interrupt interrupt;
  const std::stop_callback tell(interrupt.token(), [&] {
    progress.note("Cancelling the job; Ctrl-C again leaves without waiting");
  });
  return server->run(job.problem(), options, listener, interrupt.token());
}

}  // namespace

Exit run_command(const Arguments& arguments) {
  const JobFile job = load_job(arguments);
  check_out_folder(arguments);
  try {
    return deliver(solve(job, arguments), arguments);
  } catch (const InputError& refusal) {
    throw located(job, refusal);
  }
}

}  // namespace denkai::client
