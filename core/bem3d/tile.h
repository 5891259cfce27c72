#pragma once

#include <array>
#include <new>
#include <vector>

#include "core/bem3d/grading.h"

namespace denkai::bem3d {

/// A point of a surface, and its derivatives by the two coordinates.
template <class Number>
struct Frame {
  Triple<Number> point;
  std::array<Triple<Number>, 2> tangents;
};

struct Spot {
  Vec3 point;
  std::array<Vec3, 2> tangents;

  [[nodiscard]] Vec3 vector_area() const { return cross(tangents[0], tangents[1]); }
};

/// A smooth four-sided piece of one pane, as a polynomial in (u, v) on the unit square. Its
/// tangents turn counter-clockwise seen from the pane's front.
struct Tile {
  static constexpr int most_terms = 15;

  int pane = 0;
  /// Of the cover.
  int face = 0;
  std::array<Grading, 2> gradings;
  /// Of the powers of 2u - 1 and of 2v - 1, with the second running faster.
  std::array<int, 2> terms{};
  std::vector<Vec3> coefficients;
  /// How far it may lie from the true surface.
  double misfit = 0;
  /// The part of that, which comes of passing smoothly over the kinks between triangles.
  double roughness = 0;
  /// The least width that a neighbour need see in it.
  double breadth = 0;
  Box3 box;
  /// Along each coordinate, the longest.
  std::array<double, 2> lengths{};

  [[nodiscard]] bool flat() const { return terms[0] <= 2 && terms[1] <= 2; }
  [[nodiscard]] Spot at(Vec2 uv) const;
  /// Toward the front, at a collapsed side too.
  [[nodiscard]] Vec3 normal(Vec2 uv) const;
  [[nodiscard]] Vec2 graded(Vec2 st) const { return {gradings[0].at(st.x), gradings[1].at(st.y)}; }
  /// The nearest (u, v) within some bounds.
  [[nodiscard]] Vec2 foot_of(Vec3 p, Vec2 low = {0, 0}, Vec2 high = {1, 1}) const;
  [[nodiscard]] double area() const;
};

/// A tile's curves at one v in each lane.
template <class Number>
class Threads {
 public:
  Threads(const Tile& tile, const Number& v) : count_(tile.terms[0]) {
    const Number y = 2.0 * v - 1.0;
    for (int a = 0; a < count_; ++a) {
      const Vec3* row = &tile.coefficients[a * tile.terms[1]];
      Triple<Number> point = Triple<Number>::of(row[tile.terms[1] - 1]);
      Triple<Number> slope;
      for (int b = tile.terms[1] - 2; b >= 0; --b) {
        slope = y * slope + point;
        point = y * point + row[b];
      }
      new (&terms_[a].own) std::array{point, slope + slope};
    }
  }

  [[nodiscard]] Frame<Number> at(const Number& u) const {
    const Number x = 2.0 * u - 1.0;
    Triple<Number> point = terms_[count_ - 1].own[0];
    Triple<Number> across = terms_[count_ - 1].own[1];
    Triple<Number> along;
    for (int a = count_ - 2; a >= 0; --a) {
      along = x * along + point;
      point = x * point + terms_[a].own[0];
      across = x * across + terms_[a].own[1];
    }
    return {point, {along + along, across}};
  }

 private:
  /// Left unset until it is needed, as most tiles have few.
  union Term {
    Term() {}  // NOLINT(modernize-use-equals-default)
    std::array<Triple<Number>, 2> own;
  };

  int count_;
  std::array<Term, Tile::most_terms> terms_;
};

[[nodiscard]] inline double& coordinate(Vec2& p, int axis) { return axis == 0 ? p.x : p.y; }
[[nodiscard]] inline double coordinate(const Vec2& p, int axis) { return axis == 0 ? p.x : p.y; }

}  // namespace denkai::bem3d
