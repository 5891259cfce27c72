#pragma once

#include <deque>
#include <string>
#include <vector>

#include "client/draw/equipotentials.h"
#include "client/draw/field_image.h"
#include "core/post/scenery.h"

namespace denkai::client {

/// A 3D field, cut across each axis at the device's focus. The slices share their colour scales and
/// their contours' levels. They are blank if the field has no tetrahedra.
class Slices {
 public:
  struct View {
    View(const Slices& slices, const post::Plane& plane, Vec2 corner);

    /// "z = 5 mm".
    std::string title;
    post::Slice cut;
    post::Overview overview;
    Frame frame;
    FieldImage image;
    Equipotentials contours;
    /// In a magnetic field. In the drawing's pixels.
    std::vector<Path> arrows;
  };

  /// The field must outlive this. Throws InputError, and std::invalid_argument if the field's parts
  /// do not fit together.
  Slices(const v1::Problem& problem, const v1::Field& field);
  Slices(const Slices&) = delete;
  Slices& operator=(const Slices&) = delete;

  [[nodiscard]] const post::Scenery& scenery() const { return scenery_; }
  [[nodiscard]] const post::Volume& volume() const { return volume_; }
  [[nodiscard]] std::span<const post::SurfaceFacet> surface() const { return surface_; }
  [[nodiscard]] const std::deque<View>& views() const { return views_; }
  /// The image whose scales hold for the whole window.
  [[nodiscard]] const FieldImage& pooled() const { return views_.front().image; }
  /// Of the potential, or in a magnetic field of |B|. Ascending.
  [[nodiscard]] const std::vector<double>& levels() const { return levels_; }

 private:
  void pool_scales();
  [[nodiscard]] std::vector<double> choose_levels(const v1::Plot& plot) const;

  post::Scenery scenery_;
  /// In place of a field of boundary elements.
  v1::Field levelled_;
  post::Volume volume_;
  std::vector<post::SurfaceFacet> surface_;
  /// They must not move, since each one's image refers to its overview.
  std::deque<View> views_;
  std::vector<double> levels_;
};

}  // namespace denkai::client
