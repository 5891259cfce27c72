#include <utility>
#include <variant>

#include "client/session/session.h"
#include "server/common/job_record.h"
#include "server/common/job_runner.h"

namespace denkai::client {
namespace {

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
      end = server::run_job(problem, options, Resources{}, on_step, stop);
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
};

}  // namespace

std::unique_ptr<Session> embedded_session() { return std::make_unique<EmbeddedSession>(); }

}  // namespace denkai::client
