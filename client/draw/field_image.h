#pragma once

#include <array>
#include <map>
#include <vector>

#include "client/draw/frame.h"
#include "client/draw/scales.h"
#include "client/draw/shades.h"
#include "core/post/field_mesh.h"

namespace denkai::client {

/// A field's values at the pixels of a frame. Of a phasor, its amplitudes.
class FieldImage {
 public:
  /// The overview must outlive this.
  FieldImage(const post::FieldMesh& mesh, const Frame& frame, const post::Overview& overview);

  /// Makes the scales suit another image too; and reach a value that no image shows.
  void pool(const FieldImage& other);
  void include(Shade shade, double value);

  /// That for a phasor's instants holds them all.
  [[nodiscard]] ColourScale scale(Shade shade, Time time) const;
  /// Transparent outside the domain.
  [[nodiscard]] Bitmap coloured(Shade shade, const ColourScale& scale) const;

 private:
  /// For each Shade. Not numbers outside the domain.
  using Values = std::array<float, 4>;

  struct Vertex {
    Vec2 pixel;
    Values values;
  };

  void add_element(const post::FieldMesh& mesh, int t);
  void add_facet(const Vertex& a, const Vertex& b, const Vertex& c);
  [[nodiscard]] Vertex vertex(const post::FieldMesh& mesh, int t, Vec2 reference);
  /// Magnitudes from all over the picture.
  [[nodiscard]] std::vector<float> even_samples(Shade shade) const;
  [[nodiscard]] std::vector<float> current_samples() const;

  Frame frame_;
  const post::Overview& overview_;
  int width_;
  int height_;
  std::vector<Values> pixels_;
  /// Those of other images.
  std::vector<Values> pooled_;
  /// Over all vertices, which reach what lies between the pixels.
  Values least_;
  Values greatest_;
  /// The greatest current density in each region.
  std::map<int, float> currents_;
};

}  // namespace denkai::client
