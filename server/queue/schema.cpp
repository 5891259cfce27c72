#include "server/queue/schema.h"

#include <fmt/core.h>

#include <array>

namespace denkai::server {
namespace {

constexpr std::int64_t application_id = 0x444E4B49;  // "DNKI"

/// Entry n turns a store of version n into one of version n + 1. Stores of every version are in
/// use, so an entry is never edited: append another.
constexpr std::array migrations = {
    R"sql(
      CREATE TABLE jobs (
        serial     INTEGER PRIMARY KEY AUTOINCREMENT,  -- the order of submission
        id         TEXT NOT NULL UNIQUE,
        request_id TEXT,
        state      INTEGER NOT NULL,                   -- denkai.v1.JobState
        record     BLOB NOT NULL                       -- denkai.v1.Job
      ) STRICT;
      CREATE UNIQUE INDEX jobs_by_request ON jobs (request_id);
      CREATE INDEX jobs_by_state ON jobs (state, serial);

      CREATE TABLE problems (
        job     TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
        problem BLOB NOT NULL                          -- denkai.v1.Problem
      ) STRICT;

      CREATE TABLE events (
        job    TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
        number INTEGER NOT NULL,
        event  BLOB NOT NULL,                          -- denkai.v1.JobEvent
        PRIMARY KEY (job, number)
      ) STRICT;

      CREATE TABLE chunks (
        job   TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
        event INTEGER NOT NULL,                        -- the number of the event that announces it
        part  INTEGER NOT NULL,                        -- 1: denkai.v1.Result, 2: denkai.v1.Field
        start INTEGER NOT NULL,
        data  BLOB NOT NULL,
        PRIMARY KEY (job, event, part, start)
      ) STRICT;
    )sql",
};

/// 0 for an empty database.
std::int64_t version_of(Database& database) {
  if (database.integer("SELECT count(*) FROM sqlite_schema") == 0) return 0;
  const std::int64_t version = database.integer("PRAGMA user_version");
  if (database.integer("PRAGMA application_id") != application_id || version < 1) {
    throw StoreError("it is not a denkai store");
  }
  return version;
}

}  // namespace

void migrate(Database& database) {
  const std::int64_t latest = std::ssize(migrations);
  const std::int64_t version = version_of(database);
  if (version > latest) {
    throw StoreError(fmt::format(
        "it has version {}, and this denkaid reads versions up to {}; run a newer denkaid", version,
        latest));
  }
  if (version == latest) return;

  // Gives the space of deleted jobs back to the disk. It must come before the first table.
  if (version == 0) database.script("PRAGMA auto_vacuum = FULL");
  database.transaction([&] {
    for (std::int64_t step = version; step < latest; ++step) database.script(migrations[step]);
    database.script(
        fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", application_id, latest)
            .c_str());
  });
}

}  // namespace denkai::server
