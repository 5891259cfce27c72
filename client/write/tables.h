#pragma once

// Results and jobs as text for a terminal.

#include <span>
#include <string>
#include <string_view>

#include "denkai/v1/job.pb.h"

namespace denkai::client {

/// The title, each output with its error, and a line on how the solve ended.
[[nodiscard]] std::string result_table(std::string_view title, const v1::Result& result);

/// One line: the step's size and error, and its first estimate that is a number.
[[nodiscard]] std::string step_line(const v1::Step& step);

[[nodiscard]] std::string status_table(const v1::Job& job);

/// A row for each job, under a heading.
[[nodiscard]] std::string job_table(std::span<const v1::Job> jobs);

}  // namespace denkai::client
