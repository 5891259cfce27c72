#pragma once

#include <map>
#include <string>

#include "core/model/setup.h"

namespace denkai::method {

/// How much of each material a solution takes beyond its B-H table.
class TableUse {
 public:
  /// For a small volume of a region that has a curve.
  void add(const model::Region& region, double volume, double flux_density, geometry::Vec3 where);
  void add(const model::Region& region, double volume, double flux_density, geometry::Vec2 where) {
    add(region, volume, flux_density, lifted(where));
  }

  [[nodiscard]] model::Warnings warnings(const model::Setup& device) const;

 private:
  struct Tally {
    double volume = 0;
    double beyond = 0;
    double end = 0;
    double largest = 0;
    geometry::Vec3 where;
  };

  std::map<std::string, Tally> tallies_;
};

}  // namespace denkai::method
