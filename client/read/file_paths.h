#pragma once

#include <string>

namespace denkai::client {

/// The file that a job names, by a path from the job's folder. If there is none of just that name,
/// backslashes may stand for slashes, and the name on disk may have its accents composed otherwise
/// or be in a legacy encoding, as archives from macOS and Windows leave it.
[[nodiscard]] std::string path_beside(const std::string& job_path, const std::string& written);

}  // namespace denkai::client
