#include <algorithm>
#include <mutex>
#include <utility>
#include <variant>

#include "client/session/in_parallel.h"
#include "client/session/own_resources.h"
#include "client/session/session.h"
#include "server/common/job_record.h"
#include "server/common/job_runner.h"
#include "server/common/sweep_record.h"

namespace denkai::client {
namespace {

/// A sweep in progress, whose runs may be solved from several threads.
class EmbeddedSweep {
 public:
  EmbeddedSweep(const v1::Sweep& sweep, const v1::JobOptions& options, const Listener& listener)
      : sweep_(sweep),
        listener_(listener),
        record_(server::new_sweep(sweep, options)),
        results_(record_.runs.size()) {
    tell(record_.updates);
  }

  /// Leaves a run that is stopped for `finish` to cancel.
  void solve(int index, int threads, const std::stop_token& stop) {
    v1::Job& run = record_.runs[index];
    if (server::has_ended(run) || stop.stop_requested()) return;
    server::mark_running(run);
    follow(run);

    v1::JobOptions options;
    options.set_keep_fields(v1::KEEP_FIELDS_NONE);
    const auto on_step = [&](const v1::Step& step, const v1::Field* /*field*/) {
      server::add_step(run, step, 0);
    };
    std::variant<server::Solved, v1::JobError> end;
    try {
      const v1::Problem problem = server::problem_of(sweep_, sweep_.runs(index));
      end = server::run_job(problem, options, own_resources(problem, threads), on_step, stop);
    } catch (const Cancelled&) {
      return;
    }
    if (auto* solved = std::get_if<server::Solved>(&end)) {
      server::mark_succeeded(run, solved->result, solved->result.ByteSizeLong(), 0);
      results_[index] = std::move(solved->result);
    } else {
      server::mark_failed(run, std::get<v1::JobError>(end));
    }
    follow(run);
  }

  SweepOutcome finish() {
    if (!server::has_ended(record_.job)) tell(server::cancel_runs(record_.job, record_.runs));
    SweepOutcome outcome{.job = record_.job};
    for (std::size_t i = 0; i < results_.size(); ++i) {
      outcome.runs.push_back({std::move(record_.runs[i]), std::move(results_[i])});
    }
    return outcome;
  }

 private:
  void follow(const v1::Job& run) {
    const std::scoped_lock lock(mutex_);
    std::vector<server::Update> updates;
    server::follow_run(record_.job, run, updates);
    tell(updates);
  }

  void tell(const std::vector<server::Update>& updates) const {
    for (const auto& [job, event] : updates) {
      if (job.has_sweep() && listener_.on_event) listener_.on_event(event);
    }
  }

  const v1::Sweep& sweep_;
  const Listener& listener_;
  /// Guards the sweep's own job, and the listener.
  std::mutex mutex_;
  server::NewSweep record_;
  std::vector<std::optional<v1::Result>> results_;
};

class EmbeddedSession : public Session {
 public:
  Outcome run(const v1::Problem& problem, const v1::JobOptions& options, const Listener& listener,
              const std::stop_token& stop) override {
    // Solving validates too, so the warnings come with the result instead of being found twice.
    Outcome outcome{.job = server::new_job(problem, options, {}), .problem = problem};
    v1::Job& job = outcome.job;
    const auto tell = [&](const v1::JobEvent& event) {
      if (listener.on_event) listener.on_event(event);
    };
    const auto on_step = [&](const v1::Step& step, const v1::Field* field) {
      tell(server::add_step(job, step, field ? field->ByteSizeLong() : 0));
      if (field && listener.on_step_field) listener.on_step_field(step, *field);
      if (field && options.keep_fields() == v1::KEEP_FIELDS_EARLY) {
        outcome.step_fields[static_cast<int>(step.index())] = *field;
      }
    };

    tell(server::mark_queued(job));
    tell(server::mark_running(job));
    std::variant<server::Solved, v1::JobError> end;
    try {
      end = server::run_job(problem, options, own_resources(problem), on_step, stop);
    } catch (const Cancelled&) {
      tell(server::mark_cancelled(job));
      return outcome;
    }

    if (const auto* error = std::get_if<v1::JobError>(&end)) {
      if (error->has_fault()) throw server::from_fault(error->fault());
      tell(server::mark_failed(job, *error));
      return outcome;
    }
    auto& [result, field] = std::get<server::Solved>(end);
    tell(server::mark_succeeded(job, result, result.ByteSizeLong(),
                                field ? field->ByteSizeLong() : 0));
    outcome.result = std::move(result);
    outcome.field = std::move(field);
    return outcome;
  }

  SweepOutcome run(const v1::Sweep& sweep, const v1::JobOptions& options, const Listener& listener,
                   const std::stop_token& stop) override {
    EmbeddedSweep runs(sweep, options, listener);
    const int threads = threads_for(options.threads());
    const int at_once = std::min(threads, sweep.runs_size());
    in_parallel(sweep.runs_size(), at_once,
                [&](int index) { runs.solve(index, threads / at_once, stop); });
    return runs.finish();
  }
};

}  // namespace

std::unique_ptr<Session> embedded_session() { return std::make_unique<EmbeddedSession>(); }

}  // namespace denkai::client
