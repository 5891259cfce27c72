#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <string>

#include "core/constants.h"
#include "tests/client/read/dxf_drafts.h"

namespace denkai::client::drafts {
namespace {

using namespace std::string_literals;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr double exact = 1e-12;
const Groups from_below{{210, 0}, {220, 0}, {230, -1}};

void expect_corners(const v1::Problem& problem, Vec2 low, Vec2 high) {
  EXPECT_LT(distance(corners(problem).low, low), exact);
  EXPECT_LT(distance(corners(problem).high, high), exact);
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

TEST(Dxf, LoopsInLoopsAreHolesAndIslands) {
  const v1::Problem problem = read(drawing(rectangle({0, 0}, {10, 8}) + circle({4, 4}, 3) +
                                           circle({4, 4}, 1) + entity("MTEXT", {{10, 1}, {20, 1}}) +
                                           entity("HATCH", {}) + entity("DIMENSION", {})));
  EXPECT_NEAR(area(problem), 80 - 8 * pi, exact);
  EXPECT_EQ(problem.geometry_size(), 1);
  EXPECT_EQ(notes(problem), "");
}

TEST(Dxf, BothKindsOfPolylineHaveBulges) {
  const std::string light = entity("LWPOLYLINE", {{70, 1},
                                                  {10, 0},
                                                  {20, 0},
                                                  {10, 4},
                                                  {20, 0},
                                                  {42, 1},
                                                  {10, 4},
                                                  {20, 2},
                                                  {10, 0},
                                                  {20, 2},
                                                  {42, -std::tan(pi / 8)}});
  const std::string heavy =
      entity("POLYLINE", {{66, 1}, {70, 1}}) + entity("VERTEX", {{10, 0}, {20, 0}}) +
      entity("VERTEX", {{10, 4}, {20, 0}, {42, 1}}) +
      entity("VERTEX", {{10, 9}, {20, 9}, {70, 16}}) + entity("VERTEX", {{10, 4}, {20, 2}}) +
      entity("VERTEX", {{10, 0}, {20, 2}, {42, -std::tan(pi / 8)}}) + entity("SEQEND", {});
  for (const std::string& polyline : {light, heavy}) {
    EXPECT_NEAR(area(read(drawing(polyline))), 8 + pi / 2 - (pi / 2 - 1), exact);
  }
}

TEST(Dxf, ArcsSeenFromBelowAreMirrored) {
  const v1::Problem problem =
      read(drawing(arc({-5, 0}, 2, 0, 90, from_below) + lines({{3, 0}, {5, 0}, {5, 2}})));
  EXPECT_NEAR(area(problem), pi, exact);
  expect_corners(problem, {3, 0}, {5, 2});
}

TEST(Dxf, EllipsesAreExact) {
  const Groups whole{{10, 1}, {20, 1}, {11, 3}, {21, 4}, {40, 0.4}, {41, 0}, {42, 6.2832}};
  EXPECT_NEAR(area(read(drawing(entity("ELLIPSE", whole)))), 10 * pi, exact);
  const Groups quarter{{10, 1},   {20, 1}, {11, 5},      {21, 0},
                       {40, 0.4}, {41, 0}, {42, pi / 2}, {230, -1}};
  EXPECT_NEAR(area(read(drawing(entity("ELLIPSE", quarter) + lines({{6, 1}, {1, 1}, {1, -1}})))),
              2.5 * pi, exact);
}

TEST(Dxf, BlocksNestMirrorTurnAndStretch) {
  const std::string blocks =
      section("BLOCKS",
              block("Sector", {1, 1}, arc({1, 1}, 1, 0, 90) + lines({{2, 1}, {1, 1}, {1, 2}})) +
                  block("Outer", {0, 0}, insert("SECTOR", {{10, 1}, {41, -2}, {42, 3}, {50, 90}})));
  const v1::Problem nested = read(drawing(insert("Outer", {{10, 10}, {20, 20}}), blocks));
  EXPECT_NEAR(area(nested), 1.5 * pi, exact);
  expect_corners(nested, {8, 18}, {11, 20});
  expect_corners(read(drawing(insert("Sector", {{10, 10}, {230, -1}}), blocks)), {-11, 0},
                 {-10, 1});

  const std::string sheared =
      section("BLOCKS", block("a", {}, arc({}, 1, 0, 90) + lines({{1, 0}, {0, 0}, {0, 1}})) +
                            block("b", {}, insert("a", {{41, 2}, {50, 30}})));
  EXPECT_NEAR(area(read(drawing(insert("b", {{42, -3}}), sheared))), 1.5 * pi, exact);
}

TEST(Dxf, ArraysTurnTheirSpacingButDoNotScaleIt) {
  const v1::Problem problem =
      read(drawing(insert("a", {{41, 2}, {42, 2}, {50, 90}, {70, 3}, {71, 2}, {44, 5}, {45, 4}}),
                   section("BLOCKS", block("a", {}, rectangle({0, 0}, {1, 1})))));
  EXPECT_NEAR(area(problem), 24, exact);
  expect_corners(problem, {-6, 0}, {0, 12});
}

TEST(Dxf, LayersAreChosenInheritedAndHidden) {
  const std::string before =
      section("TABLES", "0\nLAYER\n2\nOff\n62\n-7\n0\nLAYER\n2\nCold\n70\n1\n") +
      section("BLOCKS",
              block("a", {}, rectangle({0, 0}, {1, 1}) + rectangle({2, 0}, {4, 1}, "Coil")));
  const std::string file = drawing(insert("a", {}, "Iron") + insert("a", {{20, 2}}, "Cold") +
                                       rectangle({5, 0}, {9, 1}, "Off") + circle({}, 50) +
                                       "67\n1\n" + circle({}, 60) + "60\n1\n",
                                   before);
  EXPECT_NEAR(area(read(file)), 3, exact);
  EXPECT_THAT(notes(read(file)), HasSubstr(R"(off or frozen are left out: "Off", "Cold")"));
  EXPECT_NEAR(area(read(file, ", layer: IRON")), 1, exact);
  EXPECT_THAT(notes(read(file, ", layer: IRON")), HasSubstr(R"(left out: "Coil")"));
  EXPECT_NEAR(area(read(file, ", layer: [coil, 'off']")), 6, exact);
  EXPECT_THAT(refusal(file, ", layer: Iorn"),
              AllOf(HasSubstr("job:2:39"), HasSubstr(R"(Did you mean "Iron"?)"),
                    HasSubstr(R"("0", "Off", "Cold", "Coil", "Iron")")));
  EXPECT_THAT(refusal(file, ", layer: 0"), HasSubstr("no curves on the chosen layers"));
}

TEST(Dxf, TheFilesUnitComesBeforeTheJobs) {
  const std::string square = rectangle({0, 0}, {1, 1});
  const std::string inches = drawing(square, section("HEADER", "9\n$INSUNITS\n70\n1\n"));
  const std::string job = "unit: cm\ngeometry: [{dxf: {file: a.dxf, containing: [0.9, 0.9]}}]";
  expect_corners(read_job(inches, job), {}, {0.0254, 0.0254});
  expect_corners(read_job(drawing(square), job), {}, {0.01, 0.01});
  expect_corners(read(inches, ", unit: mm"), {}, {0.001, 0.001});
}

TEST(Dxf, LayerNamesComeInAnyEncoding) {
  const auto finds = [](const std::string& page, const std::string& stored,
                        const std::string& typed) {
    const std::string file = drawing(circle({}, 1, stored) + circle({}, 2),
                                     section("HEADER", "9\n$DWGCODEPAGE\n3\n" + page + "\n"));
    EXPECT_NEAR(area(read(file, ", layer: " + typed)), pi, exact) << typed;
  };
  finds("ANSI_1252", "L\xe4ufer", "LÄUFER");
  finds("ANSI_1252", "Läufer", "läufer");
  finds("ANSI_1251", "\xd0\xee\xf2\xee\xf0", "ротор");
  finds("ANSI_932", "\x93\x64\x8b\xc9\x95\x5c", "電極表");
  finds("ANSI_1252", R"(\U+96FB\U+6975)", "電極");
  finds("ANSI_1252", R"(\M+19364\M+18BC9)", "電極");
}

TEST(Dxf, TextIsReadHoweverItWasSaved) {
  const std::string clean = drawing(circle({0.5, 0}, 1.5));
  std::string wide = "\xff\xfe";
  for (const char c : clean) wide += {c, '\0'};
  for (const std::string& file : {replaced(clean, "\n", "\r\n"), replaced(clean, "\n", "\r"),
                                  replaced(clean, "\n", " \r\r\n"), replaced(clean, ".", ","),
                                  "\ufeff999\nremark\n" + clean + "\x1a", wide}) {
    EXPECT_NEAR(area(read(file)), 2.25 * pi, exact);
  }
}

TEST(Dxf, BinaryIsReadWithEitherWidthOfCode) {
  for (const std::size_t width : {1, 2}) {
    std::string file = "AutoCAD Binary DXF\r\n\x1a\0"s;
    const auto add = [&](std::int16_t code, const auto& value) {
      file.append(reinterpret_cast<const char*>(&code), width);
      file.append(reinterpret_cast<const char*>(&value), sizeof value);
    };
    add(0, "SECTION");
    add(2, "ENTITIES");
    add(0, "CIRCLE");
    add(62, std::int16_t{7});
    add(10, 1.0);
    add(20, 0.0);
    add(40, 2.0);
    EXPECT_THAT(refusal(file.substr(0, file.size() - 3)), HasSubstr("cut short"));
    add(0, "ENDSEC");
    add(0, "EOF");
    EXPECT_NEAR(area(read(file)), 4 * pi, exact);
  }
}

TEST(Dxf, WhatMayBeGeometryIsNeverDroppedSilently) {
  const std::string disc = circle({}, 1);
  EXPECT_THAT(refusal(drawing(disc + entity("REGION", {}))),
              HasSubstr("a.dxf:16:1: this REGION is not supported"));
  EXPECT_EQ(refusal(drawing(disc + entity("REGION", {}, "other")), ", layer: 0"), "accepted");
  EXPECT_THAT(refusal(drawing(arc({}, 1, 0, 90, {{210, 1}, {230, 0}}))), HasSubstr("XY plane"));
  EXPECT_THAT(notes(read(drawing(disc + entity("SOLID", {}) + entity("SOLID", {})))),
              HasSubstr("the SOLID at line 16 is not supported, and is left out; so with 1 more"));
  EXPECT_THAT(notes(read(drawing(rectangle({}, {1, 1}) + "43\n0.1\n"))), HasSubstr("has a width"));
  EXPECT_THAT(notes(read(drawing(line({}, {1, 1}) + "31\n2\n"))), HasSubstr("rises along z"));
}

TEST(Dxf, BrokenFilesAreRefusedWithThePlace) {
  const std::string file = drawing(circle({}, 1.5));
  EXPECT_THAT(refusal(replaced(file, "1.5", "nan")), HasSubstr("a.dxf:14:1: expected a number"));
  EXPECT_THAT(refusal(replaced(file, " 40\n1.5\n", "")), HasSubstr("CIRCLE lacks group 40"));
  EXPECT_THAT(refusal(file.substr(0, file.find("  0\nENDSEC"))), HasSubstr("cut short"));
  EXPECT_THAT(refusal("solid cube\n"), HasSubstr("not a DXF file"));
  EXPECT_THAT(refusal("AC1032\0\0\0"s), HasSubstr("DWG"));
  EXPECT_THAT(refusal(""), HasSubstr("no ENTITIES"));
  EXPECT_THAT(refusal(drawing(insert("lost"))), HasSubstr(R"("lost" is not defined)"));
  EXPECT_THAT(refusal(drawing(circle({}, 1e200))), HasSubstr("past the limit"));
}

TEST(Dxf, BlocksCannotMultiplyPastTheLimits) {
  const auto tower = [](int levels, int copies, const std::string& bottom) {
    std::string blocks = block("0", {}, bottom);
    for (int level = 1; level <= levels; ++level) {
      std::string inserts;
      for (int i = 0; i < copies; ++i) inserts += insert(std::to_string(level - 1));
      blocks += block(std::to_string(level), {}, inserts);
    }
    return drawing(insert(std::to_string(levels)), section("BLOCKS", blocks));
  };
  EXPECT_THAT(refusal(tower(20, 10, circle({}, 1))), HasSubstr("limit of 50000 curves"));
  EXPECT_THAT(refusal(tower(20, 10, "")), HasSubstr("limit of 5000000 entities"));
  EXPECT_THAT(refusal(tower(32, 1, circle({}, 1))), HasSubstr("limit of 32 levels"));
  EXPECT_EQ(refusal(tower(31, 1, circle({}, 1))), "accepted");
  EXPECT_THAT(refusal(tower(3, 1, insert("2"))), HasSubstr("contains itself"));
  EXPECT_THAT(refusal(drawing(insert("a", {{70, 1e9}, {71, 1e9}, {44, 1}, {45, 1}}),
                              section("BLOCKS", block("a", {}, "")))),
              HasSubstr("limit of 5000000 entities"));
  std::string many;
  for (int i = 0; i < 500'001; ++i) many += "0\nLINE\n";
  EXPECT_THAT(refusal(drawing(many)), HasSubstr("limit of 500000 entities"));
}

TEST(Dxf, SheetsShareTheNameButNotTheMaterial) {
  const v1::Problem problem =
      read_job(drawing(circle({}, 1) + line({3, 0}, {4, 0}) + line({2, 1}, {3, 0})),
               "geometry: [{name: part, material: copper, move: [1, 0], dxf: {file: a.dxf}}]");
  ASSERT_EQ(problem.geometry_size(), 2);
  EXPECT_EQ(problem.geometry(0).name(), "part");
  const v1::Shape& sheets = problem.geometry(1);
  EXPECT_THAT(sheets.groups(), ElementsAre("part"));
  EXPECT_EQ(sheets.name() + sheets.material(), "");
  EXPECT_EQ(sheets.move().x(), 1);
  EXPECT_THAT(notes(problem), HasSubstr("become sheets: from (2, 1) to (4, 0)"));
  EXPECT_THAT(
      job_refusal(drawing(line({}, {1, 0})), "geometry: [{material: air, dxf: {file: a.dxf}}]"),
      HasSubstr("a material needs an area\nOpen chains run from (0, 0) to (1, 0)"));
}

TEST(Dxf, GoesInsideSolids) {
  const v1::Problem problem =
      read_job(drawing(circle({3, 0}, 1) + line({5, 0}, {6, 0})), R"(space: 3d
geometry:
  - extrude: {dxf: {file: a.dxf}, z: [0, 2]}
  - revolve: {dxf: {file: a.dxf, containing: [3, 0]}}
  - sheet: {dxf: {file: a.dxf}, z: 1}
  - winding: {dxf: {file: a.dxf}, thickness: 0.5, z: [0, 1]})");
  ASSERT_EQ(problem.geometry_size(), 5);
  EXPECT_NEAR(area(problem.geometry(0).extrude().loops()), pi, exact);
  EXPECT_EQ(problem.geometry(1).extrude().lines().paths_size(), 1);
  EXPECT_THAT(problem.geometry(1).extrude().z(), ElementsAre(0, 2));
  EXPECT_NEAR(area(problem.geometry(2).revolve().loops()), pi, exact);
  EXPECT_NEAR(area(problem.geometry(3).sheet().loops()), pi, exact);
  EXPECT_EQ(problem.geometry(4).winding().thickness(), 0.5);
  EXPECT_THAT(notes(problem), HasSubstr("are left out: from (5, 0) to (6, 0)"));
}

}  // namespace
}  // namespace denkai::client::drafts
