#include <fmt/core.h>

#include <array>
#include <iterator>
#include <ostream>

#include "client/draw/drawing.h"
#include "client/draw/encoding.h"
#include "client/write/base64.h"

namespace denkai::client {
namespace {

std::string paint(std::string_view attribute, Colour colour) {
  std::string text = fmt::format(R"({}="{}")", attribute, colour.css());
  if (colour.alpha == 255) return text;
  return fmt::format(R"({} {}-opacity="{:.2f}")", text, attribute, colour.alpha / 255.0);
}

std::string place(const Box& box) {
  return fmt::format(R"(x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}")", box.low.x,
                     box.low.y, box.high.x - box.low.x, box.high.y - box.low.y);
}

std::string path_data(const std::vector<Path>& paths) {
  std::string data;
  for (const Path& path : paths) {
    char command = 'M';
    for (const Vec2 p : path) {
      fmt::format_to(std::back_inserter(data), "{}{:.2f} {:.2f}", command, p.x, p.y);
      command = 'L';
    }
  }
  return data;
}

std::string element(const Drawing::Fill& fill) {
  return fmt::format(R"(<path {} d="{}"/>)", paint("fill", fill.colour), path_data(fill.loops));
}

std::string element(const Drawing::Stroke& stroke) {
  return fmt::format(R"(<path fill="none" {} stroke-width="{}" d="{}"/>)",
                     paint("stroke", stroke.colour), stroke.width, path_data(stroke.paths));
}

std::string element(const Drawing::Text& text) {
  constexpr std::array anchors{"start", "middle", "end"};
  const std::string where = text.turned
                                ? R"svg(transform="translate({:.1f} {:.1f}) rotate(-90)")svg"
                                : R"(x="{:.1f}" y="{:.1f}")";
  return fmt::format(R"(<text {} font-size="{}" text-anchor="{}" {}>{}</text>)",
                     fmt::format(fmt::runtime(where), text.at.x, text.at.y), text.size,
                     anchors.at(static_cast<int>(text.anchor)), paint("fill", text.colour),
                     markup_text(text.text));
}

std::string element(const Drawing::Image& image) {
  return fmt::format(
      R"(<image {} preserveAspectRatio="none" xlink:href="data:image/png;base64,{}"/>)",
      place(image.box), base64(png_bytes(image.bitmap)));
}

void write_marks(std::ostream& out, const std::vector<Drawing::Mark>& marks) {
  for (const Drawing::Mark& mark : marks) {
    out << std::visit([](const auto& kind) { return element(kind); }, mark) << '\n';
  }
}

}  // namespace

void write_svg(std::ostream& out, const Drawing& drawing) {
  out << fmt::format(R"svg(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
 width="{0}" height="{1}" viewBox="0 0 {0} {1}" font-family="DejaVu Sans, Verdana, sans-serif"
 fill-rule="evenodd" stroke-linecap="round" stroke-linejoin="round">
<title>{2}</title>
<rect width="{0}" height="{1}" {3}/>
)svg",
                     drawing.size.x, drawing.size.y, markup_text(drawing.title),
                     paint("fill", paper));
  for (int number = 0; const auto& [frame, marks] : drawing.plots) {
    out << fmt::format(R"svg(<clipPath id="frame{0}"><rect {1}/></clipPath>
<g clip-path="url(#frame{0})">
)svg",
                       ++number, place(frame));
    write_marks(out, marks);
    out << "</g>\n";
  }
  write_marks(out, drawing.annotations);
  out << "</svg>\n";
}

}  // namespace denkai::client
