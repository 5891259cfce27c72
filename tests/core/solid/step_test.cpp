#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/inotify.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iterator>

#include "core/constants.h"
#include "core/gmsh/gmsh.h"
#include "core/gmsh/process.h"
#include "tests/core/solid/surfaces.h"
#include "tests/core/support/refusals.h"

namespace denkai::testing {
namespace {

/// As a shape's field. OpenCASCADE writes what `draw` makes, in millimetres.
std::string step(const std::function<void()>& draw) {
  const std::string path = ::testing::TempDir() + "denkai-" + std::to_string(getpid()) + ".step";
  gmsh::load();
  gmsh::Process process([&](gmsh::Message& /*question*/) {
    gmsh::start();
    draw();
    DENKAI_GMSH(ModelOccSynchronize);
    DENKAI_GMSH(Write, path.c_str());
    return gmsh::Message();
  });
  std::ignore = process.ask({}, 60, {});
  std::ifstream file(path);
  v1::Shape shape;
  shape.mutable_step()->set_text(std::string(std::istreambuf_iterator(file), {}));
  std::filesystem::remove(path);
  return shape.DebugString();
}

int add_ball(Vec3 center, double radius) {
  return DENKAI_GMSH(ModelOccAddSphere, center, radius, -1, -pi / 2, pi / 2, 2 * pi);
}

void add_rod() { DENKAI_GMSH(ModelOccAddCylinder, Vec3{}, Vec3{0, 0, 20}, 5.0, -1, 2 * pi); }

TEST(Step, ASplineSpheroidHasItsCapacitance) {
  const std::string spheroid =
      "geometry {name: 'a' material: 'none' " + step([] {
        DENKAI_GMSH(ModelOccDilate, std::vector{3, add_ball({}, 10)}, Vec3{}, Vec3{1, 1, 2});
      }) +
      "}";
  expect_covered(solved(lone_conductor + spheroid, v1::METHOD_BEM, 1e-2), "C",
                 4 * pi * eps0 * 0.01 * std::sqrt(3) / std::acosh(2));
}

TEST(Step, SolidsThatOverlapAreOne) {
  // Spheres that cut at right angles, in kilometres.
  const std::string pair = "geometry {name: 'a' material: 'none' " + step([] {
                             add_ball({}, 1e6);
                             add_ball({1e6, 1e6, 0}, 1e6);
                           }) +
                           "}";
  expect_covered(solved(lone_conductor + pair, v1::METHOD_BEM, 1e-2), "C",
                 4 * pi * eps0 * 1000 * (2 - std::sqrt(0.5)));
}

TEST(Step, FacesAreNumberedParts) {
  const std::string rod = R"(physics: PHYSICS_CURRENT materials {name: "m" conductivity: 2}
    conditions {name: "top" at: "rod.2" potential {constant: 1}}
    conditions {name: "bottom" at: "rod.3" potential {constant: 0}}
    outputs {name: "I" current: "top"} geometry {name: "rod" material: "m" )" +
                          step(add_rod) + "}";
  for (const v1::Method method : {v1::METHOD_BEM, v1::METHOD_FEM}) {
    expect_covered(solved(rod, method, 1e-3), "I", 2 * pi * 25e-6 / 0.02);
  }
}

TEST(Step, ASolidIsPlacedAndCutByOthers) {
  // The rod lies along -y, and a later box takes half of it.
  const std::string problem =
      R"(physics: PHYSICS_ELECTROSTATIC materials {name: "m" charge_density: 1}
    conditions {name: "box" potential {constant: 0}} outputs {name: "Q" charge: "box"}
    geometry {name: "box" box {from {x: -0.02 y: -0.02 z: -0.02} to {x: 0.02 y: 0.02 z: 0.02}}}
    geometry {material: "m" rotate {angle: 1.5707963267948966 axis {x: 1}} move {y: 0.01} )" +
      step(add_rod) + R"(}
    geometry {box {from {x: -0.01 z: -0.01} to {x: 0.01 y: 0.015 z: 0.01}}})";
  expect_covered(solved(problem, v1::METHOD_FEM, 1e-2), "Q", -pi * 25e-6 * 0.01);
}

TEST(Step, WhatHasNoSolidOfItsOwnIsRefused) {
  const auto with = [](const std::string& kind) {
    return "space: SPACE_3D " + lone_conductor + "geometry {name: 'a' " + kind + "}";
  };
  const char* const path = "geometry[0].step.text";
  expect_refusals({
      {with("step {text: 'solid'}"), path, Reason::invalid_value, "no STEP file"},
      {with("step {text: 'ISO-10303-21; HEADER; #1=('}"), path, Reason::invalid_shape, "cut short"},
      {with(
           "step {text: 'ISO-10303-21; #1=DOCUMENT_FILE(); #2=NEXT_ASSEMBLY_USAGE_OCCURRENCE();'}"),
       path, Reason::not_applicable, "other files"},
      {with(step([] { DENKAI_GMSH(ModelOccAddDisk, Vec3{}, 1.0, 1.0, -1); })), path,
       Reason::invalid_shape, "no solid"},
  });
}

TEST(Step, AFileThatItRefersToIsNotOpened) {
  // OpenCASCADE, left to itself, follows this reference.
  constexpr const char* text = R"step(ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#2=APPLICATION_CONTEXT('');
#3=SHAPE_DEFINITION_REPRESENTATION(#4,#10);
#4=PRODUCT_DEFINITION_SHAPE('','',#5);
#5=PRODUCT_DEFINITION('design','',#6,#9);
#6=PRODUCT_DEFINITION_FORMATION('','',#7);
#7=PRODUCT('a','a','',(#8));
#8=PRODUCT_CONTEXT('',#2,'mechanical');
#9=PRODUCT_DEFINITION_CONTEXT('part definition',#2,'design');
#10=SHAPE_REPRESENTATION('',(#11),#15);
#11=AXIS2_PLACEMENT_3D('',#12,$,$);
#12=CARTESIAN_POINT('',(0.,0.,0.));
#15=(GEOMETRIC_REPRESENTATION_CONTEXT(3) REPRESENTATION_CONTEXT('',''));
#20=DOCUMENT_TYPE('');
#21=DOCUMENT_FILE('{0}','',$,#20,'',$);
#22=APPLIED_DOCUMENT_REFERENCE(#21,'',(#5));
#23=DOCUMENT_REPRESENTATION_TYPE('digital',#21);
#24=IDENTIFICATION_ROLE('external document id and location',$);
#25=EXTERNAL_SOURCE(IDENTIFIER(''));
#26=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('{0}',#24,#25,(#21));
#27=OBJECT_ROLE('mandatory',$);
#28=ROLE_ASSOCIATION(#27,#22);
ENDSEC;
END-ISO-10303-21;
)step";
  const std::string other =
      ::testing::TempDir() + "denkai-other-" + std::to_string(getpid()) + ".step";
  std::ofstream(other) << "ISO-10303-21;";
  const int watcher = inotify_init1(IN_NONBLOCK);
  ASSERT_GE(inotify_add_watch(watcher, other.c_str(), IN_OPEN), 0);
  v1::Problem problem = parse("space: SPACE_3D " + lone_conductor + "geometry {name: 'a'}");
  problem.mutable_geometry(0)->mutable_step()->set_text(fmt::format(text, other));
  EXPECT_THAT([&] { validate(problem); },
              ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("no solid")));
  inotify_event event{};
  EXPECT_LT(read(watcher, &event, sizeof event), 0);
  std::ifstream(other).close();
  EXPECT_GT(read(watcher, &event, sizeof event), 0);
  close(watcher);
  std::filesystem::remove(other);
}

}  // namespace
}  // namespace denkai::testing
