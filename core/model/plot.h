#pragma once

namespace denkai::v1 {
class Plot;
}

namespace denkai::model {

inline constexpr int max_levels = 1000;

/// Throws InputError, with a path that starts at "plot".
void check_plot(const v1::Plot& plot);

}  // namespace denkai::model
