#pragma once

#include <array>
#include <vector>

#include "client/draw/frame.h"
#include "client/draw/scales.h"
#include "core/post/field_mesh.h"

namespace denkai::client {

/// What can be shown in colour: the potential, and the magnitudes of the two vectors.
enum class Shade { potential, field, flux_density };

/// The one that a picture shows: that of E, or in a conductor of J.
[[nodiscard]] constexpr Shade main_shade(bool conduction) {
  return conduction ? Shade::flux_density : Shade::field;
}

/// A field's values at the pixels of a frame.
class FieldImage {
 public:
  FieldImage(const post::FieldMesh& mesh, const Frame& frame, bool conduction);

  [[nodiscard]] ColourScale scale(Shade shade) const;
  /// Transparent outside the domain.
  [[nodiscard]] Bitmap coloured(Shade shade, const ColourScale& scale) const;

 private:
  /// For each Shade. Not numbers outside the domain.
  using Values = std::array<float, 3>;

  struct Vertex {
    Vec2 pixel;
    Values values;
  };

  void add_element(const post::FieldMesh& mesh, int t);
  void add_facet(const Vertex& a, const Vertex& b, const Vertex& c);
  [[nodiscard]] Vertex vertex(const post::Sample& sample);

  Frame frame_;
  bool conduction_;
  int width_;
  int height_;
  std::vector<Values> pixels_;
  /// Over all vertices, which reach what lies between the pixels.
  Values least_;
  Values greatest_;
};

}  // namespace denkai::client
