#pragma once

#include "core/model/outputs.h"
#include "core/model/settings.h"

namespace denkai::model {

/// All that the accuracy loop needs to know of a problem, in any space.
struct Goal {
  Settings settings;
  Outputs outputs;
  Warnings warnings;
  /// The relative change that rounding the coordinates may make to the device's finest feature.
  double coordinate_noise = 0;

  virtual ~Goal() = default;
  [[nodiscard]] virtual const Setup& setup() const = 0;

 protected:
  Goal() = default;
  Goal(const Goal&) = default;
  Goal(Goal&&) = default;
  Goal& operator=(const Goal&) = default;
  Goal& operator=(Goal&&) = default;
};

/// The problem's notes. Throws InputError.
[[nodiscard]] Warnings first_warnings(const v1::Problem& problem);

/// Checks the title and the plot too. Throws InputError.
[[nodiscard]] Constants read_parameters(const v1::Problem& problem);

}  // namespace denkai::model
