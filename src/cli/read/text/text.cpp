// Plain text: titles, then lines of numbers, for one matrix after another.
#include "cli/read/text/text.hpp"

#include <utility>

#include "cli/read/text/octave.hpp"
#include "cli/read/text/scanner.hpp"
#include "cli/read/text/title.hpp"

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

bool starts_as_number(std::string_view line) {
  const auto start = line.find_first_not_of(" \t\",;|");
  return start != std::string_view::npos &&
         std::string_view("0123456789+-.(*").find(line[start]) != std::string_view::npos;
}

// One matrix, with what the lines above it have said.
struct Section {
  Table table{{}, {}, Origin::text};
  std::vector<LineRun> runs;
  Opening opening;
  std::string name;
  std::optional<double> factor;
  bool is_diagonal = false, has_only_pairs = false;
  OctaveHeader octave;
  bool is_in_parts = false;   // under titles such as "Columns 6 through 10"
  std::vector<Matrix> parts;  // before the present one
  Index columns_in_parts = 0;
};

class Reader {
 public:
  Reader(Lines& lines, const LayoutHints& hints) : lines_(lines), hints_(hints), scanner_(lines) {}

  Entries read() {
    while (const auto piece = lines_.next()) {
      const std::string_view line = piece->view();
      if (entries_.empty() && !has_data() && is_matrix_market_banner(line))
        return {entry_for("", read_matrix_market(lines_, line, hints_))};
      if (section_.octave.is_foreign() && !section_.name.empty() && parse_title(line).key != "name") continue;
      if (const auto fault = scanner_.scan(*piece)) {
        take_title(*piece, *fault);
      } else if (scanner_.values().empty() && piece->starts_line) {
        if (line.find_first_not_of(" \t") != std::string_view::npos) take_comment(line);
      } else {
        append(scanner_.values());
        if (piece->ends_line) end_line();
      }
    }
    if (!has_data() && !dangling_.empty()) lines_.source().fail(dangling_);
    end_section();
    if (entries_.empty()) lines_.source().fail("the file holds no line of numbers", first_title_);
    return std::move(entries_);
  }

 private:
  bool has_data() const { return section_.table.matrix.count() > 0; }
  bool is_plain() const { return !section_.octave.is_stated() && !section_.is_in_parts && !section_.factor; }

  void take_title(const Piece& piece, const Fault& fault) {
    const std::string_view line = piece.view();
    scanner_.skip_line();
    if (is_rule(line)) return;
    const Title title = parse_title(line);
    const bool is_data = fault.is_bad_value || looks_like_data(line) ||
                         (has_data() && (!piece.starts_line || (starts_as_number(line) && title.rows == 0)));
    if (is_data && (!title.factor || has_data())) lines_.fail(fault.message);
    if (first_title_.empty()) first_title_ = join(". On line ", lines_.number(), ", ", fault.message);
    if (has_data()) {
      dangling_ = join("line ", lines_.number(), ": ", fault.message);
      title.first_column > 1 ? end_part() : end_section();
    }
    if (title.first_column > 0 && title.first_column != section_.columns_in_parts + 1)
      lines_.fail("column ", title.first_column, " follows, but ", section_.columns_in_parts, " came before");
    section_.is_in_parts |= title.first_column > 0;
    section_.table.last_title_line = lines_.number();
    if (title.factor && (section_.factor || !section_.parts.empty())) refuse_factor(lines_, line);
    if (title.factor) section_.factor = title.factor;
    note(title, line);
    scanner_.restart();
    scanner_.skip_line();
  }

  void take_comment(std::string_view line) {
    const Title title = parse_title(line);
    if (title.key == "name") {
      end_section();
      scanner_.restart();
      section_.name = title.value;
    } else if (!title.key.empty() && !has_data()) {
      section_.octave.note(title.key, title.value);
    }
    if (title.factor && !hints_.ignores_titles) refuse_factor(lines_, line);
    note(title, line);
  }

  void note(const Title& title, std::string_view line) {
    if (section_.name.empty() && !has_data()) section_.name = title.name;
    if (hints_.ignores_titles) return;
    if (title.speaks_of_factor) refuse_factor(lines_, line);
    Table& table = section_.table;
    if (title.rows > 0) table.stated = {title.rows, title.cols, lines_.number()};
    if (title.speaks_of_order) table.order_line = lines_.number();
    if (!title.unit.empty()) table.unit = title.unit;
    section_.is_diagonal |= title.says_diagonal;
  }

  void append(const std::vector<Complex>& values) {
    Matrix& matrix = section_.table.matrix;
    if (!has_data() && !scanner_.saw_fraction() && !scanner_.saw_complex()) section_.opening.heading = values;
    const Index start = matrix.count();
    const Index scalars = (start + std::ssize(values)) * (scanner_.saw_complex() ? 2 : 1);
    if (const double bytes = double(scalars) * sizeof(double) + held_ / 4; bytes > lines_.source().budget()) {
      lines_.source().require_memory(bytes, join("the matrix goes on to line ", lines_.number()));
    }
    if (scanner_.saw_complex()) matrix.make_complex();
    matrix.values.resize(scalars);
    for (Index k = 0; k < std::ssize(values); ++k) matrix.set(start + k, values[k]);
    line_length_ += std::ssize(values);
  }

  void end_line() {
    if (line_length_ == 0) return;
    auto& runs = section_.runs;
    if (runs.empty() && line_length_ != std::ssize(section_.opening.heading))
      section_.opening.heading.clear();
    if (runs.empty() || runs.back().length != line_length_)
      runs.push_back({line_length_, 0, lines_.number()});
    ++runs.back().lines;
    line_length_ = 0;
    // The next title will leave its own traces in the scanner.
    section_.table.doubtful_commas = scanner_.commas_are_doubtful();
    section_.has_only_pairs = scanner_.saw_only_pairs();
    section_.opening.integers = scanner_.saw_fraction() ? scanner_.leading_integers() : 0;
  }

  void end_part() {
    Section& s = section_;
    if (!s.is_in_parts || s.runs.size() != 1 || (!s.parts.empty() && s.runs[0].lines != s.parts[0].rows))
      lines_.fail("the block of columns above is truncated, or does not match the others");
    s.table.matrix.reshape(s.runs[0].lines, s.runs[0].length);
    s.columns_in_parts += s.runs[0].length;
    held_ += double(s.table.matrix.values.size()) * sizeof(double);
    s.parts.push_back(std::exchange(s.table.matrix, {}));
    s.runs.clear();
  }

  void join_parts() {
    end_part();
    const auto& parts = section_.parts;
    const bool is_complex =
        std::any_of(parts.begin(), parts.end(), [](const Matrix& part) { return part.is_complex; });
    Matrix whole = Matrix::zeros(parts[0].rows, section_.columns_in_parts, is_complex);
    Index next = 0;
    for (const Matrix& part : parts) {
      for (Index k = 0; k < part.count(); ++k) whole.set(next++, part.get(k % part.rows, k / part.rows));
    }
    section_.table.matrix = std::move(whole);
    section_.table.origin = Origin::described;
  }

  void shape_section() {
    const Source& source = lines_.source();
    Table& table = section_.table;
    const OctaveHeader& octave = section_.octave;
    if (section_.is_in_parts) return join_parts();
    if (octave.is_stated()) return shape_as_saved(source, octave, section_.runs, table);
    if (octave.rows > 0 && octave.cols > 0 && !hints_.ignores_titles)
      table.stated = {octave.rows, octave.cols, section_.runs[0].first_line - 1};
    shape_by_lines(source, section_.runs, section_.opening, hints_, table);
    table.is_fortran_record = table.matrix.rows <= 2 && table.matrix.cols > 2 && section_.has_only_pairs;
    if (section_.is_diagonal && std::min(table.matrix.rows, table.matrix.cols) == 1) {
      table.matrix = diagonal_matrix(source, table.matrix);
      table.origin = Origin::described;
    }
  }

  // The counts of rows and of columns may each stand under a title, before lines of 'i j value'.
  void note_sizes(const Matrix& next) {
    if (next.count() == 1) return lone_numbers_.emplace_back(entries_.size(), next.get(0).real()), void();
    for (const auto& [place, n] : std::exchange(lone_numbers_, {}))
      entries_[place].is_size =
          next.cols <= 4 && (n * n == double(next.rows) || n * (n + 1) / 2 == double(next.rows));
  }

  void end_section() {
    const OctaveHeader& octave = section_.octave;
    if (octave.is_foreign() && !section_.name.empty()) {
      const auto refuse = [&source = lines_.source(), type = octave.type]() -> Table {
        source.fail("the variable's type is ", excerpt(type), ". Save it as full (double (x))");
      };
      entries_.push_back({section_.name, octave.type, refuse});
    } else if (auto arrays = has_data() && is_plain()
                                 ? sized_arrays(section_.table.matrix, section_.runs, hints_)
                                 : std::vector<Table>{};
               !arrays.empty()) {
      held_ += double(section_.table.matrix.values.size()) * sizeof(double);
      for (Table& array : arrays) {
        array.unit = section_.table.unit, array.order_line = section_.table.order_line;
        entries_.push_back(entry_for("", std::move(array)));
      }
    } else if (has_data() || octave.is_stated()) {
      shape_section();
      Buffer<double>& values = section_.table.matrix.values;
      for (Index k = 0; section_.factor && k < values.size(); ++k) values[k] *= *section_.factor;
      held_ += double(values.size()) * sizeof(double) + 1024;
      lines_.source().require_memory(held_ / 4, join("the matrices go on to line ", lines_.number()));
      note_sizes(section_.table.matrix);
      entries_.push_back(entry_for(section_.name, std::move(section_.table)));
    } else {
      return;  // what the titles have said holds for the next numbers
    }
    section_ = {};
  }

  Lines& lines_;
  const LayoutHints& hints_;
  Scanner scanner_;
  Section section_;
  Entries entries_;
  std::vector<std::pair<std::size_t, double>> lone_numbers_;  // since the last matrix, with their entries
  double held_ = 0;                                           // the bytes of the matrices so far
  std::string first_title_;
  std::string dangling_;  // the fault of the last title, should no numbers follow it
  Index line_length_ = 0;
};

}  // namespace

Entries read_text(Lines& lines, const LayoutHints& hints) { return Reader(lines, hints).read(); }

}  // namespace bsda::cli
