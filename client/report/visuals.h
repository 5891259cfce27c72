#pragma once

#include <vector>

#include "client/session/session.h"
#include "client/write/result_folder.h"

namespace denkai::client {

/// field.svg, field.png and lastly report.html, which have no content without a field. The outcome
/// must outlive them.
[[nodiscard]] std::vector<OutputFile> field_visuals(const Outcome& outcome);

/// geometry.svg and geometry.png. Throws InputError.
[[nodiscard]] std::vector<OutputFile> geometry_visuals(const v1::Problem& problem);

inline constexpr const char* report_name = "report.html";

}  // namespace denkai::client
