#pragma once

#include <functional>

#include "denkai/v1/problem.pb.h"

namespace denkai::client::dxf {

/// Reads a problem again until the misfit of its splines' arcs leaves room in the tolerance, or
/// they are too many. `read` takes how many times closer than usual they must be.
void refit(v1::Problem& problem, double tolerance, const std::function<v1::Problem(double)>& read);

}  // namespace denkai::client::dxf
