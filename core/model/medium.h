#pragma once

#include <array>

#include "core/model/magnetization.h"

namespace denkai::model {

/// A vector phasor's real and imaginary parts. A static field has only the first.
struct Pair : std::array<geometry::Vec2, 2> {
  friend constexpr Pair operator+(const Pair& a, const Pair& b) {
    return {{a[0] + b[0], a[1] + b[1]}};
  }
  friend constexpr Pair operator-(const Pair& a, const Pair& b) {
    return {{a[0] - b[0], a[1] - b[1]}};
  }
  friend constexpr Pair operator*(double s, const Pair& a) { return {{s * a[0], s * a[1]}}; }
  friend constexpr Pair operator*(const geometry::Tensor& k, const Pair& a) {
    return {{k * a[0], k * a[1]}};
  }
  friend constexpr double dot(const Pair& a, const Pair& b) {
    return dot(a[0], b[0]) + dot(a[1], b[1]);
  }
  friend double norm(const Pair& a) { return std::sqrt(dot(a, a)); }
};

/// How a region's flux depends on the gradient. Both may be multiplied by any `scale`.
struct Medium {
  /// The flux at one gradient, and its derivative there.
  struct Response {
    Pair flux{};
    geometry::Tensor secant;
    /// What the derivative has more than the secant, in the direction of the unit vector `along`.
    double stiffening = 0;
    Pair along{};

    /// The change of flux for a small change of gradient.
    [[nodiscard]] Pair change(const Pair& step) const {
      return secant * step + stiffening * dot(along, step) * along;
    }
    /// The derivative, for a static field. For a phasor, a tensor that stands in for it.
    [[nodiscard]] geometry::Tensor tangent() const;
  };

  /// Where there is a curve, its least.
  geometry::Tensor k;
  /// The gradient at which there is no flux: a magnet's remanence.
  geometry::Vec2 rest;
  const Magnetization* curve = nullptr;
  /// The imaginary part of k, which `respond` and `energy` leave out.
  geometry::Tensor lag;

  /// What that adds to the flux.
  [[nodiscard]] Pair lagging(const Pair& gradient) const {
    return {{-(lag * gradient[1]), lag * gradient[0]}};
  }
  [[nodiscard]] Pair flux(const Pair& gradient) const {
    return respond(gradient).flux + lagging(gradient);
  }

  [[nodiscard]] Response respond(Pair gradient, double scale = 1) const;
  /// The integral of the flux over the gradient, from rest. It goes with the square of the scale.
  [[nodiscard]] double energy(Pair gradient, double scale = 1) const;

  friend bool operator==(const Medium&, const Medium&) = default;
};

}  // namespace denkai::model
