#pragma once

#include "client/read/femm/gaps.h"

namespace denkai::client::femm {

/// Whether a label's current is spread evenly, as in many turns of wire.
[[nodiscard]] bool is_stranded(const Model& model, const Label& label);

/// A label's material as a job file has it, where it is turned so. Throws Mistake.
[[nodiscard]] std::string material_text(const Model& model, const Label& label, const Turn& turn);

}  // namespace denkai::client::femm
