#pragma once

#include <array>

#include "core/bem3d/lanes.h"

namespace denkai::model {
struct Corner;
}

namespace denkai::bem3d {

/// How the solution is written near one side of a tile. The distance from that side goes as
/// s^power, the potential is a polynomial in s, and the flux is one over s^weight. At the rim of a
/// sheet and at a square edge, that takes in the whole singular series.
struct End {
  int power = 1;
  int weight = 0;
  /// The potential varies as the distance to this power.
  double exponent = geometry::Box::far;
  /// Unequal potentials meet there.
  bool jump = false;
  /// The side is a single point.
  bool collapsed = false;

  [[nodiscard]] static End along(const model::Corner& corner);
  [[nodiscard]] bool singular() const { return power > 1; }
  /// For a side that is smooth, but ends in a point like this.
  [[nodiscard]] End beside() const { return {.power = 2, .exponent = exponent + 0.5}; }
};

[[nodiscard]] inline End worse_of(const End& a, const End& b) {
  return b.jump || (!a.jump && b.exponent < a.exponent) ? b : a;
}

/// The map from s to a tile's own coordinate, both from 0 to 1.
class Grading {
 public:
  explicit Grading(const std::array<End, 2>& ends = {});

  [[nodiscard]] const End& end(int which) const { return ends_[which]; }
  [[nodiscard]] int degree() const { return ends_[0].power + ends_[1].power - 1; }

  template <class Number>
  [[nodiscard]] Number at(const Number& s) const {
    Number sum = terms_[degree()];
    for (int k = degree() - 1; k >= 0; --k) sum = sum * s + terms_[k];
    return sum;
  }
  template <class Number>
  [[nodiscard]] Number slope(const Number& s) const {
    return scale_ * powers(s, ends_[0].power - 1, ends_[1].power - 1);
  }
  /// What the flux's polynomial is divided by.
  template <class Number>
  [[nodiscard]] Number divisor(const Number& s) const {
    return powers(s, ends_[0].weight, ends_[1].weight);
  }

  [[nodiscard]] double inverse(double u) const;
  /// The most that it changes for a complex step of this length from s.
  [[nodiscard]] Lanes growth(double s, const Lanes& step) const {
    std::array<double, 8> shifted = terms_;
    Lanes power = step;
    Lanes sum;
    for (int done = 0; done <= degree(); ++done) {
      double carried = shifted[degree()];
      for (int k = degree() - 1; k >= done; --k) shifted[k] = carried = shifted[k] + s * carried;
      if (done == 0) continue;
      sum += std::abs(carried) * power;
      power = power * step;
    }
    return sum;
  }

 private:
  template <class Number>
  [[nodiscard]] static Number powers(const Number& s, int low, int high) {
    Number product = 1.0;
    for (int k = 0; k < low; ++k) product = product * s;
    for (int k = 0; k < high; ++k) product = product * (1.0 - s);
    return product;
  }

  std::array<End, 2> ends_;
  double scale_ = 1;
  std::array<double, 8> terms_{};
};

}  // namespace denkai::bem3d
