#pragma once

#include "client/read/femm/site.h"

namespace denkai::client::femm {

/// Writes the lines, and the conditions on them. Throws Mistake.
void add_boundaries(const Model& model, const Site& site, const std::vector<Gap>& gaps,
                    JobText& job);

}  // namespace denkai::client::femm
