#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "client/read/place.h"

namespace denkai::client::dxf {

/// Names the places in a file, which are lines of a text file and bytes of a binary one.
struct Origin {
  std::string path;
  bool binary = false;

  /// "line 12" or "byte 340".
  [[nodiscard]] std::string describe(std::size_t position) const;
  [[noreturn]] void refuse(std::size_t position, const std::string& message) const;
};

/// Steps through a DXF file's groups, each a code and a value. Throws Mistake.
class GroupReader {
 public:
  /// `bytes` must outlive it.
  GroupReader(const std::string& path, std::string_view bytes);

  /// Moves to the next group that is no comment. False at the end of the bytes.
  bool next();

  [[nodiscard]] int code() const { return code_; }
  /// In the file's encoding, without the spaces round it.
  [[nodiscard]] std::string_view text() const { return value_; }
  /// Always finite.
  [[nodiscard]] double number() const;

  [[nodiscard]] const Origin& origin() const { return origin_; }
  [[nodiscard]] std::size_t position() const { return position_; }
  [[noreturn]] void refuse(const std::string& message) const { origin_.refuse(position_, message); }

 private:
  bool next_in_text();
  bool next_in_binary();
  std::string_view take_line();
  std::string_view take_bytes(std::size_t count);

  Origin origin_;
  /// Holds the text of a file in UTF-16.
  std::shared_ptr<const Source> converted_;
  std::string_view unread_;
  std::size_t size_ = 0;
  /// Binary files up to R12 give a code one byte.
  bool short_codes_ = false;
  std::size_t position_ = 0;
  int code_ = -1;
  std::string_view value_;
};

}  // namespace denkai::client::dxf
