#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "denkai/v1/job.pb.h"

namespace denkai::client {

/// Why files could not be written to the folder, if they couldn't. Creates nothing.
[[nodiscard]] std::optional<std::string> folder_obstacle(const std::filesystem::path& folder);

/// Creates the folder, writes the files that the job has content for, and returns their names.
/// Each file is replaced whole, and result.json last. Without a field or contours, an earlier
/// job's are removed. Throws std::system_error.
std::vector<std::string> write_result_folder(const std::filesystem::path& folder,
                                             const v1::Job& job,
                                             const std::optional<v1::Result>& result,
                                             const std::optional<v1::Field>& field,
                                             const std::optional<v1::Contours>& contours);

}  // namespace denkai::client
