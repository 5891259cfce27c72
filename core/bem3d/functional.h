#pragma once

#include <optional>

#include "core/bem3d/space.h"

namespace denkai::bem3d {

/// One number that a state gives, and how it changes with the state.
struct Functional {
  double value = 0;
  Vector derivative;
  /// It reads the solution at one place.
  bool pointwise = false;

  explicit Functional(const Space& space) : derivative(space.state_size()) {}

  /// A term that is linear in one entry.
  void add(const Vector& state, int index, double weight) {
    value += weight * state[index];
    derivative[index] += weight;
  }
};

}  // namespace denkai::bem3d
