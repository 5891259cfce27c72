#pragma once

#include <vector>

#include "core/fem/evaluation.h"

namespace denkai::fem {

/// The order that smooth parts of the field need for this relative error.
[[nodiscard]] int order_for(double tolerance);

/// Grades an unrefined mesh toward its singularities, as far as this relative error is likely to
/// need. The orders fall toward each, unless they are fixed.
void grade(mesh::Mesh& mesh, const std::vector<Singularity>& singularities, double tolerance,
           bool fixed_order);

/// Collects by what factor each element's error must fall, and refines the mesh to that end.
class Demands {
 public:
  explicit Demands(int elements) : needs_(elements, 1), decays_(elements) {}

  /// Asks for an output's error, the largest of its components', to shrink to a fraction of itself.
  void add(const std::vector<Indicator>& components, double fraction);

  /// Raises the order where the solution is smooth, adds rings at singularities, and halves the
  /// other elements. False if nothing was asked or could be done.
  bool meet(mesh::Mesh& mesh, const std::vector<Singularity>& singularities,
            bool fixed_order) const;

 private:
  void add(const Indicator& indicator, double fraction);

  std::vector<double> needs_;
  std::vector<double> decays_;
};

}  // namespace denkai::fem
