#include "client/read/stl.h"

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <cstdint>
#include <filesystem>
#include <fstream>

#include "client/read/job_file.h"
#include "client/read/text.h"

namespace denkai::client {
namespace {

using geometry::Vec3;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Soup = std::vector<std::array<Vec3, 3>>;

/// Facing outward. Opposite faces have unlike diagonals if it is `twisted`.
Soup cube(Vec3 low = {}, double side = 1, bool twisted = false) {
  Soup soup;
  for (int face = 0; face < 6; ++face) {
    std::array<Vec3, 4> square{low, low, low, low};
    for (int k = 0; k < 4; ++k) {
      square[k][face / 2] += side * (face % 2);
      square[k][(face / 2 + 2 - face % 2) % 3] += k == 1 || k == 2 ? side : 0;
      square[k][(face / 2 + 1 + face % 2) % 3] += k >= 2 ? side : 0;
    }
    if (twisted && face % 2 == 0) std::ranges::rotate(square, square.begin() + 1);
    soup.insert(soup.end(), {{square[0], square[1], square[2]}, {square[0], square[2], square[3]}});
  }
  return soup;
}

Soup both(Soup first, const Soup& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string as_text(const Soup& soup) {
  std::string text = "solid facet normal part\n";
  for (const auto& corners : soup) {
    text += " facet normal nan -1.#IND 0\n  outer loop\n";
    for (const auto [x, y, z] : corners) text += fmt::format("   vertex {} {} {}\n", x, y, z);
    text += "  endloop\n endfacet\n";
  }
  return text + "endsolid\n";
}

std::string as_binary(const Soup& soup) {
  std::string bytes = fmt::format("{:80}", "solid facet vertex endloop endsolid");
  const auto add = [&](auto number) {
    bytes.append(reinterpret_cast<char*>(&number), sizeof number);
  };
  add(static_cast<std::uint32_t>(soup.size()));
  for (const auto& corners : soup) {
    bytes.append(12, 0);
    for (int k = 0; k < 9; ++k) add(static_cast<float>(corners[k / 3][k % 3]));
    bytes.append(2, 0);
  }
  return bytes;
}

/// How many triangles each part has; negative if it is open.
std::vector<int> counts(const Stl& stl) {
  std::vector<int> found;
  found.reserve(stl.parts.size());
  for (const auto& [triangles, open] : stl.parts)
    found.push_back((open ? -1 : 1) * triangles.size());
  return found;
}

Stl parsed(const Soup& soup) { return parse_stl("part.stl", as_text(soup)); }

std::string refusal(const std::function<void()>& read) {
  try {
    read();
  } catch (const Mistake& mistake) {
    return mistake.place().describe() + ": " + mistake.what();
  }
  return "accepted";
}

std::string refusal(const std::string& bytes) {
  return refusal([&] { std::ignore = parse_stl("part.stl", bytes); });
}

TEST(Stl, TextAndBinaryGiveTheSameDecimals) {
  const Soup soup = cube({0.1, 0.1, 0.1}, 0.1);
  const std::string text = as_text(soup);
  std::string shouted = text;
  std::string wide = "\xff\xfe";
  for (char& c : shouted) {
    wide += std::string{c, 0};
    c = c == '.' ? ',' : c == '\n' ? '\r' : static_cast<char>(std::toupper(c));
  }
  for (const std::string& bytes : {text, shouted, wide, as_binary(soup)}) {
    const Stl stl = parse_stl("part.stl", bytes);
    ASSERT_THAT(counts(stl), ElementsAre(12));
    EXPECT_EQ(stl.parts[0].triangles.nodes.size(), 8);
    EXPECT_EQ(stl.parts[0].triangles.bounds().high, (Vec3{0.2, 0.2, 0.2}));
    EXPECT_THAT(stl.notes, IsEmpty());
  }
}

TEST(Stl, IsMendedWithANote) {
  Soup cracked = cube();
  cracked[0][0].x += 5e-6;
  Soup doubled = both(cube(), {cube()[3]});
  // A vertex in the middle of an edge, and a triangle of no area that closes the gap there.
  Soup capped = cube();
  const auto [a, b, c] = capped[0];
  capped[0] = {a, lerp(a, b, 0.5), c};
  capped.insert(capped.end(), {{lerp(a, b, 0.5), b, c}, {a, b, lerp(a, b, 0.5)}});
  for (const auto& [soup, count, words] : {std::tuple(cracked, 12, "nearly met: 1, at ("),
                                           {doubled, 12, "doubled triangles were dropped: 1"},
                                           {capped, 14, "of no area were dropped: 1"}}) {
    const Stl stl = parsed(soup);
    EXPECT_THAT(counts(stl), ElementsAre(count));
    EXPECT_THAT(stl.notes, testing::Contains(HasSubstr(words)));
  }
}

TEST(Stl, BodiesArePartedOnlyWhereTheyMeet) {
  const Soup cavity = cube({0.1, 0.1, 0.1}, 0.2);
  EXPECT_THAT(counts(parsed(both(both(cube(), cavity), cube({2, 0, 0})))), ElementsAre(36));
  EXPECT_THAT(counts(parsed(both(both(cube(), cube({0.5, 0.5, 0.5})), cavity))),
              ElementsAre(24, 12));
  EXPECT_THAT(counts(parsed(both(cube(), cube({1, 0, 0})))), ElementsAre(20));
  EXPECT_THAT(counts(parsed(both(cube(), cube({1, 0, 0}, 1, true)))), ElementsAre(12, 12));
  EXPECT_THAT(counts(parsed(both({cube({3, 0, 0})[0]}, cube()))), ElementsAre(12, -1));
}

TEST(Stl, FaultsAreRefusedWithTheirPlace) {
  const std::string text = as_text(cube());
  EXPECT_THAT(refusal(text.substr(0, text.find("endloop"))),
              HasSubstr(R"(:7:3: expected "endloop")"));
  EXPECT_THAT(refusal("solid\nfacet normal 0 0 0 outer loop vertex 0 inf 0"),
              HasSubstr(R"(:2:40: expected a coordinate in this STL file, but found "inf")"));
  EXPECT_THAT(refusal(as_binary(cube()).substr(0, 400)),
              HasSubstr("counts 12 triangles, but it holds 6"));
  std::string corrupt = as_binary(cube());
  corrupt[83] = 1;
  EXPECT_THAT(refusal(corrupt), HasSubstr("counts 16777228 triangles, but it holds 12"));
  EXPECT_THAT(refusal("solid a\nendsolid a"), HasSubstr("no triangles"));
  EXPECT_THAT(refusal(as_binary(Soup(1'000'001))), HasSubstr("1000000 triangles allowed"));
  Soup pierced = cube();
  for (auto& corners : pierced) std::ranges::replace(corners, Vec3{1, 1, 1}, Vec3{0.4, 0.3, -1});
  EXPECT_THAT(refusal(as_text(pierced)), HasSubstr("crosses or touches itself near ("));
}

v1::Problem job_with(const Soup& soup, const std::string& keys) {
  const std::string path = fmt::format("{}denkai-{}.stl", testing::TempDir(), getpid());
  std::ofstream(path) << as_binary(soup);
  const std::shared_ptr<void> cleanup(nullptr,
                                      [&](void* /*none*/) { std::filesystem::remove(path); });
  return JobFile(decode("job", fmt::format("physics: current\nspace: 3d\nunit: mm\ngeometry:\n"
                                           "- {{stl: {{file: '{}'}}, {}}}",
                                           path, keys)))
      .problem();
}

TEST(Stl, SolidsAndSheetsShareTheirShapesNameAndUnit) {
  const v1::Problem problem =
      job_with(both(cube(), {cube({3, 0, 0})[0]}), "name: a, material: none");
  ASSERT_EQ(problem.geometry_size(), 2);
  EXPECT_EQ(problem.geometry(0).name(), "a");
  EXPECT_EQ(std::ranges::max(problem.geometry(0).facets().coordinates()), 1e-3);
  EXPECT_THAT(problem.geometry(1).groups(), ElementsAre("a"));
  EXPECT_EQ(problem.geometry(1).material(), "");
}

TEST(Stl, AHoleIsNeverPassedOver) {
  Soup holed = cube();
  holed.erase(holed.begin());
  EXPECT_THAT(refusal([&] { job_with(holed, "material: none"); }), HasSubstr("has a hole at (0, "));
  EXPECT_THAT(job_with(holed, "name: a").notes(), ElementsAre(HasSubstr("has a hole at (0, ")));
}

}  // namespace
}  // namespace denkai::client
