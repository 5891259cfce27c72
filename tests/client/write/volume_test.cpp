#include <gtest/gtest.h>

#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "client/write/msh.h"
#include "tests/core/post/cube_field.h"
#include "tests/core/post/ring_field.h"

namespace denkai::client {
namespace {

using geometry::Vec3;

/// Moves past a section's heading, and returns its count.
int enter(std::istream& file, const std::string& section) {
  for (std::string word; file >> word && word != section;) {
  }
  int count = 0;
  file >> count;
  return count;
}

TEST(Msh, SecondOrderTetrahedraAreInGmshsOrderAndShareAnInterfacesNodes) {
  std::stringstream file;
  write_msh(file, test::CubeField(2, 2).field);
  std::vector<Vec3> points(enter(file, "$Nodes"));
  ASSERT_EQ(points.size(), 5 * 5 * 5);
  int number = 0;
  for (Vec3& point : points) file >> number >> point.x >> point.y >> point.z;

  // From the section "Node ordering" of Gmsh's manual.
  const std::array<std::array<int, 2>, 6> edges{{{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}};
  constexpr int triangles = 8;
  ASSERT_EQ(enter(file, "$Elements"), triangles + 48);
  for (int element = 0; element < triangles + 48; ++element) {
    const int corners = element < triangles ? 3 : 4;
    int type = 0;
    file >> number >> type >> number >> number >> number;
    ASSERT_EQ(type, corners == 3 ? 9 : 11);
    std::vector<Vec3> nodes;
    while (std::ssize(nodes) < (corners == 3 ? 6 : 10) && file >> number) {
      nodes.push_back(points.at(number - 1));
    }
    for (int k = corners; k < std::ssize(nodes); ++k) {
      const auto [a, b] = edges.at(k - corners);
      EXPECT_EQ(nodes[k], lerp(nodes[a], nodes[b], 0.5));
    }
  }
}

TEST(Msh, EachFaceOfASheetIsInAGroupAndLooksTowardItsRegion) {
  std::stringstream file;
  write_msh(file, test::RingField(4).field);
  EXPECT_NE(file.str().find("2 2 \"ring\"\n2 3 \"faces of outside\""), std::string::npos);
  std::vector<Vec3> points(enter(file, "$Nodes"));
  int number = 0;
  for (Vec3& point : points) file >> number >> point.x >> point.y >> point.z;
  std::map<int, double> areas;
  for (int left = enter(file, "$Elements"); left > 0; --left) {
    std::array<int, 8> line{};
    for (int& word : line) file >> word;
    ASSERT_EQ(line[1], 2);
    const Vec3 first = points.at(line[5] - 1);
    areas[line[3]] += cross(points.at(line[6] - 1) - first, points.at(line[7] - 1) - first).z / 2;
  }
  EXPECT_NEAR(areas[2], 0.75 * pi, 0.005);
  EXPECT_NEAR(areas[3], -0.75 * pi, 0.005);
}

}  // namespace
}  // namespace denkai::client
