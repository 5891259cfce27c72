#include "core/method/table_use.h"

#include <fmt/core.h>

#include "core/model/spelling.h"

namespace denkai::method {

void TableUse::add(const model::Region& region, double volume, double flux_density,
                   geometry::Vec3 where) {
  Tally& tally = tallies_[region.material_name];
  tally.end = region.curve->measured();
  const double excess = flux_density - tally.end;
  tally.volume += volume;
  if (excess > 0) tally.beyond += volume;
  if (excess * volume <= tally.largest) return;
  tally.largest = excess * volume;
  tally.where = where;
}

model::Warnings TableUse::warnings(const model::Setup& device) const {
  // The field at a sharp corner leaves any table, in a volume too small to matter.
  constexpr double notable = 1e-3;
  model::Warnings warnings;
  for (const auto& [name, tally] : tallies_) {
    if (tally.beyond <= notable * tally.volume) continue;
    warnings.push_back(
        fmt::format("{:.3g} % of {} leaves the range of its B-H table, which ends at {:.4g} T, as "
                    "at {}. The curve goes on with the slope of vacuum",
                    100 * tally.beyond / tally.volume, model::in_quotes(name), tally.end,
                    device.quote(tally.where)));
  }
  return warnings;
}

}  // namespace denkai::method
