#include "client/commands/connect.h"

#include <optional>
#include <stdexcept>

#include "client/read/config.h"

namespace denkai::client {
namespace {

std::optional<Setting> server_setting(const Arguments& arguments) {
  if (arguments.server) return Setting{*arguments.server, Place::named("--server")};
  if (std::optional<Setting> variable = read_variable("DENKAI_SERVER")) return variable;
  return read_user_config().server;
}

}  // namespace

std::unique_ptr<RemoteSession> named_server(const Arguments& arguments) {
  const std::optional<Setting> address = server_setting(arguments);
  if (!address || address->value == "none") return nullptr;
  for (const char* credential : {"DENKAI_TOKEN", "DENKAI_CA"}) {
    if (read_variable(credential)) {
      throw Mistake(credential, "credentials are not supported yet\nUnset it to connect without.");
    }
  }
  try {
    return remote_session({.address = address->value});
  } catch (const std::invalid_argument& fault) {
    throw Mistake(address->place, fault.what());
  }
}

std::unique_ptr<RemoteSession> required_server(const Arguments& arguments) {
  if (std::unique_ptr<RemoteSession> server = named_server(arguments)) return server;
  throw Mistake("denkai",
                "this command needs a server\nStart denkaid, and give its address with --server or "
                "DENKAI_SERVER, as in 127.0.0.1:50051.");
}

}  // namespace denkai::client
