#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace denkai::client {

/// Text that the user wrote: a file, or the value of a flag.
struct Source {
  /// The encoding that was taken for text that is not UTF-8.
  struct Guess {
    std::string_view encoding;
    /// Of the first character that this concerns.
    std::size_t offset = 0;
  };

  /// The file's path, or the flag with its value.
  std::string name;
  std::string text;
  /// False for a flag, whose name alone says where a mistake is.
  bool has_lines = true;
  std::optional<Guess> guess;
};

struct Place {
  std::shared_ptr<const Source> source;
  /// Bytes from the start of the text.
  std::size_t offset = 0;

  /// A flag, a variable, or a file as a whole.
  [[nodiscard]] static Place named(std::string name);

  /// From 1.
  [[nodiscard]] std::size_t line() const;

  /// "FILE:LINE:COLUMN", the column in characters; for a flag, its name.
  [[nodiscard]] std::string describe() const;

  /// The line around the place, and a second line that points at it. Empty for a flag.
  [[nodiscard]] std::string excerpt() const;

  /// Lines of hints, each after a line break, where the way the text was typed or saved may be
  /// behind a mistake here.
  [[nodiscard]] std::string suspicions() const;
};

/// A mistake in what the user wrote. Lines of the message after the first are hints.
class Mistake : public std::runtime_error {
 public:
  Mistake(Place place, const std::string& message)
      : std::runtime_error(message), place_(std::move(place)) {}
  Mistake(std::string name, const std::string& message)
      : Mistake(Place::named(std::move(name)), message) {}

  [[nodiscard]] const Place& place() const { return place_; }

 private:
  Place place_;
};

}  // namespace denkai::client
