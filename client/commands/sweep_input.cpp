#include "client/commands/sweep_input.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "client/commands/job_input.h"
#include "client/session/in_parallel.h"
#include "client/session/own_resources.h"
#include "client/write/numbers_view.h"
#include "client/write/sweep_tables.h"
#include "core/solve.h"
#include "server/common/job_record.h"
#include "server/common/sweep_record.h"
#include "server/common/text.h"

namespace denkai::client {
namespace {

constexpr std::size_t max_message_bytes = 2000;

std::string with_place(const Mistake& mistake) {
  const std::string text = fmt::format("{}: {}", mistake.place().describe(), mistake.what());
  return server::clipped(text, max_message_bytes);
}

/// Moves the items with which all the problems start a list into the common problem.
template <typename Item>
void share_start(google::protobuf::RepeatedPtrField<Item>* (v1::Problem::*list)(),
                 const std::vector<v1::Problem*>& problems, v1::Problem& common) {
  const auto& first = *(problems.front()->*list)();
  int count = 0;
  for (; count < first.size(); ++count) {
    const std::string bytes = first[count].SerializeAsString();
    const auto has_it = [&](v1::Problem* problem) {
      const auto& items = *(problem->*list)();
      return count < items.size() && items[count].SerializeAsString() == bytes;
    };
    if (!std::ranges::all_of(problems, has_it)) break;
    *(common.*list)()->Add() = first[count];
  }
  for (v1::Problem* problem : problems) (problem->*list)()->DeleteSubrange(0, count);
}

}  // namespace

SweepInput::SweepInput(const JobFile& file) : file_(file) {
  for (const SweepAxis& axis : file.sweep()) {
    v1::SweptParameter& parameter = *sweep_.add_parameters();
    parameter.set_name(axis.name);
    parameter.set_unit(axis.unit);
    parameter.set_logarithmic(axis.logarithmic);
  }
  std::uint64_t bytes = 0;
  for (const std::vector<double>& values : combinations(file.sweep())) {
    v1::SweepRun& run = *sweep_.add_runs();
    run.mutable_values()->Add(values.begin(), values.end());
    mistakes_.emplace_back();
    try {
      *run.mutable_problem() = file.problem_at(values);
    } catch (const Mistake& mistake) {
      refuse_run(size() - 1, mistake);
    }
    bytes += run.ByteSizeLong();
    if (bytes > server::max_sweep_bytes) {
      throw Mistake(file.locate("sweep"),
                    fmt::format("the sweep's problems pass the limit of {} MiB in all at run {}\n"
                                "Split the sweep, or shorten the job's tables.",
                                server::max_sweep_bytes >> 20U, size()));
    }
  }
  require_a_valid_run();
}

std::vector<std::string> SweepInput::check(ProgressLine& progress) {
  return validate_runs(0, true, progress);
}

std::vector<std::string> SweepInput::screen(unsigned threads, ProgressLine& progress) {
  return validate_runs(std::min<unsigned>(threads, threads_for(0)), false, progress);
}

std::vector<std::string> SweepInput::validate_runs(unsigned threads, bool with_limits,
                                                   ProgressLine& progress) {
  std::vector<std::vector<std::string>> warnings(size());
  std::atomic<int> checked = 0;
  in_parallel(size(), threads_for(threads), [&](int run) {
    try {
      if (!mistakes_[run]) {
        const v1::Problem own = problem(run);
        warnings[run] = validate(own, own_resources(own, 1));
      }
    } catch (const InputError& refusal) {
      if (with_limits || refusal.reason() != Reason::limit_exceeded) {
        refuse_run(run, located(file_, refusal));
      }
    } catch (const SolveError& failure) {
      if (with_limits) refuse_run(run, Mistake(file_.locate("geometry"), failure.what()));
    }
    progress.show(fmt::format("checked {} of {} runs", ++checked, size()));
  });
  require_a_valid_run();

  std::vector<RunMessage> messages;
  for (int run = 0; run < size(); ++run) {
    for (const std::string& text : warnings[run]) messages.push_back({values_of(run), text});
  }
  return gathered(messages, size());
}

std::vector<std::string> SweepInput::failures() const {
  std::vector<RunMessage> messages;
  for (int run = 0; run < size(); ++run) {
    if (mistakes_[run]) messages.push_back({values_of(run), sweep_.runs(run).mistake()});
  }
  return gathered(messages, size());
}

v1::Sweep SweepInput::sweep() const {
  v1::Sweep sweep = sweep_;
  std::vector<v1::Problem*> problems;
  for (v1::SweepRun& run : *sweep.mutable_runs()) {
    if (run.has_problem()) problems.push_back(run.mutable_problem());
  }
  v1::Problem& common = *sweep.mutable_common();
  share_start(&v1::Problem::mutable_materials, problems, common);
  share_start(&v1::Problem::mutable_polarizations, problems, common);
  share_start(&v1::Problem::mutable_geometry, problems, common);
  share_start(&v1::Problem::mutable_conditions, problems, common);
  share_start(&v1::Problem::mutable_outputs, problems, common);
  return sweep;
}

void SweepInput::locate_faults(SweepOutcome& outcome) {
  for (auto& [job, result] : outcome.runs) {
    if (!job.error().has_fault()) continue;
    const int run = static_cast<int>(job.run().index());
    refuse_run(run, located(file_, server::from_fault(job.error().fault())));
    job.mutable_error()->set_message(sweep_.runs(run).mistake());
  }
  require_a_valid_run();
}

void SweepInput::refuse_run(int run, const Mistake& mistake) {
  mistakes_.at(run) = mistake;
  sweep_.mutable_runs(run)->set_mistake(with_place(mistake));
}

void SweepInput::require_a_valid_run() const {
  if (!std::ranges::all_of(mistakes_, [](const auto& mistake) { return mistake.has_value(); })) {
    return;
  }
  const Mistake& first = *mistakes_.front();
  const auto is_alike = [&](const v1::SweepRun& run) {
    return run.mistake() == sweep_.runs(0).mistake();
  };
  if (std::ranges::all_of(sweep_.runs(), is_alike)) throw Mistake(first);
  throw Mistake(first.place(),
                fmt::format("{}\nThat is with {}. Every other run has a mistake too.", first.what(),
                            values_of(0)));
}

std::string SweepInput::values_of(int run) const {
  return values_text(sweep_.parameters(), view(sweep_.runs(run).values()));
}

}  // namespace denkai::client
