#include "client/commands/connect.h"
#include "client/write/json.h"
#include "client/write/terminal.h"

namespace denkai::client {

Exit cancel_command(const Arguments& arguments) {
  const v1::Job job = required_server(arguments)->cancel(arguments.operand);
  if (arguments.json) print(job_json(job, std::nullopt));
  print_note("Cancelled " + job.id());
  return Exit::done;
}

}  // namespace denkai::client
