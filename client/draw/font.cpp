#include "client/draw/font.h"

#include <freetype/freetype.h>
#include <freetype/ftadvanc.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/model/spelling.h"

// Within the program, the font is there on any machine, and costs nothing until it is read.
asm(".pushsection .rodata\n"
    "denkai_font_begin: .incbin \"" DENKAI_FONT_FILE
    "\"\n"
    "denkai_font_end:\n"
    ".popsection");
extern "C" const FT_Byte denkai_font_begin[];
extern "C" const FT_Byte denkai_font_end[];

namespace denkai::client {
namespace {

FT_Face face() {
  static FT_Face loaded = [] {
    FT_Library library = nullptr;
    FT_Face font = nullptr;
    const FT_Long size = &denkai_font_end[0] - &denkai_font_begin[0];
    if (FT_Init_FreeType(&library) != 0 ||
        FT_New_Memory_Face(library, denkai_font_begin, size, 0, &font) != 0) {
      throw std::runtime_error("cannot load the built-in font");
    }
    return font;
  }();
  return loaded;
}

/// Removes the first character from the text, and returns its glyph.
FT_UInt take_glyph(std::string_view& text) {
  const std::size_t length = std::max<std::size_t>(model::utf8_length(text), 1);
  FT_ULong code = static_cast<unsigned char>(text[0]) & (length == 1 ? 0xffU : 0x7fU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    code = code << 6U | (static_cast<unsigned char>(byte) & 0x3fU);
  }
  text.remove_prefix(length);
  return FT_Get_Char_Index(face(), code);
}

double advance(FT_UInt glyph, double size) {
  if (glyph == 0) return size;  // most likely an ideograph, which a viewer of SVG will have
  FT_Fixed units = 0;
  FT_Get_Advance(face(), glyph, FT_LOAD_NO_SCALE, &units);
  return size * units / face()->units_per_EM;
}

}  // namespace

double text_width(std::string_view text, double size) {
  double width = 0;
  while (!text.empty()) width += advance(take_glyph(text), size);
  return width;
}

std::string fitted_text(std::string_view text, double size, double width) {
  std::string line = model::printable(text);
  if (text_width(line, size) <= width) return line;
  std::string_view rest = line;
  std::size_t kept = 0;
  for (double used = text_width("…", size); used <= width && !rest.empty();) {
    kept = line.size() - rest.size();
    used += advance(take_glyph(rest), size);
  }
  return line.substr(0, kept) + "…";
}

void render_text(std::string_view text, double size, const PixelSink& sink) {
  FT_Set_Char_Size(face(), 0, std::lround(64 * size), 72, 72);
  for (double pen = 0; !text.empty();) {
    const FT_UInt glyph = take_glyph(text);
    FT_Vector shift{std::lround(64 * pen), 0};
    pen += advance(glyph, size);
    FT_Set_Transform(face(), nullptr, &shift);
    if (FT_Load_Glyph(face(), glyph, FT_LOAD_RENDER | FT_LOAD_TARGET_LIGHT) != 0) continue;
    const FT_GlyphSlotRec& slot = *face()->glyph;
    for (int y = 0; y < static_cast<int>(slot.bitmap.rows); ++y) {
      for (int x = 0; x < static_cast<int>(slot.bitmap.width); ++x) {
        sink(slot.bitmap_left + x, y - slot.bitmap_top,
             slot.bitmap.buffer[y * slot.bitmap.pitch + x] / 255.0);
      }
    }
  }
}

}  // namespace denkai::client
