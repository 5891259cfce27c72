#include "core/mesh3d/mesher.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <clocale>
#include <csignal>
#include <future>
#include <set>

#include "core/constants.h"
#include "core/gmsh/failure.h"
#include "core/gmsh/process.h"
#include "tests/core/mesh3d/audit.h"
#include "tests/core/mesh3d/scenes.h"
#include "tests/core/support/problems.h"

namespace denkai::testing {
namespace {

using geometry::Vec3;
using gmsh::Message;
using gmsh::Process;
using mesh3d::Mesh;
using mesh3d::Mesher;
using model3d::Assembly;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr const char* none = "material: 'none'";
constexpr const char* open_space = "outside: 'vacuum' ";

std::string cube_in_cube() {
  return box({-1, -1, -1}, {1, 1, 1}) + box({-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}, none);
}

Mesh sound_mesh(const Assembly& assembly, const mesh3d::Sizing& sizing = {}) {
  Mesh mesh = Mesher(assembly, {}).generate(sizing);
  EXPECT_TRUE(is_sound(assembly, mesh));
  return mesh;
}

bool draws_on(const model3d::Pane& pane, int solid) {
  return std::ranges::count(pane.sources, solid, &model3d::Source::solid) > 0;
}

double area_of(const Mesh& mesh, int solid) {
  double area = 0;
  for (const model3d::Pane& pane : mesh.skin.panes()) area += draws_on(pane, solid) ? pane.area : 0;
  return area;
}

int nodes_shared(const Mesh& mesh, int first, int second) {
  std::array<std::set<int>, 2> nodes;
  for (const model3d::Facet& facet : mesh.skin.facets()) {
    const model3d::Pane& pane = mesh.skin.panes()[facet.pane];
    if (draws_on(pane, first)) nodes[0].insert(facet.nodes.begin(), facet.nodes.end());
    if (draws_on(pane, second)) nodes[1].insert(facet.nodes.begin(), facet.nodes.end());
  }
  return static_cast<int>(
      std::ranges::count_if(nodes[0], [&](int n) { return nodes[1].contains(n); }));
}

class RandomAssemblies : public ::testing::TestWithParam<int> {};
constexpr int shards = 4;

TEST_P(RandomAssemblies, AreMeshedSoundly) {
  std::size_t tetrahedra = 0;
  int inverted = 0;
  for (int seed = GetParam(); seed < draws(240); seed += shards) {
    SCOPED_TRACE(fmt::format("seed {}:\n{}", seed, random_scene(seed)));
    const Assembly assembly = assemble(random_scene(seed));
    Mesh mesh;
    EXPECT_NO_THROW(mesh = sound_mesh(assembly));
    tetrahedra += mesh.tetrahedra.size();
    inverted += inverted_by_curving(assembly, mesh);
  }
  EXPECT_LT(inverted, tetrahedra / 1000);
}

INSTANTIATE_TEST_SUITE_P(Mesher3d, RandomAssemblies, ::testing::Range(0, shards));

TEST(Mesher3d, BoxesOnALatticeHaveExactVolumes) {
  Random random(3);
  for (int draw = 0; draw < draws(12); ++draw) {
    const std::string turn =
        fmt::format(" rotate {{ angle: {} axis {{ x: 1 y: 2 z: 3 }} }}", draw % 2 * 0.7);
    std::string scene;
    std::array<int, 125> owners{};
    for (int solid = 1; solid <= 6; ++solid) {
      geometry::Box3 own;
      for (int axis = 0; axis < 3; ++axis) {
        own.low[axis] = random.below(3);
        own.high[axis] = own.low[axis] + 1 + random.below(3);
      }
      scene += box(own.low, own.high, (solid % 3 == 2 ? none : "") + turn);
      for (int cell = 0; cell < 125; ++cell) {
        const std::array at{cell % 5, cell / 5 % 5, cell / 25};
        if (own.contains({at[0] + 0.5, at[1] + 0.5, at[2] + 0.5})) owners[cell] = solid;
      }
    }
    SCOPED_TRACE(scene);
    const Assembly assembly = assemble(scene);
    const std::vector<double> volumes = volumes_of(assembly, sound_mesh(assembly));
    for (const int solid : {1, 3, 4, 6}) {
      EXPECT_NEAR(volumes[solid - 1], std::ranges::count(owners, solid), 1e-11);
    }
  }
}

TEST(Mesher3d, CurvedSolidsHaveTheirAreasAndVolumes) {
  struct Case {
    std::string scene;
    double area;
    double volume;
  };
  const std::vector<Case> cases{
      {sphere({1, 2, 3}, 2), 16 * pi, 32 * pi / 3},
      {cylinder({0, 0, 0}, {1, 2, 2}, 1), 8 * pi, 3 * pi},
      {sphere({0, 0, 0}, 1) + sphere({0.6, 0, 0.8}, 1, none), 3 * pi, 11 * pi / 12},
      {"geometry { revolve { circle { center { x: 3 } radius: 1 } } }", 12 * pi * pi, 6 * pi * pi},
      {"geometry { revolve { polygon { points { to {} } points { to { x: 3 } } "
       "points { to { y: 4 } } } } }",
       24 * pi, 12 * pi},
      {"geometry { extrude { ellipse { center {} radii { x: 1 y: 3 } } z: [0, 1] } }",
       6 * pi + 12 * std::comp_ellint_2(std::sqrt(8) / 3), 3 * pi},
      {"geometry { revolve { ellipse { center {} radii { x: 3 y: 5 } } } }",
       18 * pi * (1 + std::asin(0.8) / 0.48), 60 * pi}};
  for (const auto& [scene, area, volume] : cases) {
    SCOPED_TRACE(scene);
    const Assembly assembly = assemble(scene);
    const Mesh mesh = sound_mesh(assembly, {.turn = 0.3});
    EXPECT_NEAR(area_of(mesh, 0) / area, 1, 1e-6);
    // The audit's measure is itself only good to the fourth power of the turn.
    EXPECT_NEAR(volumes_of(assembly, mesh)[0] / volume, 1, 2e-3);
    EXPECT_EQ(inverted_by_curving(assembly, mesh), 0);
  }
}

TEST(Mesher3d, StartsCoarse) {
  EXPECT_LT(sound_mesh(assemble(cube_in_cube())).tetrahedra.size(), 1000);
  const Assembly pair =
      assemble(open_space + sphere({0, 0, 0}, 5, none) + sphere({7.2, 0, 9.6}, 5, none));
  EXPECT_LT(sound_mesh(pair).tetrahedra.size(), 4000);
}

TEST(Mesher3d, TangentSolidsShareNodes) {
  const std::string ball = sphere({0, 0, 0}, 1, none);
  for (const std::string& pair :
       {ball + sphere({2.0 / 3, 4.0 / 3, 4.0 / 3}, 1, none),
        ball + box({-2, 1, -2}, {2, 2, 2}, none), ball + cylinder({0, 2, -2}, {0, 2, 3}, 1, none),
        sphere({0, 0.6, 0.8}, 2) + ball,
        cylinder({0, 0, 0}, {0, 0, 2}, 1) + cylinder({0, 0.2, 0}, {0, 0.2, 2}, 0.8, none),
        cylinder({0, 0, -2}, {0, 0, 3}, 1, none) + cylinder({-2, 2, 0}, {3, 2, 0}, 1, none)}) {
    SCOPED_TRACE(pair);
    const Mesh mesh = sound_mesh(assemble(open_space + pair));
    EXPECT_GT(nodes_shared(mesh, 1, 2), 0);
    EXPECT_LT(mesh.tetrahedra.size(), 30000);
  }
}

TEST(Mesher3d, SolidsMayRestOnEachOther) {
  for (const std::string turn : {"", "rotate { angle: 0.7 axis { x: 1 y: 2 z: 3 } }"}) {
    const std::string plate = box({-2, -2, -1}, {2, 2, 0}, turn);
    const std::string pipe = cylinder({0, 0, -2}, {0, 0, 2}, 1, turn);
    const std::string ring =
        "geometry { revolve { circle { center { x: 1.5 y: 0.5 } radius: 0.5 } } " + turn + " }";
    const std::vector<std::pair<std::string, double>> pairs{
        {plate + sphere({0.2, 0.3, 1}, 1, turn), 4 * pi / 3},
        {plate + cylinder({-1, 0.3, 0.5}, {1, 0.3, 0.5}, 0.5, turn), pi / 2},
        {plate + cylinder({-3, 0.3, 0.5}, {3, 0.3, 0.5}, 0.5, turn), 1.5 * pi},
        {plate + ring, 0.75 * pi * pi},
        {pipe + ring, 0.75 * pi * pi},
        {pipe + sphere({0, 0, 0}, 1, turn), 4 * pi / 3},
        {pipe + cylinder({0.3, 0.4, -1}, {0.3, 0.4, 3}, 0.5, turn), pi}};
    for (const auto& [scene, volume] : pairs) {
      SCOPED_TRACE(scene);
      const Assembly assembly = assemble(open_space + scene);
      const Mesh mesh = sound_mesh(assembly);
      EXPECT_GT(nodes_shared(mesh, 1, 2), 0);
      EXPECT_NEAR(volumes_of(assembly, mesh)[2] / volume, 1, 0.01);
    }
  }
}

TEST(Mesher3d, NarrowCurvedGapsStayOpenWhenCurved) {
  for (const std::string& scene :
       {sphere({0, 0, 0}, 1) + sphere({0, 0, 0}, 0.98, none),
        open_space + sphere({0, 0, 0}, 1, none) + sphere({0, 2.0001, 0}, 1, none)}) {
    const Assembly assembly = assemble(scene);
    const Mesh mesh = sound_mesh(assembly);
    const int last = static_cast<int>(assembly.solids.size()) - 1;
    EXPECT_EQ(nodes_shared(mesh, last - 1, last), 0);
    EXPECT_EQ(inverted_by_curving(assembly, mesh), 0);
  }
}

TEST(Mesher3d, ThinLayersHaveFlatElements) {
  const Assembly assembly = assemble(box({0, 0, 0}, {1, 1, 1}) + box({0, 0, 0.5}, {1, 1, 0.50001}));
  const Mesh mesh = sound_mesh(assembly);
  EXPECT_NEAR(volumes_of(assembly, mesh)[1], 1e-5, 1e-14);
  EXPECT_LT(mesh.tetrahedra.size(), 10000);
}

TEST(Mesher3d, ASheetCrossesAnInterfaceAndEndsOnWalls) {
  const Assembly assembly = assemble(
      box({0, 0, 0}, {2, 1, 1}) + box({1, 0, 0}, {2, 1, 1}) +
      "geometry { sheet { rectangle { from { x: 0.5 y: -1 } to { x: 2 y: 1 } } z: 0.5 } }" +
      box({1.25, 0.25, 0.25}, {1.75, 0.75, 0.75}));
  EXPECT_NEAR(area_of(sound_mesh(assembly), 2), 1.5 - 0.25, 1e-12);
}

TEST(Mesher3d, OpenSpaceMayBeVast) {
  const Assembly assembly =
      assemble(open_space + sphere({0, 0, 0}, 1e-6, none) + box({1e-6, 0, 0}, {2e-6, 1e-6, 1e-8}) +
               "outputs { name: 'far' potential { x: 4e-3 y: 0 z: 0 } }");
  ASSERT_GT(assembly.solids[0].bounds().high.x, 2000 * assembly.size);
  EXPECT_LT(sound_mesh(assembly).tetrahedra.size(), 20000);
}

TEST(Mesher3d, HeedsLengthsAndSpots) {
  const Assembly assembly = assemble(cube_in_cube());
  const mesh3d::Sizing::Spot spot{{0.5, 0.5, 0.5}, 0.02, 0.005};
  const Mesh mesh = sound_mesh(assembly, {.longest = 0.2, .spots = {spot}});
  int in_spot = 0;
  for (int t = 0; t < std::ssize(mesh.tetrahedra); ++t) {
    const geometry::Tetrahedron shape = shape_of(mesh, t);
    double mean = 0;
    for (const auto [i, j] : geometry::edge_corners) {
      mean += distance(shape.corners[i], shape.corners[j]) / 6;
    }
    const bool inside = distance(shape.center(), spot.center) < spot.radius;
    in_spot += inside ? 1 : 0;
    ASSERT_LT(mean, 1.6 * (inside ? spot.length : 0.2));
  }
  EXPECT_GT(in_spot, 500);
}

TEST(Mesher3d, RepeatsItselfOnAnyThread) {
  const Assembly assembly = assemble(random_scene(5));
  Mesher mesher(assembly, {});
  std::ignore = mesher.generate({.turn = 0.5});
  std::array<std::future<Mesh>, 3> others;
  for (std::future<Mesh>& other : others) {
    other = std::async(std::launch::async, [&] { return Mesher(assembly, {}).generate({}); });
  }
  const Mesh mesh = mesher.generate({});
  for (std::future<Mesh>& other : others) {
    const Mesh same = other.get();
    EXPECT_TRUE(same.points == mesh.points && same.tetrahedra == mesh.tetrahedra);
  }
}

TEST(Mesher3d, AnEmptyDomainHasNoTetrahedra) {
  const Assembly assembly = assemble(sphere({0, 0, 0}, 1) + box({-2, -2, -2}, {2, 2, 2}, none));
  EXPECT_TRUE(Mesher(assembly, {}).generate({}).tetrahedra.empty());
}

TEST(Mesher3d, RefusesTooManyTetrahedraAndGoesOn) {
  const Assembly assembly = assemble(cube_in_cube());
  Mesher mesher(assembly, {});
  EXPECT_THROW(std::ignore = mesher.generate({.longest = 1e-4, .most_tetrahedra = 1e5}),
               mesh3d::TooLarge);
  EXPECT_TRUE(is_sound(assembly, mesher.generate({})));
}

TEST(Mesher3d, RefusesANeedleOfNoWidth) {
  const Assembly horn = assemble("geometry { revolve { circle { center { x: 1 } radius: 1 } } }");
  EXPECT_THAT([&] { Mesher(horn, {}); },
              ThrowsMessage<SolveError>(HasSubstr("tangent to the axis")));
}

TEST(Mesher3d, GivesUpAndNamesTheSolidsAndThePlace) {
  const Assembly assembly = assemble(sphere({0, 0, 0}, 1) + sphere({0, 0, 0}, 0.999985));
  Mesher mesher(assembly, {});
  EXPECT_THAT(
      [&] { std::ignore = mesher.generate({}); },
      ThrowsMessage<SolveError>(::testing::AllOf(
          HasSubstr("shape 1 and shape 2 cannot be meshed near ("), HasSubstr("narrow gap"))));
}

TEST(Mesher3d, CanBeStopped) {
  const Assembly assembly = assemble(cube_in_cube());
  const std::stop_source source;
  Mesher mesher(assembly, source.get_token());
  source.request_stop();
  EXPECT_THROW(std::ignore = mesher.generate({}), Cancelled);
}

TEST(Mesher3d, LeavesItsHostAlone) {
  const auto state = [] {
    std::string text = std::setlocale(LC_ALL, nullptr);  // NOLINT(concurrency-mt-unsafe)
    for (const int number : {SIGINT, SIGSEGV, SIGFPE, SIGPIPE, SIGCHLD}) {
      struct sigaction action {};
      sigaction(number, nullptr, &action);
      text += action.sa_handler == SIG_DFL ? " default" : " changed";
    }
    return text;
  };
  const std::string before = state();
  ::testing::internal::CaptureStdout();
  ::testing::internal::CaptureStderr();
  std::ignore = Mesher(assemble(random_scene(1)), {}).generate({});
  EXPECT_EQ(::testing::internal::GetCapturedStdout() + ::testing::internal::GetCapturedStderr(),
            "");
  EXPECT_EQ(state(), before);
}

Message spin(Message& /*question*/) {
  for (volatile bool ever = true; ever;) {
  }
  return {};
}

TEST(MeshingProcess, ReportsACrashAndAHang) {
  Process crashing([](Message& /*question*/) -> Message { std::abort(); });
  EXPECT_THAT([&] { std::ignore = crashing.ask({}, 100, {}); },
              ThrowsMessage<gmsh::Failure>(HasSubstr("crashed")));
  Process hanging(spin);
  EXPECT_THAT([&] { std::ignore = hanging.ask({}, 0.1, {}); },
              ThrowsMessage<gmsh::Failure>(HasSubstr("did not finish")));
}

TEST(MeshingProcess, IsStoppedInMidWork) {
  Process hanging(spin);
  const std::stop_source source;
  auto answer =
      std::async(std::launch::async, [&] { return hanging.ask({}, 1e6, source.get_token()); });
  EXPECT_EQ(answer.wait_for(std::chrono::milliseconds(50)), std::future_status::timeout);
  source.request_stop();
  EXPECT_THROW(answer.get(), Cancelled);
}

}  // namespace
}  // namespace denkai::testing
