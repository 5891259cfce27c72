#pragma once

#include <complex>

#include "core/model/materials.h"

namespace denkai::v1 {
class Lamination;
}

namespace denkai::model {

// Materials whose fine structure or losses are averaged into a complex coefficient.

/// Throws InputError.
[[nodiscard]] double read_fill(const v1::Lamination& given, const Path& path);

/// Adds the lamination, wire, loss angle and current density of one of the problem's materials to
/// its plain properties. `omega` is the angular frequency, or 0. Throws InputError.
void add_structure(const v1::Problem& problem, int index, double omega, Material& material,
                   Warnings& warnings);

/// Meeker's model of round wires in a hexagonal pack. Gives the material the permeability that
/// stands for the proximity effect, and returns the winding's impedance over its steady resistance.
[[nodiscard]] std::complex<double> wind_wire(double omega, double fill, Material& material);

}  // namespace denkai::model
