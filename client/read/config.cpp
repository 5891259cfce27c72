#include "client/read/config.h"

#include <unistd.h>

#include <cstdlib>

#include "client/read/text.h"
#include "client/read/yaml.h"

namespace denkai::client {

UserConfig read_user_config() {
  const std::optional<Setting> folder = read_variable("XDG_CONFIG_HOME");
  const std::optional<Setting> home = read_variable("HOME");
  if (!folder && !home) return {};
  const std::string path =
      (folder ? folder->value : home->value + "/.config") + "/denkai/config.yaml";
  if (access(path.c_str(), F_OK) != 0) return {};

  const Node document = parse_yaml(read_text(path));
  const Record settings(document, "the configuration", {"server"}, {"token_file", "ca"});
  UserConfig config;
  if (const Node* server = settings.find("server")) {
    config.server = {server->as_text("an address"), server->place};
  }
  return config;
}

std::optional<Setting> read_variable(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr || *value == '\0') return std::nullopt;
  return Setting{value, Place::named(name)};
}

}  // namespace denkai::client
