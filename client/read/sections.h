#pragma once

// Readers for the items of a job's sections. They check form and units, throwing Mistake, and leave
// meaning to the solver's validation.

#include "client/read/imports.h"
#include "client/read/numbers.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client {

/// Adds to the problem the shape, or the several that a file or an air gap stands for.
void add_shape(const Node& node, const ShapeContext& context, v1::Problem& problem);
[[nodiscard]] v1::Material read_material(const Node& node, const Numbers& numbers);
[[nodiscard]] v1::Polarization read_polarization(const Node& node, const Numbers& numbers);
[[nodiscard]] v1::Condition read_condition(const Node& node, const Numbers& numbers,
                                           v1::Physics physics);
[[nodiscard]] v1::PointCondition read_point(const Node& node, const Numbers& numbers);
[[nodiscard]] v1::Coil read_coil(const Node& node, const Numbers& numbers);
[[nodiscard]] v1::Output read_output(const Node& node, const Numbers& numbers);
[[nodiscard]] v1::SolveSettings read_solve_settings(const Node& node, const Numbers& numbers);
[[nodiscard]] v1::Plot read_plot(const Node& node, const Numbers& numbers,
                                 const Measure& of_levels);

}  // namespace denkai::client
