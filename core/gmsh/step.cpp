#include "core/gmsh/step.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <thread>

#include "core/constants.h"
#include "core/gmsh/failure.h"
#include "core/gmsh/gmsh.h"
#include "core/gmsh/process.h"

namespace denkai::gmsh {
namespace {

using geometry::Triangles;
using geometry::Vec3;

/// OpenCASCADE turns every file's unit into this.
constexpr double millimetres = 1000;
/// In those. The fixed tolerances of Gmsh suit no model that is smaller or larger.
constexpr double least_size = 1;
constexpr double most_size = 5000;
constexpr double most_seconds = 120;
constexpr rlim_t most_bytes = rlim_t{4} << 30U;
constexpr std::size_t most_faces = 20'000;
/// In radians. A first mesh with this turn tells how fine the next can afford to be.
constexpr double widest_turn = 0.5;
constexpr double ample_triangles = 20'000;
constexpr int deviation_samples = 600;
constexpr int flat_triangle = 2;
constexpr int quadratic_triangle = 9;

/// Hands a text to a reader that wants a path. From the moment that it has opened that, and before
/// it has seen the text, this process can open nothing more.
class Feed {
 public:
  explicit Feed(std::string_view text) {
    if (pipe(ends_.data()) != 0) throw Failure("no pipe could be made");
    std::ignore = std::signal(SIGPIPE, SIG_IGN);
    getrlimit(RLIMIT_NOFILE, &files_);
    writer_ = std::jthread([this, text](const std::stop_token& stop) { pour(text, stop); });
  }
  Feed(const Feed&) = delete;
  Feed& operator=(const Feed&) = delete;
  ~Feed() {
    writer_.request_stop();
    close(ends_[0]);
    writer_.join();
    setrlimit(RLIMIT_NOFILE, &files_);
  }

  [[nodiscard]] std::string path() const { return fmt::format("/proc/self/fd/{}", ends_[0]); }

 private:
  void pour(std::string_view text, const std::stop_token& stop) const {
    int unread = static_cast<int>(write(ends_[1], " ", 1));
    while (unread > 0 && !stop.stop_requested() && ioctl(ends_[1], FIONREAD, &unread) == 0) {
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
    // The first descriptors are all taken.
    const rlimit none{1, files_.rlim_max};
    if (unread != 0 || setrlimit(RLIMIT_NOFILE, &none) != 0) text = {};
    while (!text.empty()) {
      const ssize_t count = write(ends_[1], text.data(), text.size());
      if (count <= 0) break;
      text.remove_prefix(count);
    }
    close(ends_[1]);
  }

  std::array<int, 2> ends_{};
  rlimit files_{};
  std::jthread writer_;
};

std::vector<int> all_of(int dimension) {
  Out<int> found;
  DENKAI_GMSH(ModelOccGetEntities, found, dimension);
  return tags_of(found, dimension);
}

/// Returns the solids.
std::vector<int> read(std::string_view text, double scale, bool solids_only) {
  set("Geometry.OCCScaling", scale / millimetres);
  set("Geometry.OCCImportLabels", 0);
  Out<int> shapes;
  try {
    const Feed feed(text);
    DENKAI_GMSH(ModelOccImportShapes, feed.path().c_str(), shapes, solids_only ? 1 : 0, "step");
  } catch (const Failure&) {
    throw Failure("it cannot be read. Is it damaged, or cut short?");
  }
  std::vector<int> solids = tags_of(shapes, 3);
  if (solids.empty()) throw Failure("it has no solid");
  if (all_of(2).size() > most_faces) {
    throw Failure(fmt::format("it has more than the {} faces allowed", most_faces));
  }
  return solids;
}

std::vector<int> faces_round(const std::vector<int>& solids) {
  DENKAI_GMSH(ModelOccSynchronize);
  Out<int> boundary;
  DENKAI_GMSH(ModelGetBoundary, entities(3, solids), boundary, 0, 0, 0);
  std::vector<int> faces = tags_of(boundary, 2);
  std::ranges::sort(faces);
  faces.erase(std::ranges::unique(faces).begin(), faces.end());
  return faces;
}

/// Leaves only the faces.
std::vector<int> unite(std::vector<int> solids) {
  if (solids.size() > 1) {
    set("Geometry.OCCUnionUnify", 0);  // it fails on some sound unions
    Out<int> whole;
    DENKAI_GMSH(ModelOccFuse, std::vector{3, solids[0]},
                entities(3, {solids.begin() + 1, solids.end()}), whole, Origins{}, -1, 1, 1);
    solids = tags_of(whole, 3);
  }
  std::vector<int> faces = faces_round(solids);
  DENKAI_GMSH(ModelOccRemove, entities(3, solids), 0);
  return faces;
}

std::vector<int> nodes_of(int type, int face) {
  Out<std::size_t> tags;
  Out<std::size_t> nodes;
  DENKAI_GMSH(ModelMeshGetElementsByType, type, tags, nodes, face, 0, 1);
  return {nodes.begin(), nodes.end()};
}

/// Of the whole model, or of one face.
geometry::Box3 bounds_of(int face = -1) {
  geometry::Box3 box;
  DENKAI_GMSH(ModelGetBoundingBox, face < 0 ? -1 : 2, face, &box.low.x, &box.low.y, &box.low.z,
              &box.high.x, &box.high.y, &box.high.z);
  return box;
}

void mesh(double turn, int attempt) {
  const geometry::Box3 box = bounds_of();
  set("Mesh.MeshSizeFromCurvature", std::ceil(2 * pi / turn));
  set("Mesh.MeshSizeMax", box.diagonal() * turn / 2);
  set("Mesh.MeshSizeMin", box.diagonal() * turn * 2e-4);
  set("Mesh.MeshSizeFromPoints", 0);
  set("Mesh.MeshSizeExtendFromBoundary", attempt > 0 ? 1 : 0);
  set("Mesh.Algorithm", attempt > 1 ? 1 : 6);  // MeshAdapt, or frontal Delaunay
  DENKAI_GMSH(ModelMeshClear, std::vector<int>{});
  DENKAI_GMSH(ModelMeshGenerate, 2);
}

Triangles triangles_on(const std::vector<int>& faces) {
  Triangles triangles{nodes()};
  for (std::size_t face = 0; face < faces.size(); ++face) {
    const std::vector<int> all = nodes_of(quadratic_triangle, faces[face]);
    if (all.empty())
      throw Failure(fmt::format("its face {} cannot be meshed", face + 1),
                    bounds_of(faces[face]).center());
    for (auto own = all.begin(); own != all.end(); own += 6) {
      if (own[0] == own[1] || own[1] == own[2] || own[2] == own[0]) continue;
      triangles.corners.push_back({own[0], own[1], own[2]});
      triangles.faces.push_back(face + 1);
      std::array<Vec3, 3>& bulges = triangles.bulges.emplace_back();
      for (int k = 0; k < 3; ++k) {
        bulges[k] = triangles.nodes[own[3 + k]] -
                    (triangles.nodes[own[k]] + triangles.nodes[own[(k + 1) % 3]]) / 2;
      }
    }
  }
  return triangles;
}

/// Among the triangles that bulge most, and some of the rest.
double deviation_of(const Triangles& triangles, const std::vector<int>& faces) {
  std::vector<std::pair<double, int>> ranked;
  ranked.reserve(triangles.corners.size());
  for (int t = 0; t < triangles.size(); ++t) ranked.emplace_back(-triangles[t].sagitta(), t);
  std::ranges::sort(ranked);
  double most = 0;
  for (int k = 0; k < triangles.size();
       k += k < deviation_samples / 2 ? 1 : 1 + 2 * triangles.size() / deviation_samples) {
    const int t = ranked[k].second;
    const Vec3 p = triangles[t].at({0.7, 0.2, 0.1});
    Out<double> nearest;
    Out<double> parameters;
    DENKAI_GMSH(ModelGetClosestPoint, 2, faces[triangles.faces[t] - 1], std::vector{p.x, p.y, p.z},
                nearest, parameters);
    // The search can go astray, and then finds a point that is farther than is possible.
    const double gap = distance(p, point_of(nearest));
    if (gap < 0.1 * triangles[t].length()) most = std::max(most, gap);
  }
  return most;
}

void limit_memory() {
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  limit.rlim_cur = std::min(limit.rlim_cur, pages * sysconf(_SC_PAGESIZE) + most_bytes);
  setrlimit(RLIMIT_AS, &limit);
}

Message tessellate(std::string_view text, double turn, int attempt) {
  limit_memory();
  start();
  double scale = millimetres;
  std::vector<int> solids = read(text, scale, false);
  DENKAI_GMSH(ModelOccSynchronize);
  if (const double size = bounds_of().diagonal(); size < least_size || size > most_size) {
    scale *= scale_for(size);
    DENKAI_GMSH(Clear);
    solids = read(text, scale, false);
  }
  const std::vector<int> bounding = faces_round(solids);
  std::vector<int> loose = all_of(2);
  std::erase_if(loose, [&](int face) { return std::ranges::binary_search(bounding, face); });
  DENKAI_GMSH(ModelOccRemove, entities(2, loose), 1);
  const std::vector<int> faces = unite(solids);
  DENKAI_GMSH(ModelOccSynchronize);
  mesh(widest_turn, attempt);
  const double count = static_cast<double>(nodes_of(flat_triangle, -1).size()) / 3;
  turn = std::max(turn, widest_turn * std::sqrt(count / ample_triangles));
  if (turn < 0.9 * widest_turn) mesh(turn, attempt);
  DENKAI_GMSH(ModelMeshSetOrder, 2);
  Triangles triangles = triangles_on(faces);
  const double deviation = deviation_of(triangles, faces) / scale;
  for (Vec3& node : triangles.nodes) node = node / scale;
  for (std::array<Vec3, 3>& bulges : triangles.bulges) {
    for (Vec3& bulge : bulges) bulge = bulge / scale;
  }
  return Message::of(triangles.nodes, triangles.corners, triangles.bulges, triangles.faces,
                     deviation, static_cast<int>(loose.size()));
}

}  // namespace

std::vector<int> import_step(std::string_view text, double scale) {
  return unite(read(text, scale, true));
}

Tessellation tessellate_step(std::string_view text, double turn, int attempt) {
  load();
  Process process([&](Message& /*question*/) { return tessellate(text, turn, attempt); });
  Message reply = process.ask({}, most_seconds, {});
  return {{reply.take_list<Vec3>(), reply.take_list<std::array<int, 3>>(),
           reply.take_list<std::array<Vec3, 3>>(), reply.take_list<unsigned>()},
          reply.take<double>(),
          reply.take<int>()};
}

}  // namespace denkai::gmsh
