// Plain text: titles, then lines of numbers.
#include "cli/read/text/line_shape.hpp"
#include "cli/read/text/scanner.hpp"

namespace bsda::cli {
namespace {

// Tells a damaged first row from a title: most of its fields start as decimal fractions do.
bool looks_like_data(std::string_view line) {
  Index fields = 0;
  Index fractions = 0;
  while (!line.empty()) {
    const auto field = line.substr(0, line.find_first_of(" \t,;|"));
    line.remove_prefix(std::min(field.size() + 1, line.size()));
    if (field.empty()) continue;
    const auto point = field.find_first_not_of("(+-0123456789");
    ++fields;
    if (point < field.size() - 1 && field[point] == '.' && is_digit(field[point + 1])) ++fractions;
  }
  return 2 * fractions > fields;
}

class Reader {
 public:
  explicit Reader(Lines& lines) : lines_(lines), scanner_(lines) {}

  Table read() {
    while (const auto piece = lines_.next()) {
      if (before_data() && is_matrix_market_banner(piece->view()))
        return read_matrix_market(lines_, piece->view());
      if (const auto fault = scanner_.scan(*piece)) {
        if (!before_data() || fault->is_bad_value || looks_like_data(piece->view()))
          lines_.fail(fault->message);
        skip_title(*fault);
        continue;
      }
      append(scanner_.values());
      if (piece->ends_line) end_line();
    }
    if (runs_.empty()) lines_.source().fail("the file holds no line of numbers", first_title_);

    table_.is_plain_text = true;
    table_.doubtful_commas = scanner_.commas_are_doubtful();
    shape_by_lines(lines_.source(), std::move(runs_), heading_, table_);
    table_.is_fortran_record = table_.matrix.rows == 1 && scanner_.saw_only_pairs();
    return std::move(table_);
  }

 private:
  bool before_data() const { return table_.matrix.count() == 0; }

  void skip_title(const Fault& fault) {
    if (first_title_.empty()) first_title_ = join(". On line ", lines_.number(), ", ", fault.message);
    table_.last_title_line = lines_.number();
    scanner_.restart();
    scanner_.skip_line();
  }

  void append(const std::vector<Complex>& values) {
    Matrix& matrix = table_.matrix;
    if (before_data() && !scanner_.saw_fraction() && !scanner_.saw_complex()) heading_ = values;
    const Index start = matrix.count();
    const Index scalars = (start + std::ssize(values)) * (scanner_.saw_complex() ? 2 : 1);
    if (const double bytes = double(scalars) * sizeof(double); bytes > lines_.source().budget()) {
      lines_.source().require_memory(bytes, join("the matrix goes on to line ", lines_.number()));
    }
    if (scanner_.saw_complex()) matrix.make_complex();
    matrix.values.resize(scalars);
    for (Index k = 0; k < std::ssize(values); ++k) matrix.set(start + k, values[k]);
    line_length_ += std::ssize(values);
  }

  void end_line() {
    if (line_length_ == 0) return;
    if (runs_.empty() && line_length_ != std::ssize(heading_)) heading_.clear();
    if (runs_.empty() || runs_.back().length != line_length_)
      runs_.push_back({line_length_, 0, lines_.number()});
    ++runs_.back().lines;
    line_length_ = 0;
  }

  Lines& lines_;
  Scanner scanner_;
  Table table_;
  std::vector<LineRun> runs_;
  std::vector<Complex> heading_;
  std::string first_title_;
  Index line_length_ = 0;
};

}  // namespace

Table read_text(Lines& lines) { return Reader(lines).read(); }

}  // namespace bsda::cli
