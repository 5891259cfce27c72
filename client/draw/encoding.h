#pragma once

#include <string>
#include <string_view>

#include "client/draw/drawing.h"

namespace denkai::client {

/// The bytes of a PNG file. Throws std::runtime_error.
[[nodiscard]] std::string png_bytes(const Bitmap& bitmap);

/// Any bytes as the text of an XML or HTML element, with what is not printable spelt out.
[[nodiscard]] std::string markup_text(std::string_view text);

}  // namespace denkai::client
