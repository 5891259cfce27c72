#include "client/report/faces_data.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "client/report/packing.h"
#include "client/write/engineering.h"
#include "core/post/thinning.h"

namespace denkai::client {
namespace {

using Json = nlohmann::json;
using post::Faces;

/// Each takes about 50 bytes of the page, with its triangles.
constexpr std::size_t most_face_nodes = 120'000;
/// If thinning leaves more than this, the smallest triangles are left out.
constexpr std::size_t most_corner_nodes = 200'000;

/// Returns the share of the area that is lost.
double drop_smallest_triangles(Faces& faces) {
  if (faces.nodes.size() <= most_corner_nodes) return 0;
  const auto area_of = [&](const Faces::Triangle& triangle) { return norm(faces.area(triangle)); };
  const auto total = [&] {
    double sum = 0;
    for (const Faces::Triangle& triangle : faces.triangles) sum += area_of(triangle);
    return sum;
  };
  const double before = total();
  std::ranges::stable_sort(faces.triangles, std::greater(), area_of);
  while (faces.nodes.size() > most_corner_nodes) {
    faces.triangles.resize(faces.triangles.size() * 9 / 10);
    faces.drop_unused_nodes();
  }
  std::ranges::sort(faces.triangles, {}, &Faces::Triangle::nodes);
  return 1 - total() / before;
}

Json coats_data(const Surface& surface) {
  Json list = Json::array();
  for (const std::optional<Coat>& coat : surface.coats) {
    list.push_back(!coat ? Json()
                         : Json{{"factor", coat->factor},
                                {"low", coat->low},
                                {"high", coat->high},
                                {"least", coat->least},
                                {"greatest", coat->greatest}});
  }
  return list;
}

Json painted_surfaces_data(const PaintedFaces& painted, const Faces& faces) {
  std::vector<std::vector<unsigned>> triangles(painted.surfaces().size());
  std::vector<int> owners(faces.nodes.size());
  for (const Faces::Triangle& triangle : faces.triangles) {
    for (const unsigned node : triangle.nodes) {
      triangles[owners[node] = painted.surface_of(triangle)].push_back(node);
    }
  }
  std::vector<std::vector<unsigned>> sides(triangles.size());
  const std::vector<unsigned> ends = post::outline_of(faces);
  for (std::size_t i = 0; i < ends.size(); ++i) sides[owners[ends[i - i % 2]]].push_back(ends[i]);

  Json list = Json::array();
  for (const Surface& surface : painted.surfaces()) {
    list.push_back({{"name", surface.name},
                    {"colour", {surface.colour.red, surface.colour.green, surface.colour.blue}},
                    {"condition", surface.condition >= 0},
                    {"outer", surface.outer},
                    {"rough", surface.rough},
                    {"coats", coats_data(surface)},
                    {"triangles", pack_indices(triangles[list.size()])},
                    {"sides", pack_indices(sides[list.size()])}});
  }
  return list;
}

Json packed_faces(const PaintedFaces& painted, const Faces& faces, geometry::Vec3 origin) {
  const double level = faces.nodes.empty() ? 0 : faces.nodes.front().values[Faces::potential];
  std::vector<float> numbers;
  for (auto [position, values] : faces.nodes) {
    values[Faces::potential] -= level;
    for (int k = 0; k < 3; ++k) numbers.push_back(static_cast<float>(position[k] - origin[k]));
    numbers.insert(numbers.end(), values.begin(), values.end());
  }
  return {{"level", level},
          {"values", pack_floats(numbers)},
          {"surfaces", painted_surfaces_data(painted, faces)}};
}

Json thinned_faces(const PaintedFaces& painted, geometry::Vec3 origin) {
  Faces faces = post::thinned(painted.faces(), most_face_nodes);
  const double lost = drop_smallest_triangles(faces);
  Json data = packed_faces(painted, faces, origin);
  data["reduced"] = fmt::format(
      "To keep this page small, the faces are thinned to {}, from {}.{} All are in field.vtu.",
      counted(faces.triangles.size(), "triangle"),
      counted(painted.faces().triangles.size(), "triangle"),
      lost > 0 ? fmt::format(" The smallest, with {:.2g}% of the area, are left out.", 100 * lost)
               : "");
  return data;
}

}  // namespace

Json faces_data(const PaintedFaces& painted, geometry::Vec3 origin) {
  Json data = painted.faces().nodes.size() <= most_face_nodes
                  ? packed_faces(painted, painted.faces(), origin)
                  : thinned_faces(painted, origin);
  data["main"] = painted.main_paint();
  data["paints"] = Json::array();
  for (const auto& [key, name, quantity, is_rate] : painted.paints()) {
    data["paints"].push_back({{"key", key},
                              {"title", name.title},
                              {"symbol", name.symbol},
                              {"unit", name.unit},
                              {"quantity", quantity},
                              {"isRate", is_rate}});
  }
  return data;
}

}  // namespace denkai::client
