#include "cli/write/plot.hpp"

#include <bit>
#include <cmath>
#include <iomanip>

#include "cli/failure.hpp"

namespace bsda::cli {
namespace {

constexpr int width = 800, height = 480;
constexpr int left = 88, right = width - 28, top = 86, bottom = height - 60;

// The length of the character that starts the text, or 0 if it is not UTF-8 or XML forbids it.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= ' ' && lead != 0x7f ? 1 : 0;
  const std::size_t length = std::countl_one(lead);
  if (length < 2 || length > 4 || length > text.size()) return 0;
  char32_t code = lead & (0x7f >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xc0) != 0x80) return 0;
    code = code << 6 | (byte & 0x3f);
  }
  const char32_t least = length == 2 ? 0xa0 : length == 3 ? 0x800 : 0x10000;
  const bool is_forbidden =
      (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff || code > 0x10ffff;
  return code < least || is_forbidden ? 0 : length;
}

struct Axis {
  double low, high;
  double start, end;  // in pixels

  double pixel(double value) const { return start + (end - start) * ((value - low) / (high - low)); }

  // 1, 2 or 5 times a power of ten, for about six ticks.
  double step() const {
    const double rough = (high - low) / 6;
    const double power = std::pow(10, std::floor(std::log10(rough)));
    const double ratio = rough / power;
    return power * (ratio < 1.5 ? 1 : ratio < 3.5 ? 2 : ratio < 7.5 ? 5 : 10);
  }

  std::vector<double> ticks() const {
    std::vector<double> values;
    constexpr double rounding = 1e-9;  // of a step: keeps a tick that lies on an end of the axis
    const double first = std::ceil(low / step() - rounding);
    for (int k = 0; k < 12 && first + k <= high / step() + rounding; ++k)
      values.push_back((first + k) * step() + 0.0);
    return values;
  }

  std::string label(double value) const {
    const double digits = std::log10(std::max(-low, high) / step()) + 2;
    return join(std::setprecision(static_cast<int>(std::clamp(digits, 5.0, 17.0))), value);
  }
};

Axis value_axis(const Plot& plot) {
  Axis axis{0, 0, bottom, top};
  for (const auto& curve : plot.curves) {
    const auto [least, most] = std::minmax_element(curve.y.begin(), curve.y.end());
    axis.low = std::min(axis.low, *least);
    axis.high = std::max(axis.high, *most);
  }
  constexpr double least_span = 1e-300;  // the steps of a shorter axis would come near underflow
  if (axis.high - axis.low < least_span) axis.high = 1;
  const double margin = 0.05 * (axis.high - axis.low);
  axis.low = axis.low < -0.01 * margin ? axis.low - margin : 0;
  axis.high += margin;
  return axis;
}

class Canvas {
 public:
  Canvas() { out_ << std::fixed << std::setprecision(1); }

  template <class... Parts>
  void add(const Parts&... parts) {
    (out_ << ... << parts);
  }
  void line(double x1, double y1, double x2, double y2, std::string_view style) {
    add("<path d='M", x1, ' ', y1, 'L', x2, ' ', y2, "' ", style, "/>\n");
  }
  void text(double x, double y, std::string_view anchor, std::string_view words,
            std::string_view style = "") {
    add("<text x='", x, "' y='", y, "' text-anchor='", anchor, "' ", style, '>', xml_text(words),
        "</text>\n");
  }
  std::string str() const { return out_.str(); }

 private:
  std::ostringstream out_;
};

std::string_view stroke(std::size_t curve) {
  return curve == 0 ? "stroke='#1f5fa8' stroke-width='2'"
                    : "stroke='#d1600f' stroke-width='1.6' stroke-dasharray='6 3'";
}

void draw_axes(Canvas& canvas, const Plot& plot, const Axis& x, const Axis& y) {
  for (const double tick : x.ticks()) {
    canvas.line(x.pixel(tick), bottom, x.pixel(tick), bottom + 5, "stroke='#444'");
    canvas.text(x.pixel(tick), bottom + 21, "middle", x.label(tick));
  }
  for (const double tick : y.ticks()) {
    canvas.line(left, y.pixel(tick), right, y.pixel(tick), tick == 0 ? "stroke='#999'" : "stroke='#e4e4e4'");
    canvas.text(left - 8, y.pixel(tick) + 5, "end", y.label(tick));
  }
  canvas.add("<path d='M", left, ' ', top, 'V', bottom, 'H', right, "' fill='none' stroke='#444'/>\n");
  canvas.text((left + right) / 2.0, height - 14, "middle", plot.x_label, "font-size='15'");
  canvas.text(-(top + bottom) / 2.0, 22, "middle", plot.y_label, "font-size='15' transform='rotate(-90)'");
}

void draw_curve(Canvas& canvas, const Plot& plot, std::size_t curve, const Axis& x, const Axis& y) {
  Canvas points;
  for (std::size_t i = 0; i < plot.x.size(); ++i)
    points.add(x.pixel(plot.x[i]), ',', y.pixel(plot.curves[curve].y[i]), ' ');
  if (curve == 0) {
    canvas.add("<polygon fill='#1f5fa8' fill-opacity='0.1' points='", left, ',', y.pixel(0), ' ',
               points.str(), right, ',', y.pixel(0), "'/>\n");
  }
  canvas.add("<polyline fill='none' stroke-linejoin='round' ", stroke(curve), " points='", points.str(),
             "'/>\n");
}

constexpr std::string_view stick_stroke = "stroke='#222' stroke-width='1'";

void draw_sticks(Canvas& canvas, const Plot& plot, const Axis& x, const Axis& y) {
  canvas.add("<g class='sticks'>\n");
  for (const Stick& stick : plot.sticks) {
    const double end = y.pixel(std::clamp(stick.y, y.low, y.high));
    constexpr double shortest_stick = 0.3;  // in pixels: a shorter one would not show
    if (std::abs(end - y.pixel(0)) >= shortest_stick)
      canvas.line(x.pixel(stick.x), y.pixel(0), x.pixel(stick.x), end, stick_stroke);
  }
  canvas.add("</g>\n");
}

// All words stand above the frame, where they can hide no peak.
void draw_legend(Canvas& canvas, const Plot& plot) {
  constexpr double baseline = top - 12;
  if (!plot.warning.empty()) canvas.text(left, 52, "start", plot.warning, "fill='#b3261e'");
  canvas.text(right, baseline, "end", plot.note, "fill='#555' font-size='13'");
  double start = left;
  for (std::size_t curve = 0; curve < plot.curves.size(); ++curve) {
    const std::string label = plot.curves.size() == 1 ? "Spectrum" : plot.curves[curve].label;
    canvas.line(start, baseline - 5, start + 24, baseline - 5, stroke(curve));
    canvas.text(start + 30, baseline, "start", label, "font-size='13'");
    start += 48 + 7.0 * double(label.size());
  }
  if (plot.sticks.empty()) return;
  canvas.line(start, baseline + 1, start, baseline - 12, stick_stroke);
  canvas.text(start + 8, baseline, "start", "Lines", "font-size='13'");
}

}  // namespace

std::string xml_text(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    if (std::string_view("&<>\"'").find(text[0]) != std::string_view::npos) {
      escaped += join("&#", static_cast<int>(text[0]), ';');
    } else {
      escaped += length == 0 ? "\ufffd" : text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return escaped;
}

std::string render_svg(const Plot& plot) {
  const Axis x{plot.x.front(), plot.x.back(), left, right};
  const Axis y = value_axis(plot);
  Canvas canvas;
  canvas.add("<?xml version='1.0' encoding='UTF-8'?>\n<svg xmlns='http://www.w3.org/2000/svg' width='", width,
             "' height='", height, "' viewBox='0 0 ", width, ' ', height,
             "' font-family='Helvetica, Arial, sans-serif' font-size='14' fill='#222'>\n<title>",
             xml_text(plot.title), "</title>\n<rect width='100%' height='100%' fill='white'/>\n");
  const double fitting_size = (right - left) / (0.56 * std::max<std::size_t>(plot.title.size(), 1));
  canvas.text(left, 30, "start", plot.title, join("font-size='", std::clamp(fitting_size, 8.0, 18.0), "'"));
  draw_axes(canvas, plot, x, y);
  for (std::size_t curve = 0; curve < plot.curves.size(); ++curve) draw_curve(canvas, plot, curve, x, y);
  draw_sticks(canvas, plot, x, y);
  draw_legend(canvas, plot);
  canvas.add("</svg>\n");
  return canvas.str();
}

}  // namespace bsda::cli
