#include "client/commands/command_line.h"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>
#include <vector>

#include "client/write/terminal.h"
#include "core/model/spelling.h"
#include "server/common/job_record.h"

namespace denkai::client {
namespace {

using model::in_quotes;

/// What a command takes, as bits.
enum Takes : unsigned {
  job = 1U << 0U,
  id = 1U << 1U,
  example = 1U << 2U,
  json = 1U << 3U,
  out = 1U << 4U,
  threads = 1U << 5U,
  server = 1U << 6U,
  optional_id = 1U << 7U,
  filters = 1U << 8U,
  model_file = 1U << 9U,
};

struct Command {
  std::string_view name;
  Exit (*perform)(const Arguments&);
  unsigned takes;
  const char* summary;
};

constexpr auto commands = std::to_array<Command>({
    {"run", run_command, job | server | json | out | threads, "Solve a job and print its result"},
    {"check", check_command, job | server | json | out, "Find a job's mistakes without solving it"},
    {"example", example_command, example, "List the built-in examples, or print one"},
    {"convert", convert_command, model_file, "Print a FEMM model as a job file"},
    {"submit", submit_command, job | server | json | threads,
     "Queue a job on a server and print its id"},
    {"watch", watch_command, id | server | json | out,
     "Follow a job to its end and print its result"},
    {"fetch", fetch_command, id | server | json | out, "Print the result of a job that has ended"},
    {"status", status_command, optional_id | server | json,
     "Show how far a job has come, or the server's load"},
    {"list", list_command, filters | server | json, "List your jobs on the server, newest first"},
    {"cancel", cancel_command, id | server | json, "Stop a job that is queued or running"},
    {"delete", delete_command, id | server, "Remove a job that has ended, and its result"},
});

constexpr const char* footer = R"(To begin:
  denkai example microstrip > job.yaml
  denkai run job.yaml

"denkai COMMAND --help" lists a command's flags.

Exit status: 0 done; 1 failed or cancelled; 2 bad input or usage;
3 a result short of the tolerance; 4 the server is unreachable or refuses.)";

unsigned read_count(const char* flag, std::string_view text, unsigned most) {
  unsigned count = 0;
  if (std::from_chars(text.begin(), text.end(), count).ptr == text.end() && count >= 1 &&
      count <= most) {
    return count;
  }
  throw Mistake(flag, fmt::format("expected a whole number from 1 to {}, but found {}", most,
                                  in_quotes(text)));
}

v1::JobState read_state(std::string_view text) {
  std::vector<std::string> names;
  v1::Job sample;
  for (int state = v1::JOB_STATE_QUEUED; state <= v1::JobState_MAX; ++state) {
    sample.set_state(static_cast<v1::JobState>(state));
    if (names.emplace_back(server::state_name(sample)) == text) return sample.state();
  }
  throw Mistake("--state",
                fmt::format("expected one of {}, but found {}.{}", fmt::join(names, ", "),
                            in_quotes(text), model::did_you_mean(text, names)));
}

void add_value(CLI::App& app, const std::string& flag, const std::string& type,
               const std::string& help, const std::function<void(const std::string&)>& store) {
  app.add_option_function<std::string>(flag, store, help)->type_name(type);
}

void add_job_flags(CLI::App& app, Overrides& overrides) {
  app.add_option("--set", overrides.settings,
                 "Override a parameter (w=2) or a key (solve.order=3); repeatable")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  app.add_option("--output", overrides.outputs,
                 "Add an output, as in 'V={potential: [1, 2]}'; repeatable")
      ->type_name("NAME=WHAT")
      ->allow_extra_args(false);
  add_value(app, "--tolerance", "T", "The relative error wanted on every output",
            [&](const std::string& text) { overrides.tolerance = text; });
}

void add_filter_flags(CLI::App& app, JobFilter& filter) {
  add_value(app, "--limit", "N", "Only the newest N", [&](const std::string& text) {
    filter.limit = read_count("--limit", text, 1'000'000'000);
  });
  add_value(app, "--state", "STATE", "Only those queued, running, succeeded, failed or cancelled",
            [&](const std::string& text) { filter.state = read_state(text); });
  add_value(app, "--user", "USER", "Only this user's; for admins", [&](const std::string& text) {
    if (text.empty()) throw Mistake("--user", "expected a user's name");
    filter.user = text;
  });
}

void add_flags(CLI::App& app, unsigned takes, Arguments& arguments) {
  const auto add_operand = [&](const std::string& name, const std::string& help) {
    return app.add_option(name, arguments.operand, help)->type_name("");
  };
  // As from a script's unset variable, which must not turn into the server's status.
  const auto refuse_empty = [](const std::string& text) {
    if (text.empty()) throw CLI::ValidationError("a job's id is required, but this is empty");
  };
  if (takes & job) {
    add_operand("JOB", "A YAML or JSON file, a FEMM model, or - for standard input")->required();
    add_job_flags(app, arguments.overrides);
  }
  if (takes & id) add_operand("ID", "As submit printed it")->required()->each(refuse_empty);
  if (takes & optional_id) {
    add_operand("ID", "As submit printed it; without one, the server's status")->each(refuse_empty);
  }
  if (takes & filters) add_filter_flags(app, arguments.filter);
  if (takes & model_file) add_operand("FILE", "A .fem, .fee or .fec file")->required();
  if (takes & example) add_operand("NAME", "The example to print");
  if (takes & threads) {
    add_value(app, "--threads", "N", "Solve on this many threads", [&](const std::string& text) {
      arguments.threads = read_count("--threads", text, 1024);
    });
  }
  if (takes & server) {
    add_value(app, "--server", "ADDRESS", "host:port, unix:PATH or none; also DENKAI_SERVER",
              [&](const std::string& text) { arguments.server = text; });
    add_value(app, "--token-file", "FILE", "Holds your token; or put that in DENKAI_TOKEN",
              [&](const std::string& text) { arguments.token_file = text; });
    add_value(app, "--ca", "FILE", "Use TLS, and trust this file, or system; also DENKAI_CA",
              [&](const std::string& text) { arguments.ca = text; });
  }
  if (takes & json) app.add_flag("--json", arguments.json, "Print JSON");
  if (takes & out) {
    add_value(app, "--out", "DIR",
              app.get_name() == "denkai check"
                  ? "Draw the geometry there"
                  : "Write the report, pictures, tables and field there",
              [&](const std::string& text) { arguments.out = text; });
  }
}

[[noreturn]] void refuse_command(std::string_view word) {
  std::vector<std::string> names;
  names.reserve(commands.size());
  for (const Command& command : commands) names.emplace_back(command.name);
  std::string hint = model::did_you_mean(word, names);
  if (word.ends_with(".yaml") || word.ends_with(".yml") || word.ends_with(".json")) {
    hint = fmt::format(" To solve it: denkai run {}", word);
  }
  throw Mistake("denkai",
                fmt::format("unknown command {}.{}\nSee: denkai --help", in_quotes(word), hint));
}

[[noreturn]] void refuse_extra(const CLI::App& app, const std::string& word) {
  const std::string flag = word.substr(0, word.find('='));
  if (!word.starts_with('-')) throw CLI::ParseError("unexpected argument " + in_quotes(word), 2);
  std::vector<std::string> flags;
  for (const CLI::Option* option : app.get_options()) flags.push_back(option->get_name());
  throw CLI::ParseError(
      fmt::format("unknown flag {}.{}", in_quotes(flag), model::did_you_mean(flag, flags)), 2);
}

std::function<Exit()> printing(const std::string& text) {
  return [text] {
    print(text);
    return Exit::done;
  };
}

std::string overview() {
  std::vector<Row> rows;
  rows.reserve(commands.size());
  for (const Command& command : commands) {
    rows.push_back({"", std::string(command.name), command.summary});
  }
  return fmt::format(
      "Solves electric fields to a stated accuracy.\nUsage: denkai COMMAND [FLAGS]\n\n"
      "Commands:\n{}\n{}\n",
      table_text(std::move(rows)), footer);
}

/// Takes the command's name out of the words. Flags may come before it.
std::string take_command_name(std::vector<std::string>& words) {
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (!word->starts_with('-')) {
      std::string name = *word;
      words.erase(word);
      return name;
    }
    const bool takes_value = word->find('=') == std::string::npos && *word != "--json" &&
                             *word != "--help" && *word != "-h";
    if (takes_value && ++word == words.end()) break;
  }
  return {};
}

std::function<Exit()> parse_flags(const Command& command, std::vector<std::string> words) {
  CLI::App app(command.summary, fmt::format("denkai {}", command.name));
  app.allow_extras();
  app.get_formatter()->column_width(24);
  Arguments arguments;
  add_flags(app, command.takes, arguments);
  try {
    std::ranges::reverse(words);  // as the parser wants them
    app.parse(words);
    for (const std::string& word : app.remaining()) {
      if (word != "--") refuse_extra(app, word);
    }
  } catch (const CLI::CallForHelp&) {
    return printing(app.help());
  } catch (const CLI::ParseError& fault) {
    throw Mistake(app.get_name(), fmt::format("{}\nSee: {} --help", fault.what(), app.get_name()));
  }
  return [&command, arguments] { return command.perform(arguments); };
}

}  // namespace

std::function<Exit()> parse_command_line(int argc, const char* const* argv) {
  std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
  if (words.size() == 1 && words[0] == "--version") return printing("denkai " DENKAI_VERSION "\n");
  if (!words.empty() && words[0] == "help") words[0] = "--help";

  const std::string name = take_command_name(words);
  if (name.empty()) {
    if (!words.empty() && (words[0] == "--help" || words[0] == "-h")) return printing(overview());
    throw Mistake("denkai", "a command is missing\nSee: denkai --help");
  }
  const auto* command = std::ranges::find(commands, name, &Command::name);
  if (command == commands.end()) refuse_command(name);
  return parse_flags(*command, std::move(words));
}

}  // namespace denkai::client
