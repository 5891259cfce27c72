#pragma once

#include "client/read/femm/site.h"

namespace denkai::client::femm {

/// Writes the regions, with the materials and circuits that they use. Throws Mistake.
void add_regions(const Model& model, const Site& site, const std::vector<Gap>& gaps, JobText& job);

}  // namespace denkai::client::femm
