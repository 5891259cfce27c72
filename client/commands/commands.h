#pragma once

#include <optional>
#include <string>

#include "client/read/overrides.h"
#include "client/session/job_filter.h"

namespace denkai::client {

/// The process's exit status.
enum class Exit { done = 0, failed = 1, bad_input = 2, fell_short = 3, no_server = 4 };

/// What the command line says. Each command reads only the part that it takes.
struct Arguments {
  /// A job's file, a job's id, or an example's name.
  std::string operand;
  std::optional<std::string> server;
  std::optional<std::string> token_file;
  std::optional<std::string> ca;
  std::optional<std::string> out;
  bool json = false;
  Overrides overrides;
  JobFilter filter;
  /// 0 takes what there is.
  unsigned threads = 0;
};

// Each may throw Mistake, ServerError, JobRequestError or std::system_error.
Exit run_command(const Arguments& arguments);
Exit check_command(const Arguments& arguments);
Exit submit_command(const Arguments& arguments);
Exit watch_command(const Arguments& arguments);
Exit fetch_command(const Arguments& arguments);
Exit status_command(const Arguments& arguments);
Exit list_command(const Arguments& arguments);
Exit cancel_command(const Arguments& arguments);
Exit delete_command(const Arguments& arguments);
Exit convert_command(const Arguments& arguments);
Exit example_command(const Arguments& arguments);

}  // namespace denkai::client
