#include "core/gmsh/gmsh.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <unordered_map>

#include "core/errors.h"
#include "core/gmsh/failure.h"

namespace denkai::gmsh {
namespace {

void* open_library() {
  // Signatures change between releases, so it must be the one whose header we read.
  const std::string name =
      fmt::format("libgmsh.so.{}.{}", GMSH_API_VERSION_MAJOR, GMSH_API_VERSION_MINOR);
  void* const handle = dlopen(name.c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (handle != nullptr) return handle;
  throw SolveError(
      fmt::format("finite and boundary elements in 3D need the Gmsh library, which cannot be "
                  "loaded ({}). So do STEP files. On Debian, "
                  "install the package libgmsh{}.{}",
                  dlerror(),  // NOLINT(concurrency-mt-unsafe): glibc keeps one for each thread
                  GMSH_API_VERSION_MAJOR, GMSH_API_VERSION_MINOR));
}

void* library() {
  static void* const handle = open_library();
  return handle;
}

}  // namespace

void load() { std::ignore = library(); }

void* symbol(const char* name) {
  static std::unordered_map<const char*, void*> known;
  void*& address = known[name];
  if (address == nullptr) address = dlsym(library(), name);
  if (address == nullptr) throw Failure(fmt::format("the Gmsh library lacks {}", name));
  return address;
}

void fail(const char* name) {
  char* text = nullptr;
  int error = 0;
  reinterpret_cast<decltype(&gmshLoggerGetLastError)>(symbol("gmshLoggerGetLastError"))(&text,
                                                                                        &error);
  throw Failure(fmt::format("Gmsh: {}", text != nullptr && *text != 0 ? text : name));
}

void start() {
  DENKAI_GMSH(Initialize, 0, nullptr, 0);
  set("General.Terminal", 0);
  set("General.NumThreads", 1);
  set("Mesh.Renumber", 0);
}

void set(const char* option, double value) { DENKAI_GMSH(OptionSetNumber, option, value); }

double scale_for(double size) { return std::ldexp(1.0, 6 - std::ilogb(size)); }

std::vector<int> entities(int dimension, const std::vector<int>& tags) {
  std::vector<int> list;
  for (const int tag : tags) list.insert(list.end(), {dimension, tag});
  return list;
}

std::vector<int> tags_of(const Out<int>& entities, int dimension) {
  std::vector<int> tags;
  for (std::size_t k = 0; k < entities.size(); k += 2) {
    if (entities[k] == dimension) tags.push_back(std::abs(entities[k + 1]));
  }
  return tags;
}

geometry::Vec3 value(int dimension, int tag, const std::vector<double>& parameters) {
  Out<double> place;
  DENKAI_GMSH(ModelGetValue, dimension, tag, parameters, place);
  return point_of(place);
}

std::vector<geometry::Vec3> nodes() {
  Out<std::size_t> tags;
  Out<double> coordinates;
  Out<double> parameters;
  DENKAI_GMSH(ModelMeshGetNodes, tags, coordinates, parameters, -1, -1, 0, 0);
  std::vector<geometry::Vec3> places(tags.size() == 0 ? 0 : std::ranges::max(tags) + 1);
  for (std::size_t k = 0; k < tags.size(); ++k) places[tags[k]] = point_of(coordinates, k);
  return places;
}

std::vector<int> elements(int dimension, int tag) {
  constexpr std::array types{15, 1, 2, 4};
  Out<std::size_t> tags;
  Out<std::size_t> corners;
  DENKAI_GMSH(ModelMeshGetElementsByType, types[dimension], tags, corners, tag, 0, 1);
  return {corners.begin(), corners.end()};
}

}  // namespace denkai::gmsh
