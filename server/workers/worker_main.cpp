#include "server/workers/worker_main.h"

#include <google/protobuf/io/zero_copy_stream_impl_lite.h>
#include <malloc.h>
#include <sys/prctl.h>
#include <sys/stat.h>

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <thread>

#include "core/heap.h"
#include "core/post/contours.h"
#include "server/common/job_record.h"
#include "server/common/job_runner.h"
#include "server/workers/channel.h"
#include "server/workers/worker.h"

namespace denkai::server {
namespace {

namespace io = google::protobuf::io;

constexpr int chunk_bytes = 1 << 20;
constexpr std::size_t max_message_bytes = std::numeric_limits<int>::max();

/// Sends a message in chunks as it is serialised, so that a large field is never held twice.
class ChunkSender : private io::CopyingOutputStream {
 public:
  /// The member of a Report that takes the chunks.
  using Slot = std::string* (worker::Report::*)();

  ChunkSender(const Channel& channel, Slot slot) : channel_(channel), slot_(slot) {}

  /// Returns false, having sent nothing, for a message too large for anyone to parse.
  bool send(const google::protobuf::MessageLite& message) {
    if (message.ByteSizeLong() > max_message_bytes) return false;
    io::CopyingOutputStreamAdaptor stream(this, chunk_bytes);
    if (!message.SerializeToZeroCopyStream(&stream) || !stream.Flush()) throw ChannelClosed();
    return true;
  }

 private:
  bool Write(const void* data, int size) override {
    worker::Report report;
    (report.*slot_)()->assign(static_cast<const char*>(data), size);
    try {
      channel_.send(report);
      return true;
    } catch (const ChannelClosed&) {
      return false;
    }
  }

  const Channel& channel_;
  Slot slot_;
};

worker::Report failure(const v1::JobError& error) {
  worker::Report report;
  *report.mutable_error() = error;
  return report;
}

worker::Report check_task(const worker::Task& task) {
  const auto verdict = check_job(task.problem(), task.options(), limits_of(task).resources);
  if (const auto* error = std::get_if<v1::JobError>(&verdict)) return failure(*error);

  const auto& warnings = std::get<std::vector<std::string>>(verdict);
  worker::Report report;
  report.mutable_checked()->mutable_warnings()->Assign(warnings.begin(), warnings.end());
  return report;
}

worker::Report solve_task(const worker::Task& task, const Channel& channel) {
  bool fields_fit = true;
  const auto send_field = [&](const v1::Field& field) {
    fields_fit &= ChunkSender(channel, &worker::Report::mutable_field_chunk).send(field);
  };
  const auto send_step = [&](const v1::Step& step, const v1::Field* field) {
    if (field) send_field(*field);
    worker::Report report;
    *report.mutable_step() = step;
    channel.send(report);
  };

  auto end = run_job(task.problem(), task.options(), limits_of(task).resources, send_step);
  if (const auto* error = std::get_if<v1::JobError>(&end)) return failure(*error);

  auto& [result, field] = std::get<Solved>(end);
  if (field) send_field(*field);
  if (!fields_fit) result.add_warnings("a field was not kept: it exceeds the limit of 2 GiB");
  if (!ChunkSender(channel, &worker::Report::mutable_result_chunk).send(result)) {
    return failure(job_error("SOLVE_FAILED", "the result exceeds the limit of 2 GiB"));
  }
  worker::Report report;
  *report.mutable_solved() = summary_of(result);
  return report;
}

v1::Field receive_field(std::uint64_t size, const Channel& channel) {
  std::string bytes;
  bytes.reserve(size);
  for (v1::Chunk chunk; bytes.size() < size; bytes += chunk.data()) channel.receive(chunk);
  v1::Field field;
  if (!field.ParseFromString(bytes)) throw std::runtime_error("the stored field is damaged");
  return field;
}

worker::Report trace_task(const worker::Trace& task, const Channel& channel) {
  const v1::Field field = receive_field(task.field_size(), channel);
  v1::Contours contours;
  try {
    contours = post::trace_contours(field, task.plot());
  } catch (const std::exception&) {
    return failure(current_error());
  }
  ChunkSender(channel, &worker::Report::mutable_result_chunk).send(contours);
  worker::Report report;
  report.mutable_traced();
  return report;
}

worker::Report perform(const worker::Task& task, const Channel& channel) {
  if (task.has_trace()) return trace_task(task.trace(), channel);
  return task.check_only() ? check_task(task) : solve_task(task, channel);
}

}  // namespace

void serve_as_worker() {
  tune_heap();
  struct stat status {};
  if (fstat(worker_socket, &status) != 0 || !S_ISSOCK(status.st_mode)) {
    throw std::runtime_error("the daemon starts its workers itself");
  }
  prctl(PR_SET_NAME, "denkaid-worker");
  // Where memory runs out, the kernel should end a job and spare the daemon.
  std::ofstream("/proc/self/oom_score_adj") << 1000;

  const Channel channel{FileDescriptor(worker_socket)};
  std::thread([&] {
    channel.wait_until_closed();
    std::_Exit(EXIT_SUCCESS);
  }).detach();

  try {
    for (;;) {
      worker::Task task;
      channel.receive(task);
      const auto start = std::chrono::steady_clock::now();
      channel.send(perform(task, channel));
      // A large job's memory is neither held while idle nor charged to the next. A quick job's is
      // little, and asking for it anew would take a tenth of its time.
      if (std::chrono::steady_clock::now() - start > std::chrono::milliseconds(100)) malloc_trim(0);
    }
  } catch (const ChannelClosed&) {
    std::_Exit(EXIT_SUCCESS);
  }
}

}  // namespace denkai::server
