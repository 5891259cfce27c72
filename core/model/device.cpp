#include "core/model/device.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <tuple>
#include <utility>

#include "core/linalg/legendre.h"
#include "core/model/enclosures.h"
#include "core/model/magnetic_region.h"
#include "core/model/open_space.h"
#include "core/model/points.h"
#include "core/model/shapes.h"
#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

using geometry::Box;
using geometry::Figure;

constexpr double epsilon = std::numeric_limits<double>::epsilon();
/// Points nearer than this fraction of the device's size are one.
constexpr double relative_resolution = 1e-10;

/// Relative. The flux density is at right angles to the gradient, so the axes change places.
Tensor reluctivity(const Material& material) {
  const Tensor& mu = material.permeability;
  return 1 / (mu.mean() * mu.mean()) * mu;
}

std::vector<Drawing> draw(const v1::Problem& problem) {
  const Path list("geometry");
  list.require(problem.geometry_size() > 0);
  std::vector<Drawing> drawings;
  std::ptrdiff_t curves = 0;
  for (int i = 0; i < problem.geometry_size(); ++i) {
    try {
      drawings.emplace_back(problem.geometry(i), list[i]);
    } catch (const geometry::GeometryError& error) {
      list[i].refuse(Reason::invalid_shape,
                     fmt::format("{} {}", describe_shape(problem.geometry(i), i), error.what()));
    }
    curves += drawings.back().copies() *
              std::max<std::ptrdiff_t>(std::ssize(drawings.back().figure().strokes), 1);
    list[i].limit(curves, max_curves, "curves, counting repeats,");
  }
  return drawings;
}

void find_extent(const std::vector<Drawing>& drawings, Device& device) {
  Box box;
  for (const Drawing& drawing : drawings) {
    for (int copy = 0; copy < drawing.copies(); ++copy) box.add(drawing.place(copy, {}).bounds());
  }
  if (box.low.x > box.high.x) {
    Path("geometry").refuse(Reason::invalid_shape, R"(a "region" needs "lines" to enclose it)");
  }
  device.origin = {device.axisymmetric ? 0 : box.center().x, box.center().y};
  device.size = box.diagonal();
  device.blur = epsilon * std::max({-box.low.x, -box.low.y, box.high.x, box.high.y});
  device.layout.tolerance = relative_resolution * device.size + 8 * device.blur;
}

/// Its region must have been added.
void add_figure(Figure figure, Device& device) {
  const Region& region = device.regions.back();
  const Tensor k = device.coefficient(region.material);
  if (figure.kind == Figure::Kind::area && (region.material_name == "none" || k == Tensor{})) {
    figure.kind = Figure::Kind::hole;
  }
  device.coefficients.push_back(k);
  device.figures.push_back(std::move(figure));
}

void warn_of_waves(const Device& device, Warnings& warnings) {
  if (!device.harmonic()) return;
  const double wavelength = 2 * pi / (device.omega * std::sqrt(mu0 * eps0));
  if (device.size < wavelength / 10) return;
  warnings.push_back(
      fmt::format("the device spans over a tenth of the wavelength, {:.3g} m, but {}. The errors "
                  "leave that out",
                  wavelength,
                  device.magnetic ? "an eddy job has no displacement current"
                                  : "a current job has no induction"));
}

void check_size(const v1::Shape& shape, int index, const Drawing& drawing, const Device& device) {
  const Path path = Path("geometry")[index];
  if (shape.has_region()) return;
  if (drawing.figure().bounds().diagonal() < 100 * device.layout.tolerance) {
    path.refuse(
        Reason::limit_exceeded,
        fmt::format("{} is too small for a model of this size and this far from the origin, "
                    "in which points {:.1g} m apart count as one",
                    describe_shape(shape, index), device.layout.tolerance));
  }
  if (shape.polyline().has_thickness() &&
      shape.polyline().thickness() < 2 * device.layout.tolerance) {
    (path / "polyline.thickness")
        .refuse(Reason::limit_exceeded,
                fmt::format("{} is too thin for a model in which points {:.1g} m apart count as "
                            "one. Leave out its "
                            "thickness and material, to make it a sheet",
                            describe_shape(shape, index), device.layout.tolerance));
  }
}

/// A clockwise polygon is stored back to front, so as to have its area on its left.
bool stored_reversed(const Figure& figure) {
  return figure.strokes.size() > 1 && figure.strokes.back().part == "1";
}

/// The stroke by which an edge belongs to a figure's boundary, or null.
const geometry::Source* source_of(const Device& device, int figure, const std::string& part,
                                  const geometry::Layout::Edge& edge) {
  const Figure& drawn = device.figures[figure];
  const bool sheet = drawn.kind == Figure::Kind::sheet;
  if (edge.on_axis && !sheet && part.empty()) return nullptr;
  const auto own = std::ranges::find(edge.sources, figure, &geometry::Source::figure);
  if (!sheet && part.empty() && device.regions[figure].material_name == "none") {
    if (std::ranges::count(edge.owners, figure) == 0) return nullptr;
    return own == edge.sources.end() ? &edge.sources.back() : &*own;
  }
  if (own == edge.sources.end()) return nullptr;
  return sheet || part.empty() || drawn.strokes[own->stroke].part == part ? &*own : nullptr;
}

}  // namespace

double Device::area(int face) const {
  const geometry::Curve& path = curve(face);
  if (!axisymmetric) return depth * path.length();
  // A slender ellipse turns sharply.
  const int pieces = path.straight() || path.conic().circular() ? 1 : 256;
  double sum = 0;
  for (int piece = 0; piece < pieces; ++piece) {
    for (const linalg::Node& node : linalg::gauss(24)) {
      const double t = (piece + node.t) / pieces;
      sum += node.weight * norm(path.velocity(t)) * weight(path.at(t));
    }
  }
  return sum / pieces;
}

std::vector<int> Device::drawn_by(int face) const {
  std::vector<int> drawn;
  for (const geometry::Source& source : layout.edges[geometry::edge_of(face)].sources) {
    drawn.push_back(source.figure);
  }
  return drawn;
}

std::vector<std::string> Device::parts_of(int figure) const {
  const Figure& drawn = figures[figure];
  if (drawn.kind == Figure::Kind::sheet) return {"left", "right"};
  std::vector<std::string> named;
  for (const geometry::Stroke& stroke : drawn.strokes) {
    if (!stroke.part.empty() && (named.empty() || named.back() != stroke.part)) {
      named.push_back(stroke.part);
    }
  }
  if (stored_reversed(drawn)) std::ranges::reverse(named);
  return named;
}

void Device::add_stretches(int figure, const std::string& part,
                           std::vector<Stretch>& stretches) const {
  std::vector<std::pair<const geometry::Source*, int>> edges;
  for (const int e : edges_at[figure]) {
    if (const geometry::Source* source = source_of(*this, figure, part, layout.edges[e])) {
      edges.emplace_back(source, e);
    }
  }
  std::ranges::sort(edges, {}, [](const auto& entry) {
    return std::tuple{entry.first->figure, entry.first->stroke, entry.first->parameter};
  });
  const Figure& drawn = figures[figure];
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

bool Device::is_open(int face) const {
  const auto& sources = layout.edges[geometry::edge_of(face)].sources;
  return open && !sources.empty() && sources.front().figure == 0;
}

Tensor Device::real_coefficient(const Material& material) const {
  if (magnetic) return 1 / mu0 * reluctivity(material);
  return conduction ? material.conductivity : material.permittivity;
}

Coefficients Device::reluctivities() const {
  Coefficients result;
  for (const Region& region : regions) result.push_back(eps0 * reluctivity(region.material));
  return result;
}

void Device::paint(const std::vector<Vec2>& marks, const std::stop_token& stop) {
  try {
    layout = geometry::paint(figures, {layout.tolerance, axisymmetric, marks, guides}, stop);
  } catch (const geometry::GeometryError& error) {
    if (error.figure() < 0) {
      Path("geometry").refuse(Reason::limit_exceeded, fmt::format("the geometry {}", error.what()));
    }
    Path("geometry")[regions[error.figure()].shape].refuse(
        Reason::invalid_shape, fmt::format("the outline of {} {} at {}", describe(error.figure()),
                                           error.what(), quote(error.where().value_or(Vec2{}))));
  }
  edges_at.assign(figures.size(), {});
  for (int e = 0; e < std::ssize(layout.edges); ++e) {
    if (layout.edges[e].guide) continue;
    const auto add = [&](int figure) {
      if (figure >= 0 && (edges_at[figure].empty() || edges_at[figure].back() != e)) {
        edges_at[figure].push_back(e);
      }
    };
    for (const int owner : layout.edges[e].owners) add(owner);
    for (const geometry::Source& source : layout.edges[e].sources) add(source.figure);
  }
}

Device make_device(const v1::Problem& problem, Warnings& warnings, const std::stop_token& stop) {
  Device device;
  read_space(problem, device);
  if (problem.has_depth()) device.depth = Path("depth").positive(problem.depth());
  RegionMaker maker(problem, device, warnings);
  const std::vector<Drawing> drawings = draw(problem);
  find_extent(drawings, device);
  if (const std::optional<Region> outside = maker.outside()) {
    device.open = make_open_space(problem, drawings, outside->material, device);
    device.layout.tolerance += 8 * epsilon * norm(device.open->boundary.a);
    device.regions.push_back(*outside);
    add_figure(geometry::ellipse(device.open->boundary), device);
  }
  warn_of_waves(device, warnings);

  Magnetizer magnetizer(device, warnings);
  const Enclosures enclosures(problem, drawings, device, stop);
  for (int i = 0; i < problem.geometry_size(); ++i) {
    const v1::Shape& shape = problem.geometry(i);
    Region region = maker.region_for(i, drawings[i].figure().kind == Figure::Kind::sheet);
    if (device.magnetic)
      magnetizer.apply(region, describe_shape(shape, i), Path("geometry")[i] / "material");
    if (region.rest != Vec2{} && drawings[i].copies() > 1 && shape.repeat().has_rotate()) {
      warnings.push_back(
          fmt::format("the copies of {} are turned, but their remanence is not. For magnets that "
                      "turn with them, give each a shape and a material of its own",
                      describe_shape(shape, i)));
    }
    check_size(shape, i, drawings[i], device);
    for (int copy = 0; copy < drawings[i].copies(); ++copy) {
      maker.add_copy(region, copy);
      add_figure(shape.has_region() ? enclosures.around(drawings[i].anchor(copy, device.origin),
                                                        Path("geometry")[i] / "region")
                                    : drawings[i].place(copy, device.origin),
                 device);
    }
  }

  device.guides = guides_round_points(problem, device);
  const double least_tolerance = device.layout.tolerance;
  device.paint({}, stop);
  if (device.layout.tolerance > least_tolerance) {
    device.blur += device.layout.tolerance;
    warnings.push_back(
        fmt::format("some outlines miss each other by less than {:.1g} m, and are taken to meet",
                    device.layout.tolerance));
  }
  if (device.layout.edges.empty()) {
    Path("geometry")
        .refuse(Reason::ill_posed,
                fmt::format("the domain is empty: it needs an area{} of some {}material that no "
                            "later \"none\" shape covers, or \"outside\"",
                            device.axisymmetric ? " at r > 0" : "",
                            device.conduction ? "conducting " : ""));
  }
  return device;
}

}  // namespace denkai::model
