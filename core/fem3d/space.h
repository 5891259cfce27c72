#pragma once

#include "core/fem3d/mesh.h"

namespace denkai::fem3d {

/// Numbers the unknowns of a mesh that is cut along its slits. The corners' come first.
///
/// In open space, each facet of the boundary has an infinite element behind it. Its unknowns are
/// the facet's, times polynomials in the inverse distance. Last comes one for each condition: the
/// potential of its metal.
class Space {
 public:
  explicit Space(Mesh cut);

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const Basis& basis() const { return *mesh_.basis; }
  [[nodiscard]] const model3d::Model& model() const { return *mesh_.model; }
  [[nodiscard]] int size() const {
    return terminal(static_cast<int>(model().conditions.list.size()));
  }
  [[nodiscard]] int vertices() const { return vertices_; }

  /// In the order of the basis.
  [[nodiscard]] std::span<const int> dofs(int element) const {
    return std::span(dofs_).subspan(static_cast<std::size_t>(element) * basis().size(),
                                    basis().size());
  }
  /// Those of an element's coefficients.
  [[nodiscard]] Vector gather(int element, const Vector& u) const;

  /// How many more each unknown on the open boundary has behind it, and one of those, from 1.
  [[nodiscard]] int radial_modes() const { return basis().order() + 1; }
  [[nodiscard]] int exterior(int dof, int radial) const { return exterior_[dof] + radial - 1; }
  [[nodiscard]] int terminal(int condition) const { return terminals_ + condition; }

 private:
  Mesh mesh_;
  int vertices_ = 0;
  int terminals_ = 0;
  std::vector<int> dofs_;
  std::vector<int> exterior_;
};

}  // namespace denkai::fem3d
