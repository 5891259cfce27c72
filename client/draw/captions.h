#pragma once

// The words that the pictures and the report share.

#include <span>
#include <string>

#include "core/post/overview.h"

namespace denkai::client {

inline constexpr const char* no_slices_text =
    "There are no slices: boundary elements solve on surfaces, and the volume was not meshed";

inline constexpr const char* coarse_slices_text =
    "Sampled on a coarse mesh, and so rough near edges";

/// "1.5 mm": up to six digits, with a prefix.
[[nodiscard]] std::string quantity_text(double value, const std::string& unit);

/// "Electrostatic, axisymmetric, in open space".
[[nodiscard]] std::string kind_of_job(const post::Overview& overview);

/// "Equipotentials every 50 V", "Flux lines every 2 µWb of rA", or the like. Empty where there are
/// no levels.
[[nodiscard]] std::string levels_text(std::span<const double> levels,
                                      const post::Overview& overview);

/// "[0, 10] mT", with as many components as the job has coordinates.
[[nodiscard]] std::string vector_text(geometry::Vec3 vector, const std::string& unit,
                                      const post::Overview& overview);

/// "[0, 10] mT peak", or "none". Space must be open.
[[nodiscard]] std::string applied_field_text(const post::Overview& overview);

/// "2 A", or "2 A peak ∠ 120°".
[[nodiscard]] std::string drive_text(const post::Overview::Coil& coil,
                                     const post::Overview& overview);

/// "1 kV", "floating, 0 C", "insulating", "normal flux".
[[nodiscard]] std::string condition_text(const post::Overview::Condition& condition);

/// Its text, and for a condition its value.
[[nodiscard]] std::string label_text(const post::Overview::Label& label,
                                     const post::Overview& overview);

}  // namespace denkai::client
