#include "client/pictures/svg_canvas.h"

#include <fmt/core.h>

#include <algorithm>

#include "client/pictures/markup.h"
#include "core/base/text.h"

namespace barkprint::inline pictures {
namespace {

constexpr double kLineHeight = 1.45;

std::string Fill(const Paint& paint) {
  return (paint.name.empty() ? "" : fmt::format(R"(class="{}" )", paint.name)) +
         fmt::format(R"(fill="{}")", paint.color);
}

// The font is the viewer's, so this is an estimate on the wide side, in units of the font's size.
double WidthOf(std::string_view letter) {
  if (letter.size() > 1) return std::min(1.0, 0.66 * DisplayWidth(letter));
  const auto among = [&](std::string_view set) { return set.find(letter[0]) != set.npos; };
  if (among(" .,:;'!|()fijlrtI")) return 0.33;
  if (among("mwMW%@")) return 0.93;
  return letter[0] >= 'A' && letter[0] <= 'Z' ? 0.72 : 0.6;
}

std::vector<std::string> Wrapped(std::string_view text, double room) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    size_t end = 0;
    for (double used = 0; end < text.size();) {
      size_t size = 1;
      while (end + size < text.size() && (text[end + size] & 0xC0) == 0x80) ++size;
      used += WidthOf(text.substr(end, size));
      if (used > room && end > 0) break;
      end += size;
    }
    const size_t space = text.rfind(' ', end);
    if (end < text.size() && space != text.npos && space > 0) end = space;
    lines.emplace_back(text.substr(0, end));
    text = Trim(text.substr(end));
  }
  return lines;
}

}  // namespace

void SvgCanvas::Rect(const Box& box, const Paint& paint) {
  shapes_ += fmt::format(
      R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" {} shape-rendering="crispEdges"/>)"
      "\n",
      box.x, box.y, box.width, box.height, Fill(paint));
}

void SvgCanvas::Polygon(const std::vector<std::pair<double, double>>& points, const Paint& paint) {
  shapes_ += R"(<polygon points=")";
  for (const auto& [x, y] : points) shapes_ += fmt::format("{:.1f},{:.1f} ", x, y);
  shapes_ += "\" " + Fill(paint) + "/>\n";
}

void SvgCanvas::Text(double x, double y, std::string_view text, const TextStyle& style) {
  shapes_ += fmt::format(
      R"(<text x="{:.1f}" y="{:.1f}" font-size="{}" text-anchor="{}" {}{}{}>{}</text>)"
      "\n",
      x, y, style.size, style.anchor, Fill(style.paint), style.bold ? R"( font-weight="600")" : "",
      style.upward ? fmt::format(" transform=\"rotate(-90 {:.1f} {:.1f})\"", x, y) : "",
      MarkupText(text));
}

double SvgCanvas::Paragraph(double x, double top, double width, std::string_view text,
                            const TextStyle& style, size_t most_lines) {
  std::vector<std::string> lines =
      Wrapped(Printable(text), width / style.size / (style.bold ? 1.08 : 1));
  if (lines.size() > most_lines) {
    lines.resize(most_lines);
    lines.back() += "…";
  }
  for (const std::string& line : lines) {
    Text(x, top + style.size * 1.05, line, style);
    top += style.size * kLineHeight;
  }
  return top;
}

std::string SvgCanvas::Finish(double width, double height, const Paint& paper,
                              std::string_view label) const {
  return fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" )"
                     R"(viewBox="0 0 {0:.0f} {1:.0f}" role="img" aria-label="{2}" )"
                     R"(font-family="Inter, system-ui, Helvetica, Arial, sans-serif">)"
                     "\n"
                     R"(<rect width="100%" height="100%" {3}/>)"
                     "\n{4}</svg>\n",
                     width, height, MarkupText(label), Fill(paper), shapes_);
}

}  // namespace barkprint::inline pictures
