#include "tests/end_to_end/daemon/raw_client.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <array>

#include "denkai/v1/simulation.grpc.pb.h"
#include "tests/end_to_end/support/process.h"

namespace denkai::test {
namespace {

using Stub = v1::Simulation::Stub;

constexpr std::array code_names = {
    "OK",        "CANCELLED",      "UNKNOWN",           "INVALID_ARGUMENT",   "DEADLINE_EXCEEDED",
    "NOT_FOUND", "ALREADY_EXISTS", "PERMISSION_DENIED", "RESOURCE_EXHAUSTED", "FAILED_PRECONDITION",
    "ABORTED",   "OUT_OF_RANGE",   "UNIMPLEMENTED",     "INTERNAL",           "UNAVAILABLE",
    "DATA_LOSS", "UNAUTHENTICATED"};

void check(const grpc::Status& status, const grpc::ClientContext& context) {
  if (status.ok()) return;
  v1::InputFault fault;
  for (const auto& [key, value] : context.GetServerTrailingMetadata()) {
    if (key == "denkai-input-fault-bin") fault.ParseFromString({value.data(), value.size()});
  }
  throw CallFailed(code_names.at(status.error_code()) + (": " + status.error_message()), fault);
}

template <typename Request>
Request about(const std::string& id) {
  Request request;
  request.set_job_id(id);
  return request;
}

}  // namespace

struct RawClient::Connection {
  template <typename Request, typename Response>
  Response call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                const Request& request) {
    grpc::ClientContext context;
    Response response;
    check((*stub.*method)(&context, request, &response), context);
    return response;
  }

  template <typename Request, typename Response>
  using Stream = std::unique_ptr<grpc::ClientReader<Response>> (Stub::*)(grpc::ClientContext*,
                                                                         const Request&);

  template <typename Request, typename Response, typename Sink>
  void stream(Stream<Request, Response> method, const Request& request, const Sink& sink) {
    grpc::ClientContext context;
    const auto reader = (*stub.*method)(&context, request);
    for (Response response; reader->Read(&response);) sink(response);
    check(reader->Finish(), context);
  }

  template <typename Request>
  std::string join(Stream<Request, v1::Chunk> method, const std::string& id, std::uint64_t offset) {
    auto request = about<Request>(id);
    request.set_offset(offset);
    return join(method, request, offset);
  }

  template <typename Request>
  std::string join(Stream<Request, v1::Chunk> method, const Request& request,
                   std::uint64_t offset = 0) {
    std::string bytes;
    stream(method, request, [&](const v1::Chunk& chunk) {
      if (chunk.offset() != offset + bytes.size() || chunk.data().size() > 1 << 20) {
        throw std::runtime_error("a chunk is out of place or too large");
      }
      bytes += chunk.data();
    });
    return bytes;
  }

  std::unique_ptr<Stub> stub;
};

RawClient::RawClient(const std::string& address) : connection_(std::make_unique<Connection>()) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);  // or gRPC would read ahead for a stalled watch
  connection_->stub = v1::Simulation::NewStub(
      grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments));
}

RawClient::~RawClient() = default;

v1::Job RawClient::submit(const v1::SubmitJobRequest& request) {
  return connection_->call(&Stub::SubmitJob, request);
}

v1::Job RawClient::submit(const v1::Problem& problem, v1::KeepFields keep) {
  v1::SubmitJobRequest request;
  *request.mutable_problem() = problem;
  request.mutable_options()->set_keep_fields(keep);
  return submit(request);
}

v1::Job RawClient::get(const std::string& id) {
  return connection_->call(&Stub::GetJob, about<v1::GetJobRequest>(id));
}

v1::ListJobsResponse RawClient::list(std::uint32_t page_size, const std::string& page_token) {
  v1::ListJobsRequest request;
  request.set_page_size(page_size);
  request.set_page_token(page_token);
  return connection_->call(&Stub::ListJobs, request);
}

v1::Job RawClient::cancel(const std::string& id) {
  return connection_->call(&Stub::CancelJob, about<v1::CancelJobRequest>(id));
}

void RawClient::remove(const std::string& id) {
  connection_->call(&Stub::DeleteJob, about<v1::DeleteJobRequest>(id));
}

void RawClient::watch(const v1::WatchJobRequest& request,
                      const std::function<void(const v1::WatchJobResponse&)>& on_response) {
  connection_->stream(&Stub::WatchJob, request, on_response);
}

std::vector<v1::JobEvent> RawClient::events(const std::string& id, std::uint64_t after_event) {
  auto request = about<v1::WatchJobRequest>(id);
  request.set_after_event(after_event);
  std::vector<v1::JobEvent> events;
  watch(request, [&](const auto& response) { events.push_back(response.event()); });
  return events;
}

std::string RawClient::read_result(const std::string& id, std::uint64_t offset) {
  return connection_->join(&Stub::ReadResult, id, offset);
}

std::string RawClient::read_field(const std::string& id, std::uint64_t offset) {
  return connection_->join(&Stub::ReadField, id, offset);
}

std::string RawClient::read_problem(const std::string& id) {
  return connection_->join(&Stub::ReadProblem, about<v1::ReadProblemRequest>(id));
}

std::string RawClient::trace_contours(const v1::TraceContoursRequest& request) {
  return connection_->join(&Stub::TraceContours, request);
}

v1::Job RawClient::run(const v1::Problem& problem, v1::KeepFields keep) {
  return await_end(submit(problem, keep).id());
}

v1::Job RawClient::await_end(const std::string& id) { return events(id).back().job(); }

void RawClient::await_running(const std::string& id) {
  wait_until("the job runs", [&] { return get(id).state() == v1::JOB_STATE_RUNNING; });
}

}  // namespace denkai::test
