#include "client/read/solid_files.h"

#include <fmt/core.h>

#include "client/read/stl.h"
#include "client/read/stl_mending.h"
#include "client/read/text.h"

namespace denkai::client {
namespace {

constexpr std::size_t max_step_bytes = std::size_t{64} << 20U;

struct Step {
  std::string text;
};

/// Only the solver reads what it says, in a process apart.
Step parse_step(const std::string& name, std::string_view bytes) {
  if (bytes.size() > max_step_bytes) {
    throw Mistake(name, fmt::format("a STEP file may have up to {} MiB", max_step_bytes >> 20U));
  }
  Step step{decode(name, bytes)->text};
  if (std::string_view(step.text).substr(0, 1024).find("ISO-10303-21") == std::string::npos) {
    throw Mistake(name, "this is no STEP file: those begin with ISO-10303-21");
  }
  return step;
}

v1::Facets facets_of(const Stl::Part& part, double unit) {
  v1::Facets facets;
  for (const geometry::Vec3 node : part.triangles.nodes) {
    for (int axis = 0; axis < 3; ++axis) facets.add_coordinates(unit * node[axis]);
  }
  for (const std::array<int, 3>& corners : part.triangles.corners) {
    for (const int node : corners) facets.add_corners(node);
  }
  return facets;
}

/// A material says that a solid is meant.
void mind_gap(const Stl& stl, const Node& file, const v1::Shape& common,
              std::vector<std::string>& notes) {
  if (!stl.gap) return;
  const std::string where = in_brackets(stl.gap->where);
  if (!common.material().empty() && (stl.gap->is_hole || stl.parts.front().open)) {
    throw Mistake(file.place,
                  fmt::format("a surface of {} is not closed: it has {} at {}\n"
                              R"(Mend it for a solid. For a sheet, leave out the "material".)",
                              file.text, stl.gap->is_hole ? "a hole" : "an open edge", where));
  }
  if (stl.gap->is_hole) {
    notes.push_back(
        fmt::format("{}: a surface is nearly closed, but has a hole at {}. It is a "
                    R"(sheet, and no solid. If that is meant, say "sheet: true")",
                    file.text, where));
  }
}

std::vector<v1::Shape> read_stl(const Node& node, const v1::Shape& common,
                                const ShapeContext& context) {
  const Record record(node, R"("stl")", {"file", "sheet"});
  const Node& file = record.require("file");
  const bool sheet = record.find("sheet") != nullptr && record.require("sheet").as_boolean();
  const Stl& stl = context.imports.load(file, parse_stl);
  for (const std::string& note : stl.notes) {
    context.notes.push_back(fmt::format("{}: {}", file.text, note));
  }
  if (!sheet) mind_gap(stl, file, common, context.notes);
  std::vector<v1::Shape> shapes;
  for (const Stl::Part& part : stl.parts) {
    v1::Shape& shape = shapes.emplace_back(common);
    *shape.mutable_facets() = facets_of(part, context.numbers.length_unit());
    shape.mutable_facets()->set_sheet(sheet);
    if (part.open && !sheet) shape.clear_material();
    // The name of a copy would stand for only its first part.
    if (!common.name().empty() &&
        (shapes.size() > 1 || (stl.parts.size() > 1 && common.has_repeat()))) {
      shape.add_groups(common.name());
      shape.clear_name();
    }
  }
  return shapes;
}

}  // namespace

std::vector<v1::Shape> read_solid_file(const Node& node, const v1::Shape& common,
                                       const ShapeContext& context) {
  if (node.key == "stl") return read_stl(node, common, context);
  const Record record(node, R"("step")", {"file"});
  v1::Shape shape = common;
  shape.mutable_step()->set_text(context.imports.load(record.require("file"), parse_step).text);
  return {shape};
}

}  // namespace denkai::client
