// A line plot as a self-contained SVG image.
#pragma once

#include <string>
#include <vector>

namespace bsda::cli {

struct Curve {
  std::string label;
  std::vector<double> y;
};

struct Stick {
  double x, y;
};

struct Plot {
  std::string title, x_label, y_label;
  std::vector<double> x;      // ascending, two points at least
  std::vector<Curve> curves;  // the first is solid and filled, and the others are dashed
  std::vector<Stick> sticks;  // under the first curve
  std::string note, warning{};
};

std::string render_svg(const Plot& plot);

// Escapes markup, and replaces what XML forbids: control characters and bytes that are not UTF-8.
std::string xml_text(std::string_view text);

}  // namespace bsda::cli
