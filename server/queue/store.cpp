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

}  // namespace

Store::Store(const fs::path& directory) try
    : lock_(lock(directory)), database_(directory / "jobs.sqlite") {
  migrate(database_);
  database_.script(R"sql(
    PRAGMA journal_mode = WAL;
    PRAGMA journal_size_limit = 16777216;
    PRAGMA synchronous = FULL;
    PRAGMA secure_delete = FAST;
    PRAGMA foreign_keys = ON;
  )sql");
} catch (const StoreError& error) {
  throw StoreError(
      fmt::format("cannot open the store in {}: {}", directory.string(), error.what()));
}

void Store::insert(const v1::Job& job, const v1::Problem& problem, const v1::JobEvent& event) {
  database_.transaction([&] {
    database_.execute(
        "INSERT INTO jobs (id, request_id, state, record) VALUES (?, nullif(?, ''), ?, ?)",
        job.id(), job.request_id(), job.state(), Bytes{job.SerializeAsString()});
    database_.execute("INSERT INTO problems (job, problem) VALUES (?, ?)", job.id(),
                      Bytes{problem.SerializeAsString()});
    add_event(job.id(), event);
  });
}

void Store::update(const v1::Job& job, const v1::JobEvent& event) {
  database_.transaction([&] {
    database_.execute("UPDATE jobs SET state = ?, record = ? WHERE id = ?", job.state(),
                      Bytes{job.SerializeAsString()}, job.id());
    add_event(job.id(), event);
    if (!event.has_step() && job.state() != v1::JOB_STATE_SUCCEEDED) {
      database_.execute("DELETE FROM chunks WHERE job = ? AND event = ?", job.id(), event.number());
    }
  });
}

void Store::add_event(const std::string& id, const v1::JobEvent& event) {
  database_.execute("INSERT INTO events (job, number, event) VALUES (?, ?, ?)", id, event.number(),
                    Bytes{event.SerializeAsString()});
}

void Store::remove(const std::string& id) {
  database_.execute("DELETE FROM jobs WHERE id = ?", id);
  database_.execute("PRAGMA wal_checkpoint(PASSIVE)");  // the file shrinks only then
}

std::optional<v1::Job> Store::find(const std::string& id) {
  return first<v1::Job>(database_.query("SELECT record FROM jobs WHERE id = ?", id));
}

std::optional<v1::Job> Store::find_by_request(const std::string& request_id) {
  return first<v1::Job>(
      database_.query("SELECT record FROM jobs WHERE request_id = ?", request_id));
}

std::optional<v1::Job> Store::oldest(v1::JobState state) {
  return first<v1::Job>(
      database_.query("SELECT record FROM jobs WHERE state = ? ORDER BY serial LIMIT 1", state));
}

std::int64_t Store::count(v1::JobState state) {
  return database_.integer("SELECT count(*) FROM jobs WHERE state = ?", state);
}

JobPage Store::page(std::optional<std::int64_t> start, std::size_t count) {
  Rows rows =
      database_.query("SELECT serial, record FROM jobs WHERE serial <= ? ORDER BY serial DESC",
                      start.value_or(std::numeric_limits<std::int64_t>::max()));
  JobPage page;
  for (std::size_t size = 0; rows.next();) {
    if (page.jobs.size() == count || size > max_page_bytes) {
      page.next = rows.integer(0);
      break;
    }
    const std::string record = rows.bytes(1);
    size += record.size();
    page.jobs.push_back(parse<v1::Job>(record));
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

void Store::add_chunk(const Attachment& attachment, std::uint64_t offset, std::string_view data) {
  // The log is written in order, so the event's own flush covers the chunks before it.
  database_.script("PRAGMA synchronous = NORMAL");
  const auto flush_again = [&] { database_.script("PRAGMA synchronous = FULL"); };
  try {
    database_.execute("INSERT INTO chunks (job, event, part, start, data) VALUES (?, ?, ?, ?, ?)",
                      attachment.job_id, attachment.event, static_cast<int>(attachment.part),
                      offset, Bytes{data});
  } catch (...) {
    flush_again();
    throw;
  }
  flush_again();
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

}  // namespace denkai::server
