#include "client/write/contours_json.h"

#include <fmt/core.h>

#include <utility>

namespace denkai::client {

void write_contours_json(std::ostream& out, const v1::Contours& contours) {
  out << '[';
  const char* separator = "\n";
  for (const v1::ContourLine& line : contours.lines()) {
    out << std::exchange(separator, ",\n")
        << fmt::format(R"({{"level": {}, "closed": {}, "points": [)", line.level(), line.closed());
    for (int i = 0; i + 1 < line.points_size(); i += 2) {
      out << fmt::format("{}[{}, {}]", i > 0 ? ", " : "", line.points(i), line.points(i + 1));
    }
    out << "]}";
  }
  out << "\n]\n";
}

}  // namespace denkai::client
