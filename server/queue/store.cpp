#include "server/queue/store.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <cerrno>
#include <limits>
#include <system_error>

#include "server/queue/schema.h"

namespace denkai::server {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_page_bytes = 2 << 20;
constexpr std::uint64_t max_listed_result_bytes = 64 << 10;
constexpr std::uint64_t database_page_bytes = 4096;

/// The kernel releases the lock however the process ends.
FileDescriptor lock(const fs::path& directory) {
  std::error_code error;
  if (fs::create_directories(directory, error)) {
    fs::permissions(directory, fs::perms::owner_all, error);
  }
  if (error) throw StoreError(error.message());

  FileDescriptor file(open((directory / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
  if (file.get() < 0 || flock(file.get(), LOCK_EX | LOCK_NB) != 0) {
    throw StoreError(errno == EWOULDBLOCK ? "it is in use by another denkaid"
                                          : std::generic_category().message(errno));
  }
  return file;
}

template <typename Message>
Message parse(const std::string& bytes) {
  Message message;
  if (!message.ParseFromString(bytes)) {
    throw StoreError(fmt::format("a stored {} is damaged", message.GetTypeName()));
  }
  return message;
}

template <typename Message>
std::optional<Message> first(Rows rows) {
  if (!rows.next()) return std::nullopt;
  return parse<Message>(rows.bytes(0));
}

template <typename Message>
Message required(Rows rows) {
  if (!rows.next()) {
    throw StoreError(fmt::format("a stored {} is missing", Message().GetTypeName()));
  }
  return parse<Message>(rows.bytes(0));
}

/// A statement for each index.
Rows select_jobs(Database& database, const PageRequest& request) {
  if (!request.sweep_id.empty()) {
    return database.query(
        "SELECT serial, record FROM jobs WHERE sweep = ?1 AND serial >= ?2 AND ?3 IN (0, state)"
        " AND (?4 OR user = ?5) ORDER BY serial",
        request.sweep_id, request.start.value_or(0), request.state, request.user ? 0 : 1,
        request.user.value_or(""));
  }
  const std::int64_t start = request.start.value_or(std::numeric_limits<std::int64_t>::max());
  if (request.state != v1::JOB_STATE_UNSPECIFIED) {
    return database.query(
        "SELECT serial, record FROM jobs WHERE state = ? AND serial <= ? AND (? OR user = ?)"
        " AND sweep IS NULL ORDER BY serial DESC",
        request.state, start, request.user ? 0 : 1, request.user.value_or(""));
  }
  if (request.user) {
    return database.query(
        "SELECT serial, record FROM jobs WHERE user = ? AND serial <= ? AND +state > 0"
        " AND sweep IS NULL ORDER BY serial DESC",
        *request.user, start);
  }
  return database.query(
      "SELECT serial, record FROM jobs WHERE serial <= ? AND +state > 0 AND sweep IS NULL"
      " ORDER BY serial DESC",
      start);
}

}  // namespace

Store::Store(const fs::path& directory) try
    : lock_(lock(directory)),
      reserve_(directory / "reserve"),
      database_(directory / "jobs.sqlite"),
      flusher_(directory / "jobs.sqlite-wal") {
  migrate(database_);
  // The log is kept small enough to drain into the reserve's space.
  database_.script(fmt::format(R"sql(
    PRAGMA journal_mode = WAL;
    PRAGMA journal_size_limit = {};
    PRAGMA wal_autocheckpoint = {};
    PRAGMA synchronous = NORMAL;
    PRAGMA secure_delete = FAST;
    PRAGMA foreign_keys = ON;
  )sql",
                               reserve_.size() / 4, reserve_.size() / 8 / database_page_bytes)
                       .c_str());
  std::ignore = has_room();
  // A daemon that was killed may have left writes that nobody flushed.
  if (database_.integer("SELECT EXISTS (SELECT 1 FROM jobs)") != 0) flusher_.count_write();
} catch (const StoreError& error) {
  throw StoreError(
      fmt::format("cannot open the store in {}: {}", directory.string(), error.what()));
}

void Store::write(std::optional<std::uint64_t> growth, Flush flush,
                  const std::function<void()>& changes) {
  if (growth && !reserve_.allows(*growth)) {
    database_.checkpoint();
    if (!reserve_.allows(*growth)) throw DiskFull();
  }
  try {
    database_.transaction(changes);
  } catch (const DiskFull&) {
    if (!growth) reserve_.release();
    database_.checkpoint();
    database_.transaction(changes);
  }
  // The log is written in order, so a flush covers all that came before.
  if (flush == Flush::required) flusher_.count_write();
}

void Store::insert(const v1::Job& job, const v1::Problem& problem, const v1::JobEvent& event) {
  const std::string bytes = problem.SerializeAsString();
  write(bytes.size(), Flush::required, [&] {
    add_job(job);
    add_problem(job.id(), bytes);
    add_event(job.id(), event);
  });
}

void Store::insert(const NewSweep& sweep, std::span<const std::string> problems) {
  std::uint64_t bytes = 0;
  for (const std::string& problem : problems) bytes += problem.size();
  for (const Update& update : sweep.updates) bytes += 2 * update.job.ByteSizeLong();
  write(bytes, Flush::required, [&] {
    add_job(sweep.job);
    for (const v1::Job& run : sweep.runs) {
      add_job(run);
      add_problem(run.id(), problems[run.run().index()]);
    }
    for (const Update& update : sweep.updates) add_event(update.job.id(), update.event);
  });
}

void Store::update(std::span<const Update> updates) {
  const auto& [job, event] = updates.front();
  const bool goes_on =
      job.state() == v1::JOB_STATE_RUNNING || job.state() == v1::JOB_STATE_SUCCEEDED;
  write(goes_on ? std::optional(event.ByteSizeLong()) : std::nullopt, Flush::required, [&] {
    for (const Update& update : updates) save(update);
  });
}

void Store::add_job(const v1::Job& job) {
  database_.execute(
      "INSERT INTO jobs (id, user, request_id, sweep, state, record)"
      " VALUES (?, ?, nullif(?, ''), nullif(?, ''), ?, ?)",
      job.id(), job.user(), job.request_id(), job.run().sweep_id(), job.state(),
      Bytes{job.SerializeAsString()});
}

void Store::add_problem(const std::string& id, std::string_view bytes) {
  database_.execute("INSERT INTO problems (job, problem) VALUES (?, ?)", id, Bytes{bytes});
}

void Store::save(const Update& update) {
  const auto& [job, event] = update;
  database_.execute("UPDATE jobs SET record = ? WHERE id = ?", Bytes{job.SerializeAsString()},
                    job.id());
  if (event.has_job()) {
    database_.execute("UPDATE jobs SET state = ?, ended = nullif(?, 0) WHERE id = ?", job.state(),
                      job.has_run() ? 0 : job.end_time().seconds(), job.id());
  }
  add_event(job.id(), event);
}

void Store::add_event(const std::string& id, const v1::JobEvent& event) {
  database_.execute("INSERT INTO events (job, number, event) VALUES (?, ?, ?)", id, event.number(),
                    Bytes{event.SerializeAsString()});
}

void Store::add_chunk(const Attachment& attachment, std::uint64_t offset, std::string_view data) {
  write(data.size(), Flush::optional, [&] {
    database_.execute("INSERT INTO chunks (job, event, part, start, data) VALUES (?, ?, ?, ?, ?)",
                      attachment.job_id, attachment.event, static_cast<int>(attachment.part),
                      offset, Bytes{data});
  });
}

bool Store::discard_chunk(const std::string& id, std::uint64_t event) {
  const std::int64_t row = database_.integer(
      "SELECT coalesce((SELECT rowid FROM chunks WHERE job = ? AND event = ?"
      " ORDER BY part DESC, start DESC), 0)",
      id, event);
  if (row == 0) return false;
  write({}, Flush::optional, [&] { database_.execute("DELETE FROM chunks WHERE rowid = ?", row); });
  return true;
}

void Store::hide(const std::string& id) {
  database_.execute("UPDATE jobs SET state = 0, request_id = NULL, ended = NULL WHERE id = ?", id);
  database_.execute("UPDATE jobs SET state = 0 WHERE sweep = ?", id);
}

void Store::remove(const std::string& id) {
  write({}, Flush::required, [&] { hide(id); });
}

std::vector<v1::Job> Store::remove_ended_before(std::int64_t time) {
  std::vector<v1::Job> jobs;
  for (Rows rows = database_.query("SELECT record FROM jobs WHERE ended < ? LIMIT 100", time);
       rows.next();) {
    jobs.push_back(parse<v1::Job>(rows.bytes(0)));
  }
  if (jobs.empty()) return jobs;
  write({}, Flush::required, [&] {
    for (const v1::Job& job : jobs) hide(job.id());
  });
  return jobs;
}

bool Store::purge() {
  const auto next = [&] {
    Rows rows = database_.query("SELECT id FROM jobs WHERE state = 0");
    return rows.next() ? rows.bytes(0) : "";
  };
  const std::string id = next();
  if (id.empty()) return false;
  write({}, Flush::optional, [&] {
    database_.execute(
        "DELETE FROM chunks WHERE rowid = (SELECT rowid FROM chunks WHERE job = ?"
        " ORDER BY event DESC, part DESC, start DESC)",
        id);
    if (database_.changed_rows() > 0) return;
    database_.execute("DELETE FROM events WHERE job = ?", id);
    database_.execute("DELETE FROM problems WHERE job = ?", id);
    database_.execute("DELETE FROM jobs WHERE id = ?", id);
  });
  if (next().empty()) database_.checkpoint();  // the files shrink only then
  return true;
}

std::optional<v1::Job> Store::find(const std::string& id) {
  return first<v1::Job>(database_.query("SELECT record FROM jobs WHERE id = ? AND state > 0", id));
}

std::optional<v1::Job> Store::find_by_request(const std::string& user,
                                              const std::string& request_id) {
  return first<v1::Job>(database_.query("SELECT record FROM jobs WHERE user = ? AND request_id = ?",
                                        user, request_id));
}

std::vector<v1::Job> Store::runs_of(const std::string& sweep_id) {
  std::vector<v1::Job> runs;
  Rows rows = database_.query("SELECT record FROM jobs WHERE sweep = ? ORDER BY serial", sweep_id);
  while (rows.next()) runs.push_back(parse<v1::Job>(rows.bytes(0)));
  return runs;
}

void Store::for_each_unfinished(const std::function<void(const v1::Job&)>& visit) {
  Rows rows = database_.query(
      "SELECT record FROM jobs INDEXED BY jobs_by_state WHERE state IN (?, ?) ORDER BY serial",
      v1::JOB_STATE_QUEUED, v1::JOB_STATE_RUNNING);
  while (rows.next()) {
    if (const auto job = parse<v1::Job>(rows.bytes(0)); !job.has_sweep()) visit(job);
  }
}

JobPage Store::page(const PageRequest& request) {
  Rows rows = select_jobs(database_, request);
  JobPage page;
  for (std::size_t size = 0; rows.next();) {
    if (page.jobs.size() == request.count || size > max_page_bytes) {
      page.next = rows.integer(0);
      break;
    }
    const std::string record = rows.bytes(1);
    size += record.size();
    const v1::Job& job = page.jobs.emplace_back(parse<v1::Job>(record));
    if (request.with_results && job.state() == v1::JOB_STATE_SUCCEEDED && !job.has_sweep() &&
        job.result_size() <= max_listed_result_bytes) {
      std::string bytes;
      while (bytes.size() < job.result_size()) {
        bytes += read_chunk({job.id(), job.last_event(), Part::result}, bytes.size());
      }
      size += bytes.size();
      page.results[job.id()] = parse<v1::Result>(bytes);
    }
  }
  return page;
}

v1::Problem Store::problem(const std::string& id) {
  return required<v1::Problem>(database_.query("SELECT problem FROM problems WHERE job = ?", id));
}

v1::JobEvent Store::event(const std::string& id, std::uint64_t number) {
  return required<v1::JobEvent>(
      database_.query("SELECT event FROM events WHERE job = ? AND number = ?", id, number));
}

std::string Store::read_chunk(const Attachment& attachment, std::uint64_t offset) {
  Rows rows = database_.query(
      "SELECT substr(data, ?4 - start + 1) FROM chunks"
      " WHERE job = ?1 AND event = ?2 AND part = ?3 AND start <= ?4 ORDER BY start DESC LIMIT 1",
      attachment.job_id, attachment.event, static_cast<int>(attachment.part), offset);
  std::string data = rows.next() ? rows.bytes(0) : "";
  if (data.empty()) throw StoreError("a stored chunk is missing");
  return data;
}

std::map<std::string, Usage> Store::usage() {
  std::map<std::string, Usage> users;
  for (Rows rows = database_.query("SELECT user, jobs, bytes FROM usage WHERE jobs > 0");
       rows.next();) {
    users[rows.bytes(0)] = {static_cast<std::uint64_t>(rows.integer(1)),
                            static_cast<std::uint64_t>(rows.integer(2))};
  }
  return users;
}

std::uint64_t Store::bytes_of(const std::string& user) {
  return database_.integer("SELECT coalesce(sum(bytes), 0) FROM usage WHERE user = ?", user);
}

}  // namespace denkai::server
