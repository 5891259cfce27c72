#pragma once

#include "client/read/femm/site.h"

namespace denkai::client::femm {

// What FEMM's boundaries, conductors and points mean. All throw Mistake.

/// False for a boundary that FEMM ignores in this model.
[[nodiscard]] bool acts(const Model& model, const Property& boundary);

/// 1 for a periodic boundary, -1 for an antiperiodic one, and else 0.
[[nodiscard]] int tie_sign(const Model& model, const Property& boundary);

/// Of some of a boundary's edges.
struct Whereabouts {
  bool within_domain = false;
  bool on_rotor = false;
};

[[nodiscard]] std::string boundary_text(const Model& model, const Property& boundary,
                                        Whereabouts where, JobText& job);
[[nodiscard]] std::string conductor_text(const Model& model, const Property& conductor,
                                         JobText& job);

void add_points(const Model& model, const Site& site, const std::vector<Gap>& gaps, JobText& job);

}  // namespace denkai::client::femm
