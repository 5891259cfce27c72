#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace denkai::client {

struct Colour {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;
  std::uint8_t alpha = 255;

  static constexpr Colour hex(std::uint32_t rgb, double opacity = 1) {
    return {static_cast<std::uint8_t>(rgb >> 16U), static_cast<std::uint8_t>(rgb >> 8U),
            static_cast<std::uint8_t>(rgb), static_cast<std::uint8_t>(255 * opacity)};
  }

  /// "#rrggbb", without the opacity.
  [[nodiscard]] std::string css() const;
};

inline constexpr Colour paper = Colour::hex(0xffffff);
inline constexpr Colour ink = Colour::hex(0x1b2230);
inline constexpr Colour faint_ink = Colour::hex(0x5b6575);
/// Of what is not part of the domain, such as metal.
inline constexpr Colour solid = Colour::hex(0xc9ced6);
inline constexpr Colour insulator_colour = Colour::hex(0xe9a8f2);
inline constexpr Colour arrow_colour = Colour::hex(0xff8a4c);
inline constexpr Colour probe_colour = Colour::hex(0xf0483e);

/// The 256 colours of a perceptually uniform map, from dark to light.
[[nodiscard]] const std::vector<Colour>& colour_map();

// These repeat after a while.
[[nodiscard]] Colour material_colour(int index);
[[nodiscard]] Colour coil_colour(int index);
[[nodiscard]] Colour condition_colour(int index);

}  // namespace denkai::client
