#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "denkai/v1/job.pb.h"
#include "denkai/v1/problem.pb.h"
#include "server/common/file_descriptor.h"
#include "server/common/sweep_record.h"
#include "server/queue/database.h"
#include "server/queue/disk_reserve.h"
#include "server/queue/flusher.h"

namespace denkai::server {

/// The numbers are stored.
enum class Part { result = 1, field = 2 };

/// A serialised Result or Field, stored in chunks beside the event that announces it.
struct Attachment {
  std::string job_id;
  std::uint64_t event = 0;
  Part part = Part::field;
};

struct PageRequest {
  /// A JobPage's `next`.
  std::optional<std::int64_t> start;
  std::size_t count = 0;
  std::optional<std::string> user;
  /// Unspecified for any.
  v1::JobState state = v1::JOB_STATE_UNSPECIFIED;
  bool with_results = false;
  /// The runs of this sweep, oldest first. Otherwise runs are left out.
  std::string sweep_id;
};

struct JobPage {
  std::vector<v1::Job> jobs;
  /// By id, where they were asked for and are small.
  std::map<std::string, v1::Result> results;
  /// Where the next page starts, if there is one.
  std::optional<std::int64_t> next;
};

/// The bytes are those of problems, events, results and fields.
struct Usage {
  std::uint64_t jobs = 0;
  std::uint64_t bytes = 0;
};

/// Jobs, events and results, in an SQLite file. What is written outlasts the process at once, and
/// a loss of power after `flush`. No other method is thread-safe. Every one throws StoreError,
/// which is a DiskFull if only room is lacking.
class Store {
 public:
  /// Creates the directory and the store, or upgrades it. Refuses a directory that another Store
  /// has open.
  explicit Store(const std::filesystem::path& directory);

  void insert(const v1::Job& job, const v1::Problem& problem, const v1::JobEvent& event);

  /// All or nothing. `problems` has each run's, serialised.
  void insert(const NewSweep& sweep, std::span<const std::string> problems);

  /// Saves all of the updates or none. If the first stops the work on a job, they may use the
  /// disk's reserve.
  void update(std::span<const Update> updates);

  /// The chunk reaches the disk no later than its event does.
  void add_chunk(const Attachment& attachment, std::uint64_t offset, std::string_view data);

  // Bytes go a chunk at a time, which needs little room in the log and holds nobody up for long.

  /// Deletes a chunk that was written for the event. False if there was none.
  bool discard_chunk(const std::string& id, std::uint64_t event);
  /// Hides a job for good, with its runs. `purge` then frees its space.
  void remove(const std::string& id);
  /// Likewise for some of the jobs that ended before a Unix time. Returns them.
  std::vector<v1::Job> remove_ended_before(std::int64_t time);
  /// Deletes a little of the hidden jobs. False if nothing was left.
  bool purge();

  [[nodiscard]] std::optional<v1::Job> find(const std::string& id);
  [[nodiscard]] std::optional<v1::Job> find_by_request(const std::string& user,
                                                       const std::string& request_id);
  /// In their order.
  [[nodiscard]] std::vector<v1::Job> runs_of(const std::string& sweep_id);
  /// Oldest first. Visits the runs of a sweep, but not the sweep.
  void for_each_unfinished(const std::function<void(const v1::Job&)>& visit);

  /// Newest first. Stops short of `count` jobs rather than outgrow a gRPC message.
  [[nodiscard]] JobPage page(const PageRequest& request);

  [[nodiscard]] v1::Problem problem(const std::string& id);
  [[nodiscard]] v1::JobEvent event(const std::string& id, std::uint64_t number);

  /// The bytes from the offset to the end of the chunk that holds it; at least one.
  [[nodiscard]] std::string read_chunk(const Attachment& attachment, std::uint64_t offset);

  /// Of each user who has a job.
  [[nodiscard]] std::map<std::string, Usage> usage();
  [[nodiscard]] std::uint64_t bytes_of(const std::string& user);

  void flush() { flusher_.flush(); }

  [[nodiscard]] bool has_room() { return reserve_.allows(0); }
  [[nodiscard]] std::uint64_t free_bytes() const { return reserve_.free_bytes(); }

 private:
  /// Whether the next `flush` has to wait for a write.
  enum class Flush { required, optional };

  /// A transaction that adds about so many bytes, or that may use the reserve if given none.
  void write(std::optional<std::uint64_t> growth, Flush flush,
             const std::function<void()>& changes);
  void add_job(const v1::Job& job);
  void add_problem(const std::string& id, std::string_view bytes);
  void save(const Update& update);
  void hide(const std::string& id);
  void add_event(const std::string& id, const v1::JobEvent& event);

  FileDescriptor lock_;
  DiskReserve reserve_;
  Database database_;
  Flusher flusher_;
};

}  // namespace denkai::server
