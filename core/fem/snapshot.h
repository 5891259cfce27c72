#pragma once

#include <memory>

#include "core/fem/element.h"

namespace denkai::v1 {
class Field;
class Table;
}  // namespace denkai::v1

namespace denkai::fem {

/// One step's potential, with all that it takes to look at it.
struct Snapshot {
  std::shared_ptr<const model::Model> model;
  Space space;
  Vector potential;
};

[[nodiscard]] v1::Field make_field(const Snapshot& snapshot);

[[nodiscard]] v1::Table make_profile(const Snapshot& snapshot, const model::Profile& profile);

}  // namespace denkai::fem
