#pragma once

#include <cmath>

#include "core/geometry/space.h"

// Boundary elements on the surfaces of a 3D device.
namespace denkai::bem3d {

using geometry::Box3;
using geometry::Vec2;
using geometry::Vec3;

/// Eight numbers that are worked on at once: a row of points, or a panel's polynomials.
struct alignas(32) Lanes {
  static constexpr int count = 8;
  using Half = double __attribute__((vector_size(32)));

  Half low{};
  Half high{};

  Lanes() = default;
  // Written so that GCC keeps each half in one register: it splits a braced vector, and a copy that
  // it makes itself, into narrower moves.
  Lanes(double all) : low(all + Half{}), high(low) {}
  Lanes(const Half& first, const Half& second) : low(first), high(second) {}
  Lanes(const Lanes& other) : low(other.low), high(other.high) {}  // NOLINT
  Lanes& operator=(const Lanes& other) {                           // NOLINT
    low = other.low;
    high = other.high;
    return *this;
  }
  ~Lanes() = default;

  [[nodiscard]] double operator[](int k) const { return reinterpret_cast<const double*>(this)[k]; }
  [[nodiscard]] double& operator[](int k) { return reinterpret_cast<double*>(this)[k]; }
  [[nodiscard]] double sum() const {
    const Half both = low + high;
    return both[0] + both[1] + both[2] + both[3];
  }

  friend Lanes operator+(const Lanes& a, const Lanes& b) {
    return {a.low + b.low, a.high + b.high};
  }
  friend Lanes operator-(const Lanes& a, const Lanes& b) {
    return {a.low - b.low, a.high - b.high};
  }
  friend Lanes operator*(const Lanes& a, const Lanes& b) {
    return {a.low * b.low, a.high * b.high};
  }
  friend Lanes operator/(const Lanes& a, const Lanes& b) {
    return {a.low / b.low, a.high / b.high};
  }
  friend Lanes operator*(double s, const Lanes& a) { return {s * a.low, s * a.high}; }
  friend Lanes operator*(const Lanes& a, double s) { return s * a; }
  friend Lanes operator+(const Lanes& a, double s) { return {a.low + s, a.high + s}; }
  friend Lanes operator-(double s, const Lanes& a) { return {s - a.low, s - a.high}; }
  Lanes& operator+=(const Lanes& other) { return *this = *this + other; }

  friend Lanes sqrt(const Lanes& a) {
    Lanes root;
#pragma omp simd
    for (int k = 0; k < count; ++k) root[k] = std::sqrt(a[k]);
    return root;
  }
};

/// A vector in each lane, or a single one.
template <class Number>
struct Triple {
  Number x{};
  Number y{};
  Number z{};

  [[nodiscard]] static Triple of(Vec3 v) { return {v.x, v.y, v.z}; }

  friend Triple operator+(const Triple& a, const Triple& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }
  friend Triple operator-(const Triple& a, const Triple& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
  }
  friend Triple operator+(const Triple& a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend Triple operator-(Vec3 a, const Triple& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend Triple operator*(const Number& s, const Triple& a) { return {s * a.x, s * a.y, s * a.z}; }
  friend Number dot(const Triple& a, const Triple& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
  friend Triple cross(const Triple& a, const Triple& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }
};

using Vectors = Triple<Lanes>;

[[nodiscard]] inline Vec3 lane(const Vectors& v, int k) { return {v.x[k], v.y[k], v.z[k]}; }

}  // namespace denkai::bem3d
