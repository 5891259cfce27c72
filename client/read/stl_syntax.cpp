#include "client/read/stl_syntax.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>

#include "client/read/text.h"

namespace denkai::client {
namespace {

constexpr std::size_t header_bytes = 84;
constexpr std::size_t record_bytes = 50;
constexpr double largest_coordinate = 1e30;

char lowered(char c) { return 'A' <= c && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
bool is_space(char c) { return c == ' ' || ('\t' <= c && c <= '\r'); }

std::string too_many() {
  return fmt::format("the file has more than the {} triangles allowed", max_stl_triangles);
}

template <class Number>
Number number_at(std::string_view bytes, std::size_t offset) {
  static_assert(std::endian::native == std::endian::little);
  Number number{};
  std::memcpy(&number, bytes.data() + offset, sizeof number);
  return number;
}

/// The shortest decimal that rounds to it. A face that was drawn at 0.1 is then at 0.1 again, and
/// meets other shapes there.
double widened(float number) {
  std::array<char, 32> text{};
  double wide = number;
  std::from_chars(text.data(), std::to_chars(text.begin(), text.end(), number).ptr, wide);
  return wide;
}

/// Headers of either kind may say anything, "solid" too.
bool is_binary(std::string_view bytes) {
  if (bytes.size() < header_bytes) return false;
  if (bytes.size() == header_bytes + record_bytes * number_at<std::uint32_t>(bytes, 80))
    return true;
  // Numbers have zero bytes. So has text in UTF-16, but that soon has a keyword too.
  const std::string_view head = bytes.substr(80, 4096);
  std::string start;
  for (const char c : head) {
    if (c != 0) start += lowered(c);
  }
  return start.size() < head.size() && start.find("vertex") == std::string::npos;
}

std::vector<StlTriangle> read_binary(const std::string& name, std::string_view bytes,
                                     std::vector<std::string>& notes) {
  const std::size_t stated = number_at<std::uint32_t>(bytes, 80);
  const std::size_t count = (bytes.size() - header_bytes) / record_bytes;
  // Some programs never go back to fill in the count.
  const bool uncounted = stated == 0 && (bytes.size() - header_bytes) % record_bytes == 0;
  if (stated != count && !uncounted) {
    throw Mistake(name, fmt::format("the header of this binary STL file counts {} triangles, but "
                                    "it holds {}{}",
                                    stated, count, stated > count ? ". Is it cut short?" : ""));
  }
  if (stated != count)
    notes.push_back(fmt::format("its header counts no triangles, but {} follow", count));
  if (count > max_stl_triangles) throw Mistake(name, too_many());
  std::vector<StlTriangle> triangles(count);
  for (std::size_t t = 0; t < count; ++t) {
    for (int k = 0; k < 9; ++k) {
      const auto number =
          number_at<float>(bytes, header_bytes + record_bytes * t + sizeof(float) * (3 + k));
      if (!(std::abs(number) <= largest_coordinate)) {
        throw Mistake(name, fmt::format("triangle {} has {} for a coordinate", t + 1, number));
      }
      triangles[t][k / 3][k % 3] = widened(number);
    }
  }
  return triangles;
}

class TextReader {
 public:
  explicit TextReader(std::shared_ptr<const Source> source)
      : source_(std::move(source)), text_(source_->text) {
    advance();
  }

  std::vector<StlTriangle> run(std::vector<std::string>& notes) {
    std::vector<StlTriangle> triangles;
    while (!word_.empty()) {
      if (!is("solid")) refuse(R"("solid")");
      skip_name();
      while (is("color")) skip_name();
      while (is("facet")) {
        if (triangles.size() == max_stl_triangles) throw Mistake(here(), too_many());
        triangles.push_back(facet());
      }
      if (word_.empty()) {
        notes.emplace_back(R"(it ends with no "endsolid", and may be cut short)");
      } else if (is("endsolid") || is("end")) {
        skip_name();
      } else if (!is("solid")) {
        refuse(R"("facet" or "endsolid")");
      }
    }
    return triangles;
  }

 private:
  [[nodiscard]] Place here() const { return {source_, end_ - word_.size()}; }

  [[noreturn]] void refuse(std::string_view wanted) const {
    const auto is_plain = [](char c) { return ' ' < c && c <= '~'; };
    const bool quotable = word_.size() <= 40 && std::ranges::all_of(word_, is_plain);
    throw Mistake(here(), fmt::format("expected {} in this STL file, but found {}", wanted,
                                      word_.empty() ? "its end"
                                      : quotable    ? fmt::format(R"("{}")", word_)
                                                    : "other text"));
  }

  void advance() {
    begins_line_ = false;
    // DOS ended its files with Ctrl-Z.
    for (; end_ < text_.size() && (is_space(text_[end_]) || text_[end_] == '\x1a'); ++end_) {
      begins_line_ = begins_line_ || text_[end_] == '\n';
    }
    const std::size_t start = end_;
    while (end_ < text_.size() && !is_space(text_[end_])) ++end_;
    word_ = text_.substr(start, end_ - start);
  }

  [[nodiscard]] bool is(std::string_view keyword) const {
    return std::ranges::equal(word_, keyword, {}, lowered);
  }

  bool accept(std::string_view keyword) {
    if (!is(keyword)) return false;
    advance();
    return true;
  }

  /// "end loop" is taken for "endloop".
  void expect_end(std::string_view what) {
    if (accept(fmt::format("end{}", what)) || (accept("end") && accept(what))) return;
    refuse(fmt::format(R"("end{}")", what));
  }

  /// To the end of the line; or where a file has no lines, to the first facet.
  void skip_name() {
    for (advance(); !word_.empty() && !begins_line_; advance()) {
      TextReader ahead = *this;
      if (ahead.accept("facet") && ahead.accept("normal")) {
        for (int k = 0; k < 3; ++k) ahead.advance();
        if (ahead.is("outer")) return;
      }
    }
  }

  /// With a decimal comma or Fortran's exponent, too.
  double coordinate() {
    std::string digits(word_.substr(word_.starts_with('+') ? 1 : 0, 400));
    for (char& c : digits) c = c == ',' ? '.' : lowered(c) == 'd' ? 'e' : c;
    double number = 0;
    const char* const last = digits.data() + digits.size();
    const auto [end, error] = std::from_chars(digits.data(), last, number);
    if (error != std::errc() || end != last || word_.size() > 400 ||
        !(std::abs(number) <= largest_coordinate)) {
      refuse("a coordinate");
    }
    advance();
    return number;
  }

  StlTriangle facet() {
    advance();
    // It is not needed, and is often no number.
    if (accept("normal")) {
      for (int k = 0; k < 3 && !is("outer"); ++k) advance();
    }
    if (!accept("outerloop") && !(accept("outer") && accept("loop"))) refuse(R"("outer loop")");
    StlTriangle corners;
    for (geometry::Vec3& corner : corners) {
      if (!accept("vertex")) refuse(R"("vertex")");
      for (int axis = 0; axis < 3; ++axis) corner[axis] = coordinate();
    }
    expect_end("loop");
    expect_end("facet");
    return corners;
  }

  std::shared_ptr<const Source> source_;
  std::string_view text_;
  std::string_view word_;
  std::size_t end_ = 0;
  bool begins_line_ = false;
};

}  // namespace

std::vector<StlTriangle> read_stl_triangles(const std::string& name, std::string_view bytes,
                                            std::vector<std::string>& notes) {
  std::vector<StlTriangle> triangles = is_binary(bytes)
                                           ? read_binary(name, bytes, notes)
                                           : TextReader(decode(name, bytes)).run(notes);
  if (triangles.empty()) throw Mistake(name, "this STL file has no triangles");
  return triangles;
}

}  // namespace denkai::client
