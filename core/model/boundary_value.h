#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "core/model/device.h"
#include "core/model/expression.h"

namespace denkai::v1 {
class BoundaryValue;
}

namespace denkai::model {

/// A condition's value, which may depend on position.
class BoundaryValue {
 public:
  /// A quadrature node on [0, 1], with the value there.
  struct Sample {
    double t = 0;
    double weight = 0;
    double value = 0;
  };

  explicit BoundaryValue(double constant = 0) : factor_(constant), largest_(std::abs(constant)) {}
  /// Throws InputError.
  BoundaryValue(const v1::BoundaryValue& given, const Path& path, const Constants& parameters,
                const Setup& device);

  [[nodiscard]] bool varies() const { return expression_.has_value(); }
  /// Where it does not vary.
  [[nodiscard]] double constant() const { return factor_; }
  /// The largest magnitude that `survey` met.
  [[nodiscard]] double largest() const { return largest_; }

  /// Looks closely along the faces that it holds on, and adds to `marks` the points where it has a
  /// kink, a jump or a spike. Throws InputError where it is undefined or unbounded.
  void survey(const std::vector<int>& faces, const Device& device, const Path& path,
              std::vector<Vec2>& marks);

  /// The same in 3D, where it looks only at these points.
  void survey(const std::vector<Vec3>& points, const Setup& device, const Path& path);
  [[nodiscard]] double at(Vec3 p) const;

  /// The value at a point of an edge's curve; at its ends, the limit from within it.
  [[nodiscard]] double on(const geometry::Curve& curve, Vec2 p) const;

  /// The derivative by length, going into a curve from its end 0 or 1. Zero where it is lost in
  /// rounding, and infinite where it is unbounded.
  [[nodiscard]] double slope(const geometry::Curve& curve, double end) const;

  /// A rule for the stretch `position(t)` of a curve, fine enough to integrate the value times a
  /// polynomial of degree 15 to rounding.
  [[nodiscard]] std::vector<Sample> sample(const geometry::Curve& curve,
                                           const std::function<Vec2(double)>& position) const;

 private:
  [[nodiscard]] std::array<double, 2> coordinates(Vec2 p) const;
  [[nodiscard]] double at(Vec2 p) const { return at(lifted(p)); }
  [[nodiscard]] double limit(const geometry::Curve& curve, double end) const;
  [[nodiscard]] Interval enclose(const geometry::Curve& curve, double from, double to) const;
  [[nodiscard]] std::vector<double> spike(const geometry::Curve& curve, double from, double to);
  void add_marks(const geometry::Curve& curve, double from, double to, std::vector<Vec2>& marks);
  [[nodiscard]] std::optional<double> pole(const geometry::Curve& curve, double from,
                                           double to) const;

  std::optional<Expression> expression_;
  double factor_ = 1;
  double largest_ = 0;
  Vec3 origin_;
  double unit_ = 1;
  /// A point this near the end of a curve may lie past a jump there.
  double margin_ = 0;
  /// Of all its faces together.
  double length_ = 0;
};

}  // namespace denkai::model
