#pragma once

#include <vector>

#include "core/fem/element.h"

namespace denkai::fem {

/// All space beyond the mesh, as one more element: the Dirichlet-to-Neumann map (Keller and
/// Givoli). The potential on the boundary is split into harmonics, each with a known energy
/// outside.
class Exterior {
 public:
  /// `k` is the coefficient out there. If `grounded`, infinity is at 0 V; else it floats.
  Exterior(const Space& space, const model::Tensor& k, bool grounded);

  [[nodiscard]] const std::vector<int>& blocks() const { return blocks_; }
  /// On the unknowns of `blocks`.
  [[nodiscard]] linalg::Matrix matrix() const;

  /// Adds `factor` times its matrix times x to y.
  void apply(double factor, const Vector& x, Vector& y) const;
  /// Adds the load by which the applied field enters, for potentials measured from `level`.
  void add_applied_field(double level, Vector& load) const;

 private:
  void integrate(const Space& space, mesh::Wedge side, const std::vector<int>& columns);
  void add_harmonic(int mode, double amount, Vector& y) const;

  const model::Device* device_;
  std::vector<int> blocks_;
  std::vector<int> unknowns_;
  std::vector<bool> at_vertex_;
  /// Row m takes the unknowns to the amplitude of harmonic m: the mean, then planar cos and sin of
  /// each multiple of the angle, or Legendre polynomials of the polar angle's cosine.
  linalg::Matrix amplitudes_;
  /// Twice the energy of each harmonic at unit amplitude.
  Vector energies_;
};

}  // namespace denkai::fem
