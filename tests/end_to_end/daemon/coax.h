#pragma once

#include <google/protobuf/text_format.h>

#include <cmath>
#include <stdexcept>

#include "core/constants.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::test {

inline const double coax_capacitance = 2 * pi * eps0 / std::log(2.0);

/// A metre of coaxial line with radii of 0.5 and 1 m, and `settings` in protobuf's text format.
inline v1::Problem coax(const std::string& settings = "") {
  const std::string text = R"(
      title: "coax"
      physics: PHYSICS_ELECTROSTATIC
      geometry { name: "shield" circle { center {} radius: 1 } }
      geometry { name: "wire" material: "none" circle { center {} radius: 0.5 } }
      conditions { name: "shield" potential { constant: 0 } }
      conditions { name: "wire" potential { constant: 1 } }
      outputs { name: "C" capacitance { names: "wire" } }
      solve {)" + settings +
                           "}";
  v1::Problem problem;
  if (!google::protobuf::TextFormat::ParseFromString(text, &problem)) {
    throw std::invalid_argument("bad settings: " + settings);
  }
  return problem;
}

/// Three steps.
inline v1::Problem stepped_coax() {
  return coax("order: 2 size: 0.2 refinement: REFINEMENT_UNIFORM steps: 2");
}

/// Would take minutes and gigabytes.
inline v1::Problem endless_coax() {
  return coax("order: 6 refinement: REFINEMENT_UNIFORM steps: 8");
}

}  // namespace denkai::test
