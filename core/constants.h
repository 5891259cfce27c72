#pragma once

#include <numbers>

namespace denkai {

inline constexpr double pi = std::numbers::pi;
inline constexpr double eps0 = 8.8541878128e-12;  // F/m
inline constexpr double mu0 = 4e-7 * pi;          // H/m

}  // namespace denkai
