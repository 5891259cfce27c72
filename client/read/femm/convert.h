#pragma once

#include "client/read/femm/model.h"

namespace denkai::client::femm {

struct Conversion {
  /// A job file.
  std::string text;
  /// What differs from FEMM's reading of the model. The text has them as comments.
  std::vector<std::string> notes;
};

/// Throws Mistake, for whatever is not supported too.
[[nodiscard]] Conversion convert_femm(const std::shared_ptr<const Source>& source, Kind kind);

}  // namespace denkai::client::femm
