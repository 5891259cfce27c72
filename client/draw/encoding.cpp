#include "client/draw/encoding.h"

#include <png.h>

#include <stdexcept>

#include "core/model/spelling.h"

namespace denkai::client {

std::string png_bytes(const Bitmap& bitmap) {
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = static_cast<png_uint_32>(bitmap.width),
                  .height = static_cast<png_uint_32>(bitmap.height),
                  .format = PNG_FORMAT_RGBA,
                  .flags = PNG_IMAGE_FLAG_FAST};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  static_assert(sizeof(Colour) == 4);
  const void* pixels = bitmap.pixels.data();
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels, 0, nullptr) == 0) {
    throw std::runtime_error(std::string("cannot encode a picture: ") + image.message);
  }
  bytes.resize(size);
  return bytes;
}

std::string markup_text(std::string_view text) {
  std::string escaped;
  for (const char c : model::printable(text)) {
    switch (c) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      default: escaped += c;
    }
    // Valid UTF-8, but not XML.
    if (escaped.ends_with("\uFFFE") || escaped.ends_with("\uFFFF")) {
      escaped.replace(escaped.size() - 3, 3, "\uFFFD");
    }
  }
  return escaped;
}

}  // namespace denkai::client
