#pragma once

// Bulky numbers as the page's script reads them: little-endian arrays in base64. Positions are
// measured from `origin`, so that single precision serves far from the model's own origin too.

#include <map>
#include <span>
#include <string>
#include <vector>

#include "client/draw/drawing.h"

namespace denkai::v1 {
class Field;
}

namespace denkai::client {

using PackedArrays = std::map<std::string, std::string>;

[[nodiscard]] std::string pack_floats(const std::vector<float>& numbers);

/// Each as its difference from the one `stride` places before, in as few bytes as it needs: seven
/// bits to a byte, the lowest first, with the sign in the lowest of all.
[[nodiscard]] std::string pack_indices(std::span<const unsigned> indices, std::size_t stride = 1);

/// "lengths", and "points" for all the paths in turn, thinned to no more than about `most_points`.
/// `tolerance` is the least thinning.
[[nodiscard]] PackedArrays pack_paths(std::vector<Path> paths, Vec2 origin, double tolerance,
                                      std::size_t most_points);

/// "vertices", "triangles", "degrees" and "regions" as in the Field. For each triangle, "curved"
/// and its potential's "levels". For each node in "values", the potential above that level, and E
/// or else B and the current density; of a phasor, their imaginary parts follow. For each node of a
/// curved triangle, its offset from a straight one's in "bulges". For each end of a panel, its
/// position and unit normal in "ticks".
[[nodiscard]] PackedArrays pack_field(const v1::Field& field, Vec2 origin);

/// The most characters that `pack_field` can give, if no triangle had more than `most_degree`.
[[nodiscard]] std::size_t packed_size(const v1::Field& field, unsigned most_degree = ~0U);

}  // namespace denkai::client
