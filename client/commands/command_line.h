#pragma once

#include <functional>

#include "client/commands/commands.h"

namespace denkai::client {

/// Returns what the command line asks for, ready to be done. Throws Mistake.
[[nodiscard]] std::function<Exit()> parse_command_line(int argc, const char* const* argv);

}  // namespace denkai::client
