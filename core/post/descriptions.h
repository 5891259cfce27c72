#pragma once

// What an overview says of a job's parts, in any space.

#include "core/model/setup.h"
#include "core/post/overview.h"

namespace denkai::post {

inline constexpr int most_labels_of_a_kind = 100;
/// Of one condition, or with one caption.
inline constexpr std::size_t most_labelled_pieces = 4;

/// The kind of job, its conditions and its coils, without their resistances.
[[nodiscard]] Overview describe(const v1::Problem& problem, const model::Setup& setup,
                                const model::Settings& settings);

/// A region's name and material, less what a condition's label says or what goes without saying.
[[nodiscard]] std::string caption_of(const model::Region& region, const v1::Problem& problem);

}  // namespace denkai::post
