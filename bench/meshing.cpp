// Meshes an assembly with our mesher and with Gmsh's own, at equal lengths, on one thread.

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <numbers>

#include "core/gmsh/gmsh.h"
#include "core/gmsh/process.h"
#include "core/mesh3d/lengths.h"
#include "denkai/v1/problem.pb.h"

namespace denkai {
namespace {

using geometry::Vec3;
using gmsh::Message;
using Tetrahedra = std::vector<geometry::Tetrahedron>;

/// Of this process and those of its children that have ended.
double cpu_seconds() {
  double seconds = 0;
  for (const auto who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    getrusage(who, &usage);
    for (const timeval& time : {usage.ru_utime, usage.ru_stime}) {
      seconds += static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
    }
  }
  return seconds;
}

/// A ball and a rod that cut each other, in a box. Both meshers fill all of it.
constexpr Vec3 ball_center{0.45, 0.5, 0.5};
constexpr double ball_radius = 0.25;
constexpr Vec3 rod_start{0.6, 0.5, 0.1};
constexpr Vec3 rod_end{0.6, 0.55, 0.9};
constexpr double rod_radius = 0.15;

model3d::Assembly make_scene() {
  const auto set = [](v1::Vector* vector, Vec3 p) {
    vector->set_x(p.x);
    vector->set_y(p.y);
    vector->set_z(p.z);
  };
  v1::Problem problem;
  problem.set_physics(v1::PHYSICS_ELECTROSTATIC);
  problem.set_space(v1::SPACE_3D);
  v1::Box* const box = problem.add_geometry()->mutable_box();
  set(box->mutable_from(), {});
  set(box->mutable_to(), {1, 1, 1});
  v1::Sphere* const ball = problem.add_geometry()->mutable_sphere();
  set(ball->mutable_center(), ball_center);
  ball->set_radius(ball_radius);
  v1::Cylinder* const rod = problem.add_geometry()->mutable_cylinder();
  set(rod->mutable_from(), rod_start);
  set(rod->mutable_to(), rod_end);
  rod->set_radius(rod_radius);
  model::Warnings warnings;
  return model3d::make_assembly(problem, warnings);
}

Tetrahedra mesh_by_us(const model3d::Assembly& assembly, const mesh3d::Sizing& sizing) {
  const mesh3d::Mesh mesh = mesh3d::Mesher(assembly, {}).generate(sizing);
  Tetrahedra all;
  all.reserve(mesh.tetrahedra.size());
  for (const auto [a, b, c, d] : mesh.tetrahedra) {
    all.push_back({{mesh.points[a], mesh.points[b], mesh.points[c], mesh.points[d]}});
  }
  return all;
}

/// With its default optimiser.
Tetrahedra mesh_by_gmsh(Vec3 origin, const mesh3d::Sizing& sizing, int algorithm) {
  gmsh::Process process([&](Message& /*question*/) {
    gmsh::start();
    const int box = DENKAI_GMSH(ModelOccAddBox, -origin, Vec3{1, 1, 1}, -1);
    constexpr double pi = std::numbers::pi;
    const int ball = DENKAI_GMSH(ModelOccAddSphere, ball_center - origin, ball_radius, -1, -pi / 2,
                                 pi / 2, 2 * pi);
    const int rod = DENKAI_GMSH(ModelOccAddCylinder, rod_start - origin, rod_end - rod_start,
                                rod_radius, -1, 2 * pi);
    gmsh::Out<int> rest;
    DENKAI_GMSH(ModelOccCut, std::vector{3, ball}, std::vector{3, rod}, rest, gmsh::Origins{}, -1,
                1, 0);
    std::vector<int> inner(rest.begin(), rest.end());
    inner.insert(inner.end(), {3, rod});
    gmsh::Out<int> pieces;
    DENKAI_GMSH(ModelOccFragment, std::vector{3, box}, inner, pieces, gmsh::Origins{}, -1, 1, 1);
    DENKAI_GMSH(ModelOccSynchronize);
    mesh3d::Lengths lengths(sizing.spots, sizing.longest);
    const auto measure =
        +[](int /*dimension*/, int /*tag*/, double x, double y, double z, void* own) {
          return static_cast<const mesh3d::Lengths*>(own)->at({x, y, z});
        };
    DENKAI_GMSH(ModelMeshSetSizeCallback, measure, &lengths);
    gmsh::set("Mesh.MeshSizeFromPoints", 0);
    gmsh::set("Mesh.MeshSizeExtendFromBoundary", 0);
    gmsh::set("Mesh.LcIntegrationPrecision", 1e-3);
    gmsh::set("Mesh.Algorithm3D", algorithm);
    DENKAI_GMSH(ModelMeshGenerate, 3);
    const std::vector<Vec3> nodes = gmsh::nodes();
    const std::vector<int> corners = gmsh::elements(3, -1);
    Tetrahedra all(corners.size() / 4);
    for (std::size_t k = 0; k < corners.size(); ++k) all[k / 4].corners[k % 4] = nodes[corners[k]];
    return Message::of(all);
  });
  return process.ask({}, 600, {}).take_list<geometry::Tetrahedron>();
}

template <class Make>
void print_row(const std::string& name, const mesh3d::Lengths& lengths, const char* mesher,
               const Make& make) {
  const double start = cpu_seconds();
  const Tetrahedra all = make();
  const double seconds = cpu_seconds() - start;
  std::vector<double> angles;
  double in_lengths = 0;
  for (const geometry::Tetrahedron& shape : all) {
    const std::array<Vec3, 4> normals = shape.gradients();
    for (const auto [i, j] : geometry::edge_corners) {
      in_lengths += distance(shape.corners[i], shape.corners[j]) / lengths.at(shape.center());
      angles.push_back(180 / std::numbers::pi *
                       std::acos(-dot(unit(normals[i]), unit(normals[j]))));
    }
  }
  std::ranges::sort(angles);
  const auto count = static_cast<double>(all.size());
  fmt::print("| {} | {} | {} | {:.2f} | {:.2f} | {:.0f} |", name, mesher, all.size(),
             in_lengths / (6 * count), seconds, count / seconds / 1000);
  for (const double share : {0.0, 0.001, 0.01, 0.5, 0.99, 0.999, 1.0}) {
    fmt::print(" {:.0f} |", angles[static_cast<std::size_t>(share * (6 * count - 1))]);
  }
  fmt::print("\n");
}

void run() {
  gmsh::load();
  const model3d::Assembly assembly = make_scene();
  fmt::print(
      "| Lengths | Mesher | Tetrahedra | Mean edge | CPU, s | Thousands a second | Least angle | "
      "0.1% | 1% "
      "| Median | 99% | 99.9% | Greatest "
      "|\n|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n");
  const mesh3d::Spot spot{rod_end + Vec3{rod_radius, 0, 0} - assembly.origin, 0.02, 0.002};
  const std::array<std::pair<const char*, mesh3d::Sizing>, 3> cases{
      {{"0.08", {.longest = 0.08}},
       {"0.025", {.longest = 0.025}},
       {"0.08 to 0.002", {.longest = 0.08, .spots = {spot}}}}};
  for (const auto& own : cases) {
    const char* const name = own.first;
    const mesh3d::Sizing& sizing = own.second;
    const mesh3d::Lengths lengths(sizing.spots, sizing.longest);
    print_row(name, lengths, "denkai", [&] { return mesh_by_us(assembly, sizing); });
    print_row(name, lengths, "Gmsh", [&] { return mesh_by_gmsh(assembly.origin, sizing, 1); });
    print_row(name, lengths, "Gmsh HXT", [&] { return mesh_by_gmsh(assembly.origin, sizing, 10); });
  }
}

}  // namespace
}  // namespace denkai

int main() try { denkai::run(); } catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
