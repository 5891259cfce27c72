#pragma once

#include "client/read/node.h"
#include "client/read/numbers.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client {

/// The band between a sector of a rotor and one of a stator, which may be turned against each
/// other.
struct AirGap {
  /// The band's two halves, and the lines on which they are tied.
  std::vector<v1::Shape> shapes;
  std::vector<v1::Condition> ties;
};

/// `whole` has the name and the material. Throws Mistake.
[[nodiscard]] AirGap read_air_gap(const Node& node, const v1::Shape& whole, const Numbers& numbers);

}  // namespace denkai::client
