// The Matrix Market exchange format: array and coordinate, with every symmetry.
#include <cctype>
#include <iomanip>
#include <limits>

#include "cli/read/text/scanner.hpp"
#include "cli/read/text/text.hpp"
#include "cli/read/text/title.hpp"

namespace bsda::cli {
namespace {

std::vector<std::string> lower_case_words(std::string_view line) {
  std::string text(line.substr(0, 256));
  for (char& c : text) c = std::isalpha(c) != 0 || c == '-' ? static_cast<char>(std::tolower(c)) : ' ';
  std::istringstream stream(text);
  std::vector<std::string> words;
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

struct Banner {
  bool is_coordinate = false;
  bool is_complex = false;
  std::string symmetry;

  bool is_general() const { return symmetry == "general"; }
  bool is_skew() const { return symmetry == "skew-symmetric"; }
  Complex mirrored(Complex z) const { return is_skew() ? -z : symmetry == "hermitian" ? std::conj(z) : z; }
};

Banner parse_banner(const Lines& lines, std::string_view line) {
  auto words = lower_case_words(line);
  words.resize(5);
  const auto require = [&](int k, std::initializer_list<std::string_view> known) {
    if (std::find(known.begin(), known.end(), words[k]) != known.end()) return;
    std::string list;
    for (const auto word : known) list += join(list.empty() ? "" : ", ", word);
    lines.fail("word ", k + 1, " of the Matrix Market banner is ", excerpt(words[k]), "; expected: ", list);
  };
  require(1, {"matrix"});
  require(2, {"array", "coordinate"});
  if (words[3] == "pattern") lines.fail("a Matrix Market pattern holds no values");
  require(3, {"real", "double", "integer", "unsigned-integer", "complex"});
  require(4, {"general", "symmetric", "hermitian", "skew-symmetric"});
  return {words[2] == "coordinate", words[3] == "complex", words[4]};
}

class MarketReader {
 public:
  MarketReader(Lines& lines, Banner banner, const LayoutHints& hints)
      : lines_(lines), hints_(hints), scanner_(lines), banner_(std::move(banner)) {}

  Matrix read() {
    read_sizes();
    if (banner_.is_coordinate) {
      read_coordinates();
    } else {
      read_array();
    }
    if (next_line()) lines_.fail("more than the ", entries_, " entries that the header promises");
    return std::move(matrix_);
  }

 private:
  const std::vector<Complex>& fields() const { return scanner_.values(); }

  // Moves to the next line with numbers.
  bool next_line() {
    while (const auto piece = lines_.next()) {
      if (const auto fault = scanner_.scan(*piece)) lines_.fail(fault->message);
      if (fields().empty()) {
        const Title title = parse_title(piece->view());
        if (!hints_.ignores_titles && (title.factor || title.speaks_of_factor))
          refuse_factor(lines_, piece->view());
        continue;
      }
      if (!piece->ends_line) lines_.fail("the line is too long for one Matrix Market entry");
      if (scanner_.saw_complex()) lines_.fail("Matrix Market writes a complex value as two plain numbers");
      return true;
    }
    return false;
  }

  Index whole_number(int k, std::string_view what, Index least, Index most) const {
    const double value = fields()[k].real();
    if (value == std::floor(value) && value >= least && value <= most) return Index(value);
    lines_.fail("the ", what, " is ", std::setprecision(15), value, "; it must be a whole number from ",
                least, " to ", most);
  }

  void read_sizes() {
    if (!next_line()) lines_.fail("truncated: the line with the sizes is missing");
    if (fields().size() != (banner_.is_coordinate ? 3U : 2U)) {
      lines_.fail("expected the sizes: rows, columns", banner_.is_coordinate ? ", entries" : "", "; found ",
                  counted(fields().size(), "number"));
    }
    constexpr Index most = std::numeric_limits<std::int32_t>::max();
    const Index rows = whole_number(0, "number of rows", 1, most);
    const Index cols = whole_number(1, "number of columns", 1, most);
    const std::string claim = join("line ", lines_.number(), " promises a ", rows, " x ", cols, " matrix");
    if (!banner_.is_general() && rows != cols) {
      lines_.source().fail(claim, ", which is not square and cannot be ", banner_.symmetry);
    }
    entries_ = banner_.is_coordinate  ? whole_number(2, "number of entries", 0, Index{1} << 53)
               : banner_.is_general() ? rows * cols
                                      : rows * (rows + (banner_.is_skew() ? -1 : 1)) / 2;

    // A number and its separator take two bytes at least.
    if (const auto size = lines_.source().size(); size && entries_ > *size / (2 * fields_per_entry())) {
      lines_.source().fail("truncated: ", claim, " with ", entries_, " entries, but the file has ", *size,
                           " bytes");
    }
    lines_.source().require_memory(double(rows * cols) * (banner_.is_complex ? 2 : 1) * sizeof(double),
                                   claim);
    matrix_ = Matrix::zeros(rows, cols, banner_.is_complex);
  }

  Index fields_per_entry() const { return (banner_.is_coordinate ? 2 : 0) + (banner_.is_complex ? 2 : 1); }

  Complex next_entry() {
    if (!next_line()) lines_.fail("truncated: the file ends after ", done_, " of ", entries_, " entries");
    if (std::ssize(fields()) != fields_per_entry()) {
      lines_.fail("found ", counted(fields().size(), "number"), ", but the banner asks for ",
                  fields_per_entry(), " on each line");
    }
    ++done_;
    return banner_.is_complex ? Complex(fields().end()[-2].real(), fields().back().real()) : fields().back();
  }

  void store(Index i, Index j, Complex z) {
    if (!banner_.is_general()) matrix_.set(j, i, banner_.mirrored(z));
    matrix_.set(i, j, z);
  }

  void read_array() {
    for (Index j = 0; j < matrix_.cols; ++j) {
      const Index first = banner_.is_general() ? 0 : banner_.is_skew() ? j + 1 : j;
      for (Index i = first; i < matrix_.rows; ++i) store(i, j, next_entry());
    }
  }

  void read_coordinates() {
    std::vector<bool> given(matrix_.count());
    bool warned = false;
    while (done_ < entries_) {
      const Complex z = next_entry();
      const Index i = whole_number(0, "row index", 1, matrix_.rows) - 1;
      const Index j = whole_number(1, "column index", 1, matrix_.cols) - 1;
      if (!banner_.is_general() && i != j && given[matrix_.position(j, i)]) {
        lines_.fail("entries (", i + 1, ", ", j + 1, ") and (", j + 1, ", ", i + 1,
                    ") are both given, but a ", banner_.symmetry,
                    " file holds one triangle. Should the banner say general?");
      }
      if (given[matrix_.position(i, j)] && !warned) {
        lines_.source().warn("line ", lines_.number(), " repeats an entry; repeated entries are added up");
        warned = true;
      }
      given[matrix_.position(i, j)] = true;
      store(i, j, matrix_.get(i, j) + z);
    }
  }

  Lines& lines_;
  const LayoutHints& hints_;
  Scanner scanner_;
  Banner banner_;
  Matrix matrix_;
  Index entries_ = 0;
  Index done_ = 0;
};

}  // namespace

bool is_matrix_market_banner(std::string_view line) {
  const auto start = line.find_first_not_of(" \t\"");
  if (start == std::string_view::npos || line[start] != '%') return false;
  const auto words = lower_case_words(line);
  return !words.empty() && words[0] == "matrixmarket";
}

Table read_matrix_market(Lines& lines, std::string_view banner, const LayoutHints& hints) {
  Table table;
  table.matrix = MarketReader(lines, parse_banner(lines, banner), hints).read();
  return table;
}

}  // namespace bsda::cli
