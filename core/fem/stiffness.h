#pragma once

#include <cstddef>
#include <vector>

#include "core/fem/element.h"
#include "core/linalg/buffer.h"
#include "core/parallel.h"

namespace denkai::fem {

/// For each triangle, k at each point of its rule; or nothing, where the region's own holds. May be
/// empty.
using Tangents = std::vector<std::vector<model::Tensor>>;

/// The element matrices of -div(k grad u) + m u and of mixed conditions, with the inner unknowns
/// eliminated. Real and imaginary parts are summed. Where a constant has an energy, they end with
/// the two extra functions.
class Stiffness {
 public:
  /// The space must outlive it. Throws SolveError and Cancelled.
  Stiffness(const Space& space, model::Coefficients coefficients, const Crew& crew,
            const Tangents& tangents = {});

  /// Integrates anew some elements that have tangents. Throws SolveError and Cancelled.
  void update(std::span<const int> triangles, const Tangents& tangents);

  [[nodiscard]] const Space& space() const { return *space_; }
  [[nodiscard]] const Crew& crew() const { return crew_; }
  [[nodiscard]] const model::Coefficients& coefficients() const { return coefficients_; }

  /// The inner columns of an element's Cholesky factor, with a row for each of its functions.
  [[nodiscard]] linalg::MatrixView factor(int t) const;
  /// Its Schur complement, on the vertices and sides.
  [[nodiscard]] linalg::MatrixView complement(int t) const;

  /// Asks the memory for a triangle's factor, if there is such a triangle.
  void prefetch(int t, bool with_complement) const;

  /// The skeleton's matrix times x. A constant with no energy gives exactly zero.
  [[nodiscard]] Vector apply(const Vector& x) const;

  /// The same on all unknowns, and for the imaginary part alone.
  [[nodiscard]] Vector multiply(const Vector& x) const;
  [[nodiscard]] Vector mass_times(const Vector& x) const;

  /// Adds one element's share of `multiply`, times `factor`, to y. Returns that share times x.
  double add_product(int t, double factor, const Vector& x, Vector& y) const;

  /// The blocks that an element's complement couples.
  struct Clique {
    std::array<int, 7> all{};
    std::size_t size = 0;

    [[nodiscard]] std::span<const int> blocks() const { return {all.data(), size}; }
  };
  [[nodiscard]] Clique clique(int t) const;

  /// Moves the inner loads onto the skeleton, and leaves in their place what `expand` needs.
  void condense(Vector& load) const;
  /// Completes a solution on the skeleton with its inner coefficients.
  [[nodiscard]] Vector expand(const Vector& skeleton, const Vector& condensed_load) const;

 private:
  [[nodiscard]] int inner_size(int t) const {
    return space_->inner_start(t + 1) - space_->inner_start(t);
  }
  [[nodiscard]] const model::Region& region(int t) const {
    return space_->device().regions[space_->mesh()[t].region];
  }
  [[nodiscard]] bool has_extras(int t) const { return any_extras_ && space_->has_extras(t); }
  /// The unknown of its solid conductor, or -1.
  [[nodiscard]] int drive(int t) const { return any_extras_ ? region(t).solid : -1; }
  [[nodiscard]] int outer_size(int t) const { return outer_sizes_[t]; }
  /// Returns the triangles that have numbers of their own.
  std::vector<int> lay_out(const Tangents& tangents);
  /// Calls `visit(t)` for each triangle, from several threads.
  template <class Visit>
  void sweep(const Visit& visit) const;
  /// Calls `visit(place, unknown)` for each of an element's unknowns on the skeleton.
  template <class Visit>
  void for_outer(int t, const Visit& visit) const;
  /// Without the first vertex's value.
  void gather(int t, const Vector& x, Local& outer) const;
  /// Adds the products of an element's outer rows to the skeleton's.
  void deposit(int t, std::span<double> outer, Vector& y) const;
  void assemble(int t, std::span<const model::Tensor> tangents, linalg::Matrix& matrix);
  void store(int t, linalg::Matrix& matrix);

  const Space* space_;
  Crew crew_;
  model::Coefficients coefficients_;
  /// Without them, products need not read the mesh.
  bool any_extras_;
  /// Where each triangle's numbers start. Those that have the same matrix share them.
  std::vector<std::size_t> offsets_;
  std::vector<std::uint8_t> outer_sizes_;
  linalg::Buffer<double> numbers_;
  /// For each triangle: the imaginary part of its matrix, if that has one.
  std::vector<linalg::Matrix> masses_;
};

/// Sets the lower triangle of `matrix` from tables, for a straight element of a planar device.
void tabulate_stiffness(const Element& element, const model::Tensor& k, double depth,
                        linalg::Matrix& matrix);

}  // namespace denkai::fem
