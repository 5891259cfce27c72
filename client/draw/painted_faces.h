#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/draw/colours.h"
#include "client/draw/slices.h"
#include "core/post/faces.h"

namespace denkai::client {

/// What can be shown in colour on the faces of a 3D field.
struct Paint {
  /// The page's name for it. Those that a slice has too are named as there.
  std::string key;
  ShadeName name;
  post::Faces::Quantity quantity = post::Faces::potential;
  /// Its unit takes no prefix, and its scale leaves out what is negative.
  bool is_rate = false;
};

/// How one paint covers one surface.
struct Coat {
  /// From the nodes' quantity to the paint's value.
  double factor = 1;
  /// What its colours should span: all values but the peaks that cover next to no area.
  double low = 0;
  double high = 0;
  double least = 0;
  double greatest = 0;
};

/// The faces that a condition holds on, or else those of a shape's regions.
struct Surface {
  std::string name;
  Colour colour;
  /// An index into the overview's conditions, or -1.
  int condition = -1;
  /// Whether it would hide others.
  bool outer = false;
  /// Whether its surface flux is from the vectors at a mesh's nodes.
  bool rough = false;
  /// For each paint. Nothing where that does not apply.
  std::vector<std::optional<Coat>> coats;
};

/// The faces within the window of a 3D field, and what can be painted on them.
class PaintedFaces {
 public:
  /// Throws InputError.
  PaintedFaces(const v1::Problem& problem, const Slices& slices);

  [[nodiscard]] const post::Faces& faces() const { return faces_; }
  [[nodiscard]] const std::vector<Surface>& surfaces() const { return surfaces_; }
  [[nodiscard]] int surface_of(const post::Faces::Triangle& triangle) const {
    return triangle.boundary < 0 ? of_regions_[triangle.region] : of_boundaries_[triangle.boundary];
  }
  [[nodiscard]] const std::vector<Paint>& paints() const { return paints_; }
  /// The one that says most of the job: its only rate, else its density, else its flux density.
  [[nodiscard]] int main_paint() const;

 private:
  void name_surfaces(const post::Scenery& scenery, const v1::Field& field);
  void find_outer_surfaces(const post::Scenery& scenery);
  void refine_fluxes(const v1::Problem& problem);
  /// Unless no surface has anything to show of it. A factor of 0 leaves a surface out.
  void add_paint(const Paint& paint, const std::vector<double>& factors);

  post::Faces faces_;
  std::vector<Surface> surfaces_;
  /// Indices into `surfaces_`, for the field's regions and boundaries.
  std::vector<int> of_regions_;
  std::vector<int> of_boundaries_;
  std::vector<Paint> paints_;
};

}  // namespace denkai::client
