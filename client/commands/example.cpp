#include <fmt/core.h>

#include <vector>

#include "client/commands/commands.h"
#include "client/embedded_files.h"
#include "client/read/text.h"
#include "client/read/yaml.h"
#include "client/write/terminal.h"
#include "core/model/spelling.h"

namespace denkai::client {
namespace {

std::string example_list() {
  std::vector<Row> rows;
  for (const auto& [name, text] : example_files()) {
    const Node job = parse_yaml(decode(std::string(name), text));
    const Node* title = job.find("title");
    rows.push_back({std::string(name), title != nullptr ? title->text : ""});
  }
  return table_text(std::move(rows));
}

std::string_view example_text(std::string_view wanted) {
  std::vector<std::string> names;
  for (const auto& [name, text] : example_files()) {
    if (wanted == name || wanted == fmt::format("{}.yaml", name)) return text;
    names.emplace_back(name);
  }
  throw Mistake("denkai example",
                fmt::format("no example is called {}.{}\nTo list them: denkai example",
                            model::in_quotes(wanted), model::did_you_mean(wanted, names)));
}

}  // namespace

Exit example_command(const Arguments& arguments) {
  arguments.operand.empty() ? print(example_list()) : print(example_text(arguments.operand));
  return Exit::done;
}

}  // namespace denkai::client
