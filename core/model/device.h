#pragma once

#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "core/geometry/layout.h"
#include "core/model/medium.h"
#include "core/model/setup.h"

namespace denkai::model {

using geometry::Tensor;

/// Space that goes on to infinity. Region 0 fills it up to a boundary over twice as far out as
/// anything of interest, which is a circle in the coordinates that make its material isotropic.
struct OpenSpace {
  geometry::Conic boundary;
  Vec2 applied_field;
};

/// k in -div(k grad u) = f, for each region. Of a complex one, the sum of its two parts.
using Coefficients = std::vector<Tensor>;

/// A 2D problem's shapes and materials, in metres from the device's own centre.
struct Device final : Setup {
  double depth = 1;
  /// The centre, in the user's coordinates. On the axis, if there is one.
  Vec2 origin;
  std::optional<OpenSpace> open;

  std::vector<geometry::Figure> figures;
  Coefficients coefficients;
  /// How many solid conductors an eddy job has.
  int solids = 0;

  /// Round point sources.
  std::vector<geometry::Curve> guides;
  geometry::Layout layout;
  /// For each figure, the edges that it draws or borders on.
  std::vector<std::vector<int>> edges_at;

  /// The potential is a vector round the axis, A. Its "gradient" is then grad A + (A / r, 0).
  [[nodiscard]] bool swirls() const { return magnetic && axisymmetric; }

  [[nodiscard]] Tensor real_coefficient(const Material& material) const;
  [[nodiscard]] Tensor coefficient(const Material& material) const {
    return real_coefficient(material) + material.lag;
  }
  [[nodiscard]] bool lags(int region) const { return regions[region].material.lag != Tensor{}; }
  [[nodiscard]] Medium medium(int region) const {
    const Region& own = regions[region];
    return {lags(region) ? real_coefficient(own.material) : coefficients[region], own.rest,
            own.curve.get(), own.material.lag};
  }
  /// The physical vector that a gradient or a flux stands for: E or B, and D, J or H.
  [[nodiscard]] Vec2 vector_for(Vec2 gradient) const {
    if (!magnetic) return -gradient;
    return axisymmetric ? left_of(gradient) : -left_of(gradient);
  }
  /// The reverse.
  [[nodiscard]] Vec2 gradient_for(Vec2 vector) const {
    return magnetic ? -vector_for(vector) : -vector;
  }

  /// How far a turn goes: the depth, or the whole angle.
  [[nodiscard]] double circuit() const { return axisymmetric ? 2 * pi : depth; }
  /// Volume per area: the depth, or the circumference.
  [[nodiscard]] double weight(Vec2 p) const { return axisymmetric ? 2 * pi * p.x : depth; }
  [[nodiscard]] const geometry::Curve& curve(int face) const {
    return layout.edges[geometry::edge_of(face)].curve;
  }
  /// Whether a face lies on the boundary of open space.
  [[nodiscard]] bool is_open(int face) const;
  /// 1 / permeability as a permittivity: the capacitance with these gives a line's inductance.
  [[nodiscard]] Coefficients reluctivities() const;

  /// Paints the figures into the layout, with a vertex at each of `marks`.
  void paint(const std::vector<Vec2>& marks, const std::stop_token& stop);

  [[nodiscard]] Vec3 center() const override { return lifted(origin); }
  [[nodiscard]] double resolution() const override { return layout.tolerance; }
  [[nodiscard]] bool unbounded() const override { return open.has_value(); }
  [[nodiscard]] double mean_coefficient(int region) const override {
    return coefficients[region].mean();
  }
  [[nodiscard]] int face_count() const override { return layout.face_count(); }
  [[nodiscard]] int owner(int face) const override { return layout.owner(face); }
  [[nodiscard]] bool in_domain(int face) const override { return layout.in_domain(face); }
  [[nodiscard]] bool on_axis(int face) const override {
    return layout.edges[geometry::edge_of(face)].on_axis;
  }
  [[nodiscard]] double area(int face) const override;
  [[nodiscard]] Vec3 point_on(int face) const override { return lifted(curve(face).at(0.5)); }
  [[nodiscard]] std::vector<int> drawn_by(int face) const override;
  [[nodiscard]] bool is_sheet(int figure) const override {
    return figures[figure].kind == geometry::Figure::Kind::sheet;
  }
  [[nodiscard]] bool is_visible(int figure) const override { return !edges_at[figure].empty(); }
  [[nodiscard]] std::vector<std::string> parts_of(int figure) const override;
  /// In order along the boundary. Of an edge's two, that inside the shape or on the sheet's left
  /// comes first. The axis is no boundary, but a sheet or a part may name it.
  void add_stretches(int figure, const std::string& part,
                     std::vector<Stretch>& stretches) const override;
};

/// Throws InputError and Cancelled.
[[nodiscard]] Device make_device(const v1::Problem& problem, Warnings& warnings,
                                 const std::stop_token& stop);

}  // namespace denkai::model
