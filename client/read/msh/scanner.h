#pragma once

#include <cstdint>
#include <string>

namespace denkai::client::msh {

/// Takes a file's values in turn, as words or as bytes. Each function throws Mistake, with the line
/// or the byte that it has reached.
class Scanner {
 public:
  /// The bytes must outlive it.
  Scanner(std::string name, std::string_view bytes) : name_(std::move(name)), bytes_(bytes) {}

  /// Empty at the file's end.
  std::string_view word();
  /// Without its end.
  std::string_view rest_of_line();
  void expect(std::string_view wanted);
  void skip_past(std::string_view marker);

  /// From here on, numbers are bytes, in the order that a 1 here shows.
  void start_binary();
  [[nodiscard]] bool binary() const { return binary_; }

  /// These are text in any file.
  std::int64_t written_integer();
  /// In a binary file: 4 bytes, 8 bytes, and a double.
  int integer();
  std::int64_t size();
  double real();

  /// A number of things that the rest of the file could hold, and at most `most`.
  [[nodiscard]] std::size_t counted(std::int64_t count, std::size_t most,
                                    std::string_view things) const;
  [[noreturn]] void refuse(const std::string& message) const;

 private:
  template <class Value>
  Value take();
  template <class Value>
  Value parse(const char* wanted);

  std::string name_;
  std::string_view bytes_;
  std::size_t at_ = 0;
  /// Where the latest value starts.
  std::size_t latest_ = 0;
  bool binary_ = false;
  bool swapped_ = false;
};

}  // namespace denkai::client::msh
