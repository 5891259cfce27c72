#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "denkai/v1/job.pb.h"
#include "denkai/v1/problem.pb.h"
#include "server/common/file_descriptor.h"
#include "server/queue/database.h"

namespace denkai::server {

/// The numbers are stored.
enum class Part { result = 1, field = 2 };

/// A serialised Result or Field, stored in chunks beside the event that announces it.
struct Attachment {
  std::string job_id;
  std::uint64_t event = 0;
  Part part = Part::field;
};

struct JobPage {
  std::vector<v1::Job> jobs;
  /// Where the next page starts, if there is one.
  std::optional<std::int64_t> next;
};

/// Jobs, events and results, in an SQLite file. A job or an event is on the disk when the call
/// that writes it returns. Not thread-safe. Every method throws StoreError.
class Store {
 public:
  /// Creates the directory and the store, or upgrades it. Refuses a directory that another Store
  /// has open.
  explicit Store(const std::filesystem::path& directory);

  void insert(const v1::Job& job, const v1::Problem& problem, const v1::JobEvent& event);

  /// Saves the job with the event that changed it. Discards the chunks that were written for the
  /// event, unless it is a step or a success.
  void update(const v1::Job& job, const v1::JobEvent& event);

  void remove(const std::string& id);

  [[nodiscard]] std::optional<v1::Job> find(const std::string& id);
  [[nodiscard]] std::optional<v1::Job> find_by_request(const std::string& request_id);
  [[nodiscard]] std::optional<v1::Job> oldest(v1::JobState state);
  [[nodiscard]] std::int64_t count(v1::JobState state);

  /// Newest first. Stops short of `count` jobs rather than outgrow a gRPC message.
  [[nodiscard]] JobPage page(std::optional<std::int64_t> start, std::size_t count);

  [[nodiscard]] v1::Problem problem(const std::string& id);
  [[nodiscard]] v1::JobEvent event(const std::string& id, std::uint64_t number);

  /// The chunk reaches the disk no later than its event does.
  void add_chunk(const Attachment& attachment, std::uint64_t offset, std::string_view data);

  /// The bytes from the offset to the end of the chunk that holds it; at least one.
  [[nodiscard]] std::string read_chunk(const Attachment& attachment, std::uint64_t offset);

 private:
  void add_event(const std::string& id, const v1::JobEvent& event);

  FileDescriptor lock_;
  Database database_;
};

}  // namespace denkai::server
