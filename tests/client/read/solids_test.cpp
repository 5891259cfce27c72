#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "client/read/job_file.h"
#include "client/read/text.h"

namespace denkai::client {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const std::string device = R"(physics: magnetostatic
space: 3d
unit: cm
applied_field: [0, 0, 250 mT]
materials: {magnet: {remanence: [0, 0, 1.25], permeability: [1, 2, 3]}}
geometry:
  - {box: {from: [0, 0, 0], to: [100, 200, 1 m]}, move: [0, 0, 50]}
  - {sphere: {center: [0, 0, 25], radius: 50}}
  - {cylinder: {from: [0, 0, 0], to: [0, 100, 0], radius: 25}, rotate: {angle: 9, axis: [2, 0, 0]}}
  - {extrude: {polyline: [[0, 0], [100, 0]], thickness: 25, z: [0, 200]}}
  - {revolve: {rectangle: {from: [100, 0], to: [200, 50]}}}
  - {sheet: {circle: {center: [0, 0], radius: 100}, z: 50}}
  - {winding: {circle: {center: [0, 0], radius: 100}, thickness: 50, z: [0, 100]}}
conditions: {lid: {potential: x + y * z}}
)";

JobFile read(const std::string& text) { return JobFile(decode("job", text)); }

std::string refusal(const std::string& space, const std::string& shape) {
  try {
    read("physics: current\nspace: " + space + "\ngeometry:\n- " + shape);
  } catch (const Mistake& mistake) {
    return mistake.place().describe() + ": " + mistake.what();
  }
  return "accepted";
}

TEST(Solids, AreReadInSI) {
  const v1::Problem problem = read(device).problem();
  EXPECT_EQ(problem.space(), v1::SPACE_3D);
  EXPECT_EQ(problem.applied_field().z(), 0.25);
  EXPECT_EQ(problem.materials(0).remanence().z(), 1.25);
  EXPECT_THAT(problem.materials(0).permeability(), ElementsAre(1, 2, 3));
  EXPECT_EQ(problem.conditions(0).potential().expression().text(), "x + y * z");

  const auto& shapes = problem.geometry();
  EXPECT_EQ(shapes[0].box().to().z(), 1);
  EXPECT_EQ(shapes[0].move().z(), 0.5);
  EXPECT_EQ(shapes[1].sphere().center().z(), 0.25);
  EXPECT_EQ(shapes[2].cylinder().radius(), 0.25);
  EXPECT_EQ(shapes[2].rotate().axis().x(), 2);
  EXPECT_THAT(shapes[3].extrude().z(), ElementsAre(0, 2));
  EXPECT_EQ(shapes[4].revolve().rectangle().to().y(), 0.5);
  EXPECT_FALSE(shapes[4].revolve().rectangle().to().has_z());
  EXPECT_THAT(shapes[5].sheet().z(), ElementsAre(0.5));
}

TEST(Solids, AThicknessIsThePolylinesOrTheWindings) {
  const v1::Problem problem = read(device).problem();
  EXPECT_EQ(problem.geometry(3).extrude().polyline().thickness(), 0.25);
  EXPECT_FALSE(problem.geometry(3).extrude().has_thickness());
  EXPECT_EQ(problem.geometry(6).winding().thickness(), 0.5);
}

TEST(Solids, FaultsAreFoundInTheFile) {
  const JobFile job = read(device);
  for (const auto& [path, place] : std::vector<std::pair<std::string, std::string>>{
           {"geometry[0].box.to.z", "job:7:44"},
           {"geometry[2].rotate.axis", "job:9:83"},
           {"geometry[3].extrude.polyline.thickness", "job:10:57"},
           {"geometry[3].extrude.polyline.points[1].to", "job:10:35"},
           {"geometry[4].revolve.rectangle.from", "job:11:28"},
           {"geometry[5].sheet.z", "job:12:56"},
           {"geometry[6].winding.thickness", "job:13:66"}}) {
    EXPECT_EQ(job.locate(path).describe(), place) << path;
  }
}

TEST(Solids, TheWrongDimensionIsExplained) {
  const std::string circle = "circle: {center: [0, 0], radius: 1}";
  EXPECT_THAT(refusal("3d", circle), HasSubstr(R"(job:4:3: "circle" is a 2D shape)"));
  EXPECT_THAT(refusal("planar", "sphere: {center: [0, 0, 0], radius: 1}"),
              HasSubstr(R"(job:4:3: "sphere" is a 3D shape, which needs "space: 3d")"));
  EXPECT_THAT(refusal("3d", "sphere: {center: [0, 0], radius: 1}"),
              HasSubstr("three numbers [x, y, z]"));
  EXPECT_THAT(refusal("planar", "polygon: [[0, 0, 0]]"), HasSubstr(R"(Three need "space: 3d")"));
  EXPECT_THAT(refusal("3d", "revolve: {polygon: [[0, 0, 0]]}"), HasSubstr("two numbers [r, z]"));
  EXPECT_THAT(refusal("planar", "{" + circle + ", rotate: {angle: 1, axis: [0, 0, 1]}}"),
              HasSubstr(R"("axis" needs "space: 3d")"));
  EXPECT_THAT(refusal("3d", "extrude: {" + circle + "}"), HasSubstr(R"("extrude" needs "z")"));
  EXPECT_THAT(refusal("3d", "sheet: {" + circle + ", z: 0, thickness: 1}"),
              HasSubstr("only a polyline"));
  EXPECT_THAT(refusal("3d", "{winding: {" + circle + ", z: [0, 1]}, thickness: 1}"),
              HasSubstr(R"(goes inside a "winding")"));
}

}  // namespace
}  // namespace denkai::client
