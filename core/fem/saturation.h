#pragma once

#include <vector>

#include "core/fem/snapshot.h"
#include "core/fem/stiffness.h"

namespace denkai::fem {

/// From above a curve's knee, tangents lead back only slowly. A chord to where the last lines put
/// the field strength gets there at once, and becomes the tangent as the steps shrink.
enum class Slopes { tangents, chords };

/// The elements with a B-H curve, and the field at which the stiffness is tangent to it.
class Saturation {
 public:
  /// Starts at the field of `guess`, whose triangles are the ancestors of the space's; or at none,
  /// if that is null. The space and the crew must outlive it.
  Saturation(const Space& space, const Snapshot* guess, const Crew& crew);

  [[nodiscard]] bool empty() const { return triangles_.empty(); }
  [[nodiscard]] const Tangents& tangents() const { return tangents_; }
  /// Returns the triangles whose tangents it changed. With chords, it leaves those that hardly
  /// would.
  [[nodiscard]] std::vector<int> move_to(const State& u, Slopes slopes);

  /// Adds the load with which the tangent equation stands for the curves.
  void add_offset(State& load) const;
  /// Subtracts the flux that the curves have more than the stiffness.
  void subtract_excess(const State& u, State& residual) const;
  /// Adds what the derivative has more than the stiffness, which treats a phasor's parts alike.
  void add_coupling(const State& step, State& image) const;

  /// For each element, the change that a finer rule makes to the flux's work on the dual.
  [[nodiscard]] Vector quadrature_errors(const State& u, const State& dual);
  /// Of tables that the solution leaves.
  [[nodiscard]] model::Warnings warnings(const State& u) const;

 private:
  /// What stands for the curve at one point.
  struct Line {
    /// The gradient there, less the remanence. It is scaled as `Point` says.
    Pair base;
    double secant;
    /// What the slope along the base has more than the secant, over the base's square.
    double stiffening;

    [[nodiscard]] Pair change(const Pair& step) const {
      return secant * step + stiffening * dot(base, step) * base;
    }
    [[nodiscard]] model::Tensor tangent() const;
  };

  /// Returns whether the triangle's tangents changed.
  bool set(int t, const Element& element, std::vector<Pair> gradients, Slopes slopes);
  /// Calls `visit(t, element)` for each triangle, from several threads.
  template <class Visit>
  void for_each(const Visit& visit) const;
  /// Adds the work of the fluxes into which `turn(t, element, gradients)` turns the gradients of
  /// `state`, or zeros if there is none.
  template <class Turn>
  void add_work(const State* state, const Turn& turn, State& load) const;

  const Space* space_;
  const Crew* crew_;
  std::vector<int> triangles_;
  /// For each triangle, at each point of its rule.
  std::vector<std::vector<Line>> lines_;
  Tangents tangents_;
  /// For each triangle, a finer rule's load less its own, part by part.
  std::vector<std::array<Vector, 2>> defects_;
};

}  // namespace denkai::fem
