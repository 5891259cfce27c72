#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "denkai/v1/simulation.pb.h"

namespace denkai::test {

/// A call that ended in an error. `what` is "CODE: message", as in "NOT_FOUND: no job has ...".
class CallFailed : public std::runtime_error {
 public:
  CallFailed(const std::string& status, v1::InputFault carried)
      : std::runtime_error(status), fault(std::move(carried)) {}

  v1::InputFault fault;
};

/// Makes each RPC once and as given, with none of the checks or retries of the client's sessions.
/// Every method throws CallFailed.
class RawClient {
 public:
  explicit RawClient(const std::string& address);
  ~RawClient();

  v1::Job submit(const v1::SubmitJobRequest& request);
  v1::Job submit(const v1::Problem& problem, v1::KeepFields keep = v1::KEEP_FIELDS_FINAL);
  v1::Job get(const std::string& id);
  v1::ListJobsResponse list(std::uint32_t page_size = 0, const std::string& page_token = "");
  v1::Job cancel(const std::string& id);
  void remove(const std::string& id);

  /// Streams to the end. Nothing is read while `on_response` runs.
  void watch(const v1::WatchJobRequest& request,
             const std::function<void(const v1::WatchJobResponse&)>& on_response);
  std::vector<v1::JobEvent> events(const std::string& id, std::uint64_t after_event = 0);

  /// The joined chunks, each of which must start where the last one ended.
  std::string read_result(const std::string& id, std::uint64_t offset = 0);
  std::string read_field(const std::string& id, std::uint64_t offset = 0);
  std::string read_problem(const std::string& id);
  std::string trace_contours(const v1::TraceContoursRequest& request);

  /// Submits a problem and returns the job as it ended.
  v1::Job run(const v1::Problem& problem, v1::KeepFields keep = v1::KEEP_FIELDS_FINAL);
  v1::Job await_end(const std::string& id);
  void await_running(const std::string& id);

 private:
  struct Connection;
  std::unique_ptr<Connection> connection_;
};

}  // namespace denkai::test
