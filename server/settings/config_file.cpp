#include "server/settings/config_file.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <cerrno>
#include <fstream>
#include <system_error>

#include "server/settings/usage_error.h"

namespace denkai::server {
namespace {

constexpr std::size_t max_bytes = 1 << 20;

std::string content_of(const std::filesystem::path& file) {
  std::ifstream stream(file);
  std::string text(max_bytes + 1, '\0');
  stream.read(text.data(), std::ssize(text));
  if (!stream.is_open() || stream.bad()) {
    throw UsageError(file.string(),
                     "cannot read the config file: " + std::generic_category().message(errno));
  }
  text.resize(stream.gcount());
  if (text.size() > max_bytes) throw UsageError(file.string(), "a config file may have 1 MiB");
  return text;
}

}  // namespace

std::vector<ConfigEntry> read_config_file(const std::filesystem::path& file) {
  const auto place = [&](const YAML::Mark& mark) {
    return fmt::format("{}:{}:{}", file.string(), mark.line + 1, mark.column + 1);
  };

  std::vector<YAML::Node> documents;
  try {
    documents = YAML::LoadAll(content_of(file));
  } catch (const YAML::Exception& error) {
    throw UsageError(place(error.mark), error.msg);
  }

  std::vector<ConfigEntry> entries;
  for (const YAML::Node& document : documents) {
    if (!document.IsMap() && !document.IsNull()) {
      throw UsageError(place(document.Mark()), R"(expected lines of "key: value")");
    }
    for (const auto& entry : document) {
      if (!entry.first.IsScalar() || !entry.second.IsScalar()) {
        throw UsageError(place(entry.first.Mark()), "expected a key with a single value");
      }
      entries.push_back({entry.first.Scalar(), entry.second.Scalar(), place(entry.first.Mark())});
    }
  }
  return entries;
}

}  // namespace denkai::server
