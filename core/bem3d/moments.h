#pragma once

#include "core/bem3d/quadrature.h"

namespace denkai::bem3d {

/// Reads `value` times a potential, plus its derivative along `slope`.
struct Target {
  Vec3 point;
  double value = 0;
  Vec3 slope;
  /// The panel whose node it is, if any. There it reads the mean of the two sides, and the slope
  /// must lie along the normal.
  const Panel* panel = nullptr;
  int node = 0;
};

/// A panel, with the layers that it carries. With G = 1 / (4 pi r), the single layer is G times the
/// flux's function, and the dipoles are dG/dn, toward the front, times the potential's.
struct Source {
  const Panel* panel = nullptr;
  bool single = false;
  bool dipoles = false;

  /// The single layer's come first.
  [[nodiscard]] int columns() const {
    return panel->size() * ((single ? 1 : 0) + (dipoles ? 1 : 0));
  }
};

/// Adds what each target reads of each of the source's functions, however near it is.
void add_moments(const Quadrature& quadrature, const Source& source,
                 std::span<const Target> targets, linalg::MatrixRef block);

/// 4 pi times what a target reads of a point source, and of a dipole, at `offset` from it.
template <class Number>
struct Kernels {
  Number single;
  Number dipole;
  /// The part of that which the slope reads.
  Number sloped{};

  Kernels(const Triple<Number>& offset, const Triple<Number>& moment, const Number& value) {
    using std::sqrt;
    const Number inverse = 1.0 / sqrt(dot(offset, offset));
    single = value * inverse;
    dipole = single * inverse * inverse * dot(moment, offset);
  }

  Kernels(const Triple<Number>& offset, const Triple<Number>& moment, const Number& value,
          const Triple<Number>& slope) {
    using std::sqrt;
    const Number inverse = 1.0 / sqrt(dot(offset, offset));
    const Number square = inverse * inverse;
    const Number along = dot(slope, offset) * square;
    single = (value - along) * inverse;
    const Number facing = dot(moment, offset);
    const Number cube = square * inverse;
    sloped = (dot(slope, moment) - 3.0 * along * facing) * cube;
    dipole = value * facing * cube + sloped;
  }
};

}  // namespace denkai::bem3d
