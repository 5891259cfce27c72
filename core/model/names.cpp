#include "core/model/names.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "core/model/spelling.h"

namespace denkai::model {
namespace {

using geometry::Figure;
using geometry::Layout;
using geometry::Source;

/// A clockwise polygon is stored back to front, so as to have its area on its left.
bool stored_reversed(const Figure& figure) {
  return figure.strokes.size() > 1 && figure.strokes.back().part == "1";
}

/// The stroke by which an edge belongs to a figure's boundary, or null.
const Source* source_of(const Device& device, int figure, const std::string& part,
                        const Layout::Edge& edge) {
  const Figure& drawn = device.figures[figure];
  const bool sheet = drawn.kind == Figure::Kind::sheet;
  if (edge.on_axis && !sheet && part.empty()) return nullptr;
  const auto own = std::ranges::find(edge.sources, figure, &Source::figure);
  if (!sheet && part.empty() && device.regions[figure].material_name == "none") {
    if (std::ranges::count(edge.owners, figure) == 0) return nullptr;
    return own == edge.sources.end() ? &edge.sources.back() : &*own;
  }
  if (own == edge.sources.end()) return nullptr;
  return sheet || part.empty() || drawn.strokes[own->stroke].part == part ? &*own : nullptr;
}

}  // namespace

const std::vector<int>& Names::figures(const std::string& name, const Path& path) {
  const auto found = device_->names.find(name);
  if (found == device_->names.end()) {
    std::vector<std::string> known;
    known.reserve(device_->names.size());
    for (const auto& [other, figures] : device_->names) known.push_back(other);
    path.refuse(Reason::unknown_name,
                fmt::format("no shape is named {}.{}", in_quotes(name), did_you_mean(name, known)));
  }
  for (const int figure : found->second) used_[figure] = true;
  return found->second;
}

std::vector<std::string> Names::parts_of(int figure) const {
  const Figure& drawn = device_->figures[figure];
  if (drawn.kind == Figure::Kind::sheet) return {"left", "right"};
  std::vector<std::string> parts;
  for (const geometry::Stroke& stroke : drawn.strokes) {
    if (!stroke.part.empty() && (parts.empty() || parts.back() != stroke.part)) {
      parts.push_back(stroke.part);
    }
  }
  if (stored_reversed(drawn)) std::ranges::reverse(parts);
  return parts;
}

void Names::add_stretches(int figure, const std::string& part,
                          std::vector<Stretch>& stretches) const {
  const Layout& layout = device_->layout;
  std::vector<std::pair<const Source*, int>> edges;
  for (const int e : device_->edges_at[figure]) {
    if (const Source* source = source_of(*device_, figure, part, layout.edges[e])) {
      edges.emplace_back(source, e);
    }
  }
  std::ranges::sort(edges, {}, [](const auto& entry) {
    return std::tuple{entry.first->figure, entry.first->stroke, entry.first->parameter};
  });
  const Figure& drawn = device_->figures[figure];
  const bool sheet = drawn.kind == Figure::Kind::sheet;
  const bool reversed = stored_reversed(drawn);
  if (reversed) std::ranges::reverse(edges);
  for (const auto& [source, e] : edges) {
    const int left = geometry::face_of(e, source->reversed ? 1 : 0);
    for (const int face : {left, geometry::twin_of(left)}) {
      const bool other_face = sheet && part == (face == left ? "right" : "left");
      if (layout.in_domain(face) && !other_face) {
        stretches.push_back({face, source->reversed != reversed, sheet});
      }
    }
  }
}

std::vector<Stretch> Names::boundary(const std::string& name, const Path& path) {
  const std::size_t dot = device_->names.contains(name) ? std::string::npos : name.rfind('.');
  const std::string shape = name.substr(0, dot);
  const std::string part = dot == std::string::npos ? "" : name.substr(dot + 1);
  const std::vector<int>& named = figures(shape, path);

  const std::vector<std::string> parts = parts_of(named.front());
  if (dot != std::string::npos && std::ranges::count(parts, part) == 0) {
    std::string known = parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, ", "));
    if (parts.size() > 4) known = fmt::format("{} to {}", parts.front(), parts.back());
    path.refuse(Reason::unknown_name, fmt::format("{} has no part {}. Its parts: {}",
                                                  in_quotes(shape), in_quotes(part), known));
  }
  std::vector<Stretch> stretches;
  for (const int figure : named) add_stretches(figure, part, stretches);
  if (stretches.empty()) refuse_hidden(name, path);
  return stretches;
}

void Names::refuse_hidden(const std::string& name, const Path& path) const {
  path.refuse(Reason::hidden_shape,
              fmt::format("nothing of {} is visible in the domain: a later shape covers it, or it "
                          "lies {}outside the domain. Shapes are painted in order, so list the "
                          "background first",
                          in_quotes(name), device_->axisymmetric ? "on the axis or " : ""));
}

void Names::warn_of_unused(Warnings& warnings) const {
  constexpr int most_listed = 20;
  int listed = 0;
  for (int figure = 0; figure < std::ssize(used_); ++figure) {
    const bool hidden = device_->edges_at[figure].empty();
    const bool idle = device_->figures[figure].kind == Figure::Kind::sheet && !used_[figure];
    if (!(hidden || idle) || ++listed > most_listed) continue;
    warnings.push_back(device_->describe(figure) +
                       (hidden
                            ? " has no effect: later shapes cover it, or it lies outside the domain"
                            : " has no effect: it is a sheet that no condition or output uses"));
  }
  if (listed > most_listed) {
    warnings.push_back(fmt::format("{} more shapes have no effect", listed - most_listed));
  }
}

}  // namespace denkai::model
