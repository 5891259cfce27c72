#include "client/read/msh/scanner.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>

#include "client/read/place.h"
#include "core/ascii.h"
#include "core/model/spelling.h"

namespace denkai::client::msh {

using ascii::is_space;

std::string_view Scanner::word() {
  while (at_ < bytes_.size() && is_space(bytes_[at_])) ++at_;
  latest_ = at_;
  while (at_ < bytes_.size() && !is_space(bytes_[at_])) ++at_;
  return bytes_.substr(latest_, at_ - latest_);
}

std::string_view Scanner::rest_of_line() {
  const std::size_t start = at_;
  const std::size_t end = std::min(bytes_.find('\n', at_), bytes_.size());
  at_ = std::min(end + 1, bytes_.size());
  return bytes_.substr(start, end - start);
}

void Scanner::expect(std::string_view wanted) {
  const std::string_view found = word();
  if (found == wanted) return;
  refuse(fmt::format("expected {}, but found {}", wanted,
                     found.empty() ? "the file's end" : model::in_quotes(found)));
}

void Scanner::skip_past(std::string_view marker) {
  const std::size_t found = bytes_.find(marker, at_);
  if (found == std::string_view::npos)
    refuse(fmt::format("this section has no {}", model::in_quotes(marker)));
  at_ = found + marker.size();
}

template <class Value>
Value Scanner::take() {
  latest_ = at_;
  if (bytes_.size() - at_ < sizeof(Value)) refuse("the file ends too early");
  std::array<char, sizeof(Value)> raw{};
  at_ += bytes_.copy(raw.data(), raw.size(), at_);
  if (swapped_) std::ranges::reverse(raw);
  return std::bit_cast<Value>(raw);
}

template <class Value>
Value Scanner::parse(const char* wanted) {
  const std::string_view text = word();
  if (text.empty()) refuse("the file ends too early");
  Value value{};
  const auto [end, fault] =
      std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), text.data() + text.size(), value);
  if (fault != std::errc{} || end != text.data() + text.size()) {
    refuse(fmt::format("expected {}, but found {}", wanted, model::in_quotes(text)));
  }
  return value;
}

void Scanner::start_binary() {
  binary_ = true;
  const auto one = take<std::int32_t>();
  swapped_ = one == 1 << 24;
  if (one != 1 && !swapped_)
    refuse("the binary data are damaged, perhaps by a change of line ends");
}

std::int64_t Scanner::written_integer() { return parse<std::int64_t>("a whole number"); }

int Scanner::integer() { return binary_ ? take<std::int32_t>() : parse<int>("a whole number"); }

std::int64_t Scanner::size() { return binary_ ? take<std::int64_t>() : written_integer(); }

double Scanner::real() { return binary_ ? take<double>() : parse<double>("a number"); }

std::size_t Scanner::counted(std::int64_t count, std::size_t most, std::string_view things) const {
  if (count < 0) refuse(fmt::format("there cannot be {} {}", count, things));
  const auto number = static_cast<std::size_t>(count);
  if (number > most) refuse(fmt::format("{} {} are past the limit of {}", count, things, most));
  if (number > (bytes_.size() - at_) / 2)
    refuse(fmt::format("the file is too short for its {} {}", count, things));
  return number;
}

void Scanner::refuse(const std::string& message) const {
  if (binary_) throw Mistake(name_, fmt::format("at byte {}: {}", latest_, message));
  const std::string_view before = bytes_.substr(0, latest_);
  throw Mistake(fmt::format("{}:{}:{}", name_, std::ranges::count(before, '\n') + 1,
                            before.size() - before.rfind('\n')),
                message);
}

}  // namespace denkai::client::msh
