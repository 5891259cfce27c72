#include "client/write/json.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <string_view>

#include "client/write/numbers_view.h"
#include "client/write/phasors.h"
#include "client/write/result_names.h"
#include "server/common/job_record.h"

namespace denkai::client {
namespace {

using Json = nlohmann::ordered_json;

Json rows_of(std::span<const double> values, std::size_t width) {
  Json rows = Json::array();
  for (; width > 0 && values.size() >= width; values = values.subspan(width)) {
    rows.push_back(values.first(width));
  }
  return rows;
}

/// The real or the imaginary parts, in the output's shape.
Json shaped(const v1::OutputValue& output, std::span<const double> numbers) {
  if (numbers.empty()) return nullptr;
  if (output.has_matrix()) return rows_of(numbers, output.matrix().labels_size());
  if (output.has_table()) return rows_of(numbers, output.table().columns_size());
  return output.has_scalar() ? Json(numbers.front()) : Json(numbers);
}

template <typename Message>
Json error_of(const Message& message) {
  return message.has_error() ? Json(message.error()) : Json(nullptr);
}

Json output_json(const v1::OutputValue& output, v1::Physics physics) {
  Json json;
  if (output.has_table()) {
    json = {{"columns", output.table().columns()}, {"units", output.table().units()}};
  }
  json["value"] = shaped(output, real_parts(output));
  if (!output.imag().empty()) json["imag"] = shaped(output, view(output.imag()));
  if (!output.has_table()) {
    json["error"] = error_of(output);
    json["unit"] = output.unit();
  }
  const Timing timing = timing_of(output, physics);
  if (timing == Timing::peak) json["amplitude"] = "peak";
  if (timing == Timing::time_average) json["time_average"] = true;
  if (output.has_matrix()) json["labels"] = output.matrix().labels();
  if (output.has_where()) json["where"] = coordinates_of(output.where());
  return json;
}

Json step_json(const v1::Step& step) {
  Json json{{"unknowns", step.unknowns()},
            {"elements", step.elements()},
            {"error", error_of(step)},
            {"seconds", step.seconds()}};
  if (step.has_iterations()) json["iterations"] = step.iterations();
  if (step.has_condition()) json["condition"] = step.condition();
  return json;
}

Json load_json(const v1::Load& load) {
  return {{"running", load.running()},
          {"queued", load.queued()},
          {"stored_jobs", load.stored_jobs()},
          {"stored_bytes", load.stored_bytes()}};
}

Json limits_json(const v1::ServerLimits& limits) {
  Json json{{"max_queued", limits.max_queued()},     {"max_request", limits.max_request()},
            {"user_queued", limits.user_queued()},   {"user_running", limits.user_running()},
            {"user_storage", limits.user_storage()}, {"job_threads", limits.job_threads()},
            {"job_unknowns", limits.job_unknowns()}, {"job_time", limits.job_time()},
            {"job_memory", limits.job_memory()},     {"job_attempts", limits.job_attempts()},
            {"retention", limits.retention()}};
  for (Json& limit : json) {
    if (limit == 0) limit = nullptr;
  }
  return json;
}

/// Lays out what holds lists or maps over several lines, and keeps a row of numbers on one.
void lay_out(const Json& json, const std::string& indent, std::string& text) {
  const auto compact = [](const Json& value) {
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
  };
  if (!json.is_structured() || json.empty()) {
    text += compact(json);
    return;
  }
  const auto is_numeric = [](const Json& item) { return item.is_number() || item.is_null(); };
  if (json.is_array() && std::all_of(json.begin(), json.end(), is_numeric)) {
    // Each `dump` is costly to set up, so a row takes only one.
    for (const char c : compact(json)) {
      text += c;
      if (c == ',') text += ' ';
    }
    return;
  }
  const bool is_flat =
      std::none_of(json.begin(), json.end(), [](const Json& item) { return item.is_structured(); });
  const std::string inner = indent + "  ";
  text += json.is_object() ? '{' : '[';
  for (auto item = json.begin(); item != json.end(); ++item) {
    if (item != json.begin()) text += is_flat ? ", " : ",";
    if (!is_flat) text += "\n" + inner;
    if (json.is_object()) text += compact(item.key()) + ": ";
    lay_out(*item, inner, text);
  }
  if (!is_flat) text += "\n" + indent;
  text += json.is_object() ? '}' : ']';
}

std::string text_of(const Json& json) {
  std::string text;
  lay_out(json, "", text);
  return text + "\n";
}

Json identity_of(const v1::Job& job) {
  Json json{{"id", job.id()}, {"title", job.title()}, {"state", server::state_name(job)}};
  if (!job.user().empty()) json["user"] = job.user();
  if (!job.interruption().empty()) json["interruption"] = job.interruption();
  if (job.has_error()) json["message"] = job.error().message();
  return json;
}

Json job_object(const v1::Job& job, const std::optional<v1::Result>& result, v1::Physics physics) {
  const v1::Result& known = result ? *result : job.summary();
  Json json = identity_of(job);
  if (job.state() == v1::JOB_STATE_SUCCEEDED) {
    json["converged"] = known.converged();
    json["stop_reason"] = stop_reason_name(known);
    json["method"] = method_name(known);
    json["unknowns"] = known.unknowns();
    json["seconds"] = known.seconds();
  } else if (!known.steps().empty()) {
    json["unknowns"] = known.unknowns();
  }
  if (result) {
    Json& outputs = json["outputs"] = Json::object();
    for (const v1::OutputValue& output : known.outputs()) {
      outputs[output.name()] = output_json(output, physics);
    }
  }
  Json& steps = json["steps"] = Json::array();
  for (const v1::Step& step : known.steps()) steps.push_back(step_json(step));
  json["warnings"] = known.warnings();
  return json;
}

}  // namespace

std::string job_json(const v1::Job& job, const std::optional<v1::Result>& result,
                     v1::Physics physics) {
  return text_of(job_object(job, result, physics));
}

std::string sweep_json(const SweepOutcome& sweep) {
  const auto& parameters = sweep.job.sweep().parameters();
  Json json = identity_of(sweep.job);
  Json& runs = json["runs"] = Json::array();
  for (const auto& [job, result] : sweep.runs) {
    Json run;
    for (int i = 0; i < parameters.size(); ++i) {
      run["parameters"][parameters[i].name()] = job.run().values().at(i);
    }
    run.update(job_object(job, result, job.physics()));
    runs.push_back(std::move(run));
  }
  return text_of(json);
}

std::string server_json(const v1::ServerStatus& status) {
  Json json{{"version", status.version()},
            {"state", server_state_name(status)},
            {"started", google::protobuf::util::TimeUtil::ToString(status.start_time())},
            {"executor", status.executor()},
            {"workers", status.workers()}};
  json.update(load_json(status.load()));
  json["free_bytes"] = status.free_bytes();
  if (!status.caller().empty()) json["user"] = status.caller();
  json["admin"] = status.admin();
  Json& users = json["users"] = Json::object();
  for (const v1::UserLoad& entry : status.users()) users[entry.user()] = load_json(entry.load());
  json["limits"] = limits_json(status.limits());
  return text_of(json);
}

std::string check_json(std::span<const std::string> warnings, std::optional<double> memory_bytes) {
  Json json{{"valid", true}, {"warnings", warnings}};
  if (memory_bytes) json["memory_bytes"] = std::llround(*memory_bytes);
  return text_of(json);
}

}  // namespace denkai::client
