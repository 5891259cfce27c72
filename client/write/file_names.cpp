#include "client/write/file_names.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "core/ascii.h"
#include "server/common/text.h"

namespace denkai::client {
namespace {

bool is_reserved(char c) {
  return std::iscntrl(static_cast<unsigned char>(c)) != 0 ||
         std::string_view(R"(/\:*?"<>|)").find(c) != std::string_view::npos;
}

}  // namespace

std::string FileNames::claim(std::string_view name, std::string_view extension) {
  constexpr std::size_t longest_stem = 200;
  std::string stem = server::clipped(name, longest_stem);
  std::ranges::replace_if(stem, is_reserved, '_');
  if (stem.empty() || stem.starts_with('.') || stem.starts_with('-')) stem.insert(0, 1, '_');
  std::string file = fmt::format("{}{}", stem, extension);
  for (int copy = 2; !taken_.insert(ascii::lower_case(file)).second; ++copy) {
    file = fmt::format("{}-{}{}", stem, copy, extension);
  }
  return file;
}

}  // namespace denkai::client
