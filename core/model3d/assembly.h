#pragma once

#include <optional>
#include <vector>

#include "core/geometry/solid.h"
#include "core/model/setup.h"
#include "core/model3d/shapes.h"
#include "core/model3d/skin.h"

namespace denkai::model3d {

using geometry::Mat3;

/// The flux density is k times the field, plus the remanence: D, J or B, from E or H.
struct Medium {
  /// Zero where a region is out of the domain. Where there is a B-H curve, its greatest.
  Mat3 k;
  Vec3 remanence;
  const model::Magnetization* curve = nullptr;

  friend bool operator==(const Medium&, const Medium&) = default;
};

/// A 3D problem's solids and materials, in metres from the device's own centre.
struct Assembly final : model::Setup {
  Vec3 origin;
  /// Points closer than this are one point.
  double tolerance = 0;

  /// For each region. In open space, the first is a ball about the centre that is over twice as
  /// large as anything of interest.
  std::vector<geometry::Solid> solids;
  std::vector<Medium> media;
  /// Null but for a `winding`.
  std::vector<std::shared_ptr<const Bobbin>> bobbins;
  /// For each triangle of a faceted solid: whether the booleans must cut it.
  std::vector<std::vector<bool>> contacts;
  /// In open space alone: the uniform E or H far away.
  std::optional<Vec3> applied_field;

  /// Empty until `cover` is called.
  std::vector<Pane> panes;
  /// For each solid, the panes that it draws or borders on.
  std::vector<std::vector<int>> panes_at;

  /// Takes its faces from a mesh.
  void cover(const Skin& skin);

  /// Whether a region, which may be -1, is part of the domain.
  [[nodiscard]] bool fills(int region) const { return region >= 0 && media[region].k != Mat3{}; }
  [[nodiscard]] Mat3 permittivity(int region) const {
    const model::Material& material = regions[region].material;
    return Mat3::extended(material.permittivity, material.along_z.permittivity);
  }
  /// The topmost solid at a point off the surfaces, or -1.
  [[nodiscard]] int owner_at(Vec3 p) const;

  /// A region of the domain that a point lies in or on, and a point close by that is well inside
  /// it.
  struct Whereabouts {
    int region = 0;
    Vec3 inside;
  };
  [[nodiscard]] std::optional<Whereabouts> locate(Vec3 p) const;

  [[nodiscard]] geometry::Surface surface(const Source& source) const {
    return {&solids[source.solid], source.patch};
  }
  /// Whether a face lies on the boundary of open space.
  [[nodiscard]] bool is_open(int face) const {
    return unbounded() && panes[face / 2].sources.front().solid == 0;
  }

  [[nodiscard]] Vec3 center() const override { return origin; }
  [[nodiscard]] double resolution() const override { return tolerance; }
  [[nodiscard]] bool unbounded() const override { return applied_field.has_value(); }
  [[nodiscard]] double mean_coefficient(int region) const override {
    return media[region].k.mean();
  }
  [[nodiscard]] int face_count() const override { return 2 * static_cast<int>(panes.size()); }
  [[nodiscard]] int owner(int face) const override { return panes[face / 2].owners[face % 2]; }
  [[nodiscard]] bool in_domain(int face) const override { return fills(owner(face)); }
  [[nodiscard]] bool on_axis(int /*face*/) const override { return false; }
  [[nodiscard]] double area(int face) const override { return panes[face / 2].area; }
  [[nodiscard]] Vec3 point_on(int face) const override { return panes[face / 2].point; }
  [[nodiscard]] std::vector<int> drawn_by(int face) const override;
  [[nodiscard]] bool is_sheet(int figure) const override { return solids[figure].is_sheet(); }
  [[nodiscard]] bool is_visible(int figure) const override { return !panes_at[figure].empty(); }
  [[nodiscard]] std::vector<std::string> parts_of(int figure) const override;
  void add_stretches(int figure, const std::string& part,
                     std::vector<model::Stretch>& stretches) const override;
};

/// Makes no mesh. Throws InputError.
[[nodiscard]] Assembly make_assembly(const v1::Problem& problem, model::Warnings& warnings);

[[noreturn]] void refuse_empty_domain(const Assembly& assembly);

}  // namespace denkai::model3d
