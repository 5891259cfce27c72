#include "client/commands/connect.h"
#include "client/commands/outcome.h"
#include "client/write/json.h"
#include "client/write/tables.h"
#include "client/write/terminal.h"

namespace denkai::client {

Exit list_command(const Arguments& arguments) {
  const std::unique_ptr<RemoteSession> server = required_server(arguments);
  const std::vector<v1::Job> jobs = server->list();
  if (!arguments.json) {
    print(job_table(jobs));
    return Exit::done;
  }
  std::vector<std::string> items;
  for (const v1::Job& job : jobs) {
    try {
      items.push_back(full_json(*server, job));
    } catch (const JobRequestError&) {
      // It was deleted since it was listed.
    }
  }
  print(json_array(items));
  return Exit::done;
}

}  // namespace denkai::client
