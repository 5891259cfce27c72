#pragma once

#include <map>

#include "core/fem3d/seams.h"

namespace denkai::fem3d {

/// The source field T of H = T - grad u, whose curl is the coils' current density.
///
/// In a winding, T runs along the axis, and falls linearly from the window to the outside. In the
/// elements of the window it is exactly the gradient of a function of their own basis, which rises
/// by the ampere-turns from one end to the other. So nothing cancels in iron, and a core may link
/// the coil. Elsewhere it is zero.
class Windings {
 public:
  /// The mesh must outlive it.
  explicit Windings(const Mesh& mesh);

  /// Whether T is anything in an element; and whether it has a curl there.
  [[nodiscard]] bool touch(int element) const { return links_.contains(element) || carry(element); }
  [[nodiscard]] bool carry(int element) const { return !region(element).windings.empty(); }

  /// `currents` has one for each coil, or is empty. This takes from an element's coefficients those
  /// of the function whose gradient T is there.
  void subtract_cut(int element, const Vector& currents, Vector& coefficients) const;

  /// In a winding itself.
  struct Source {
    Vec3 field;
    Vec3 current_density;
  };
  [[nodiscard]] Source within(int element, Vec3 position, const Vector& currents) const;

  [[nodiscard]] const Seams& seams(int element) const { return seams_[element]; }

  /// A winding whose T has a part along a facet, or -1.
  [[nodiscard]] int tangential(int element, int opposite) const;

 private:
  [[nodiscard]] const model::Region& region(int element) const {
    return mesh_.model->assembly.regions[mesh_.elements[element].region];
  }
  /// Of an element's corners within a winding's length, from 0 to 1.
  [[nodiscard]] std::array<double, 4> heights(int solid, int element) const;
  [[nodiscard]] bool in_window(int solid, int element) const;
  [[nodiscard]] double ampere_turns(int solid, const Vector& currents) const;

  const Mesh& mesh_;
  /// For an element, the windings whose windows it is in.
  std::map<int, std::vector<int>> links_;
  std::vector<Seams> seams_;
};

}  // namespace denkai::fem3d
