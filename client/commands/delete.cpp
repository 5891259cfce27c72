#include "client/commands/connect.h"
#include "client/write/terminal.h"

namespace denkai::client {

Exit delete_command(const Arguments& arguments) {
  required_server(arguments)->remove(arguments.operand);
  print_note("Deleted " + arguments.operand);
  return Exit::done;
}

}  // namespace denkai::client
