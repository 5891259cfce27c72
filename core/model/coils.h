#pragma once

#include <functional>

#include "core/model/device.h"
#include "core/model/names.h"

namespace denkai::model {

/// What a coil's current flows through in one figure.
struct Section {
  /// Across the current. Of a solid turn round the axis, the integral of 1 / r over that.
  double area = 0;
  /// Along all its way; likewise.
  double volume = 0;
  bool reaches_axis = false;
};

/// The answer is empty for a figure that is hidden. Throws InputError for one that cannot carry a
/// coil's current.
using SectionOf = std::function<std::optional<Section>(int figure, bool ring, const Path& path)>;

/// Puts the problem's coils into the device, and their windings into its regions. `driven` says
/// that a magnet or an applied field acts. Throws InputError.
void add_coils(const v1::Problem& problem, Setup& device, const SectionOf& section_of, bool driven,
               Names& names, Warnings& warnings);

/// The same in 2D.
void add_coils(const v1::Problem& problem, Device& device, Names& names, Warnings& warnings);

}  // namespace denkai::model
