#pragma once

#include <cstddef>
#include <vector>

#include "client/read/dxf/arcs.h"
#include "client/read/dxf/spline.h"

namespace denkai::client::dxf {

/// As measured. The message v1::Misfit says what each is.
struct Misfit {
  double distance = 0;
  double angle = 0;
  double bias = 0;
  double longest = 0;

  /// Takes the greater of each.
  void include(const Misfit& other);
};

struct ArcFit {
  std::vector<Curve> curves;
  /// How far they may be from the spline. 0 where it consists of lines and elliptic arcs.
  double deviation = 0;
  Misfit misfit;
};

/// Few arcs that stay within `accuracy` times the spline's size of it, and have a corner only where
/// it has one. A spline and its reverse get the same. Gives up once there are more than `most`.
[[nodiscard]] ArcFit fit_arcs(Spline spline, double accuracy, std::size_t most);

}  // namespace denkai::client::dxf
