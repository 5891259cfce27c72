#pragma once

// The one typeface of the pictures, which is compiled in. Not thread-safe.

#include <functional>
#include <string>
#include <string_view>

namespace denkai::client {

[[nodiscard]] double text_width(std::string_view text, double size);

/// Any bytes as a line of printable text, ending in an ellipsis where it would be too wide.
[[nodiscard]] std::string fitted_text(std::string_view text, double size, double width);

/// Hears of each pixel that the text touches, counted right and down from the start of its
/// baseline, and of the fraction that it covers.
using PixelSink = std::function<void(int x, int y, double coverage)>;
void render_text(std::string_view text, double size, const PixelSink& sink);

}  // namespace denkai::client
