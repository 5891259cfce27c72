#include "client/commands/connect.h"
#include "client/commands/outcome.h"

namespace denkai::client {

Exit fetch_command(const Arguments& arguments) {
  check_out_folder(arguments);
  const bool with_field = arguments.out.has_value();
  return deliver(required_server(arguments)->fetch(arguments.operand, with_field), arguments);
}

}  // namespace denkai::client
