#include "client/commands/connect.h"
#include "client/commands/outcome.h"
#include "client/write/tables.h"
#include "client/write/terminal.h"

namespace denkai::client {

Exit status_command(const Arguments& arguments) {
  const std::unique_ptr<RemoteSession> server = required_server(arguments);
  const v1::Job job = server->status(arguments.operand);
  print(arguments.json ? full_json(*server, job) : status_table(job));
  return Exit::done;
}

}  // namespace denkai::client
