#pragma once

#include "core/fem3d/mesh.h"
#include "core/mesh3d/mesher.h"

namespace denkai::fem3d {

/// All that the meshes so far have shown to be needed.
struct Demands {
  /// How thin the innermost layer must be, near a point of a crease.
  struct Depth {
    Vec3 point;
    double thickness = 0;
  };

  mesh3d::Sizing sizing;
  std::vector<Depth> depths;

  /// For each point of a mesh that is not graded yet.
  [[nodiscard]] std::vector<int> layers(const Mesh& mesh) const;
};

/// Where a mesh should be finer. Elements are shared out so that each would have a like error;
/// beside a singular crease, another layer is cheaper than shorter elements.
class Adaptation {
 public:
  /// `graded` is `base` with these `layers`. All three must outlive it. The next mesh will have
  /// elements of this order, which is theirs or the next.
  Adaptation(const Mesh& base, const std::vector<int>& layers, const Mesh& graded, int order);

  /// Asks that an output's error, which the elements have these shares of, fall to a fraction.
  void add(const std::vector<float>& shares, double fraction);
  /// Asks that every element be halved.
  void add_uniform();

  /// Of the next mesh, roughly.
  [[nodiscard]] double elements() const;
  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] bool is_idle() const;
  [[nodiscard]] Demands apply(Demands demands) const;

 private:
  struct Plan {
    /// For each of the base's elements, how many it becomes.
    Vector pieces;
    /// For each point, how many layers more.
    std::vector<int> layers;
  };

  [[nodiscard]] bool raises_order() const { return order_ > base_.basis->order(); }
  /// Refines until one more element would gain no more than `level`. Returns the error left.
  double plan_for(const Vector& in_elements, const Vector& at_points, double level,
                  Plan& plan) const;

  const Mesh& base_;
  const std::vector<int>& layers_;
  const Mesh& graded_;
  int order_;
  /// For each of the base's elements, how many the graded mesh has in it.
  Vector children_;
  Plan plan_;
};

}  // namespace denkai::fem3d
