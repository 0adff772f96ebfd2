#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace barkprint::inline pictures {

// A color on white, and the class by which a page may give it another.
struct Paint {
  std::string_view name;
  std::string_view color;
};

inline constexpr Paint kPaper{"paper", "#ffffff"};
inline constexpr Paint kInk{"ink", "#1b2129"};

struct Box {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;

  double right() const { return x + width; }
  double bottom() const { return y + height; }
};

struct TextStyle {
  Paint paint;
  double size = 12;
  bool bold = false;
  std::string_view anchor = "start";  // Or "middle" or "end".
  bool upward = false;
};

// Draws an SVG picture with attributes only, which any content security policy allows. Text stays
// text, whatever it holds.
class SvgCanvas {
 public:
  void Rect(const Box& box, const Paint& paint);
  void Polygon(const std::vector<std::pair<double, double>>& points, const Paint& paint);

  // `y` is the baseline.
  void Text(double x, double y, std::string_view text, const TextStyle& style);

  // Breaks `text` into lines, and cuts it off after `most_lines`. Returns the last line's bottom.
  double Paragraph(double x, double top, double width, std::string_view text,
                   const TextStyle& style, size_t most_lines = 20);

  // `label` is read out in place of the picture.
  std::string Finish(double width, double height, const Paint& paper, std::string_view label) const;

 private:
  std::string shapes_;
};

}  // namespace barkprint::inline pictures
