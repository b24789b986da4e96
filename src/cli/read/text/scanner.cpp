#include "cli/read/text/scanner.hpp"

#include <array>
#include <charconv>

namespace bsda::cli {
namespace {

bool contains(std::string_view text, char c) { return text.find(c) != std::string_view::npos; }
bool is_delimiter(char c) { return c == ',' || c == ';' || c == '|'; }
bool is_separator(char c) { return is_blank(c) || is_delimiter(c); }

std::string_view first_field(std::string_view text) {
  if (text.starts_with('(')) return text.substr(0, std::min(text.find(')'), text.size() - 1) + 1);
  return text.substr(0, std::find_if(text.begin(), text.end(), is_separator) - text.begin());
}

// Whether something other than commas parts the fields, as in "1,5;2,5" and "1,5 2,5" but not "1, 5".
bool has_other_separator(std::string_view text) {
  if (contains(text, ';') || contains(text, '|')) return true;
  char before = ',';
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (is_blank(text[k])) continue;
    const bool joins = before == ',' || before == '+' || text[k] == ',' || text[k] == '+';
    if (k > 0 && is_blank(text[k - 1]) && !joins && (before != '-' || text[k - 1] == '\t')) {
      if (text[k] != '-' || k + 1 == text.size() || !is_blank(text[k + 1])) return true;
    }
    before = text[k];
  }
  return false;
}

// Fixed-width fields leave no blank before a minus sign: 0.25E+00-0.50E+00.
bool runs_together(std::string_view field, std::string_view rest) {
  return rest.starts_with('-') && contains(field, '.') && contains(first_field(rest.substr(0, 24)), '.');
}

// Takes the 3* of Fortran's 3*0.5 off the text.
Index take_repeat_count(std::string_view& text) {
  const auto digits = std::find_if_not(text.begin(), text.end(), is_digit) - text.begin();
  Index count = 0;
  if (digits == std::ssize(text) || text[digits] != '*') return 1;
  std::from_chars(text.data(), text.data() + digits, count);
  if (count == 0) return 1;
  text.remove_prefix(digits + 1);
  return count;
}

bool is_spreadsheet_error(std::string_view text) {
  const std::array errors{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
  return std::any_of(errors.begin(), errors.end(),
                     [&](const char* error) { return text.starts_with(error); });
}

Fault not_finite(Index column, std::string_view field) {
  return {join("value ", column, " is ", excerpt(field), ": NaN and Inf are not allowed"), true};
}

Fault not_a_number(Index column, std::string_view rest) {
  const auto field = first_field(rest);
  if (field.find("***") != std::string_view::npos) {
    return {join("value ", column, " is ", excerpt(field), ": it overflowed its Fortran format")};
  }
  const char* hint = "";
  if (field.starts_with('(')) {
    hint = field.ends_with(')')
               ? ": parentheses hold (re,im) or (re+imj), and a negative number needs a minus sign"
               : ": its parenthesis is not closed. Is the file truncated?";
  }
  return {join("value ", column, ", ", excerpt(field), ", is not a number", hint),
          is_spreadsheet_error(field)};
}

}  // namespace

std::span<char> Scanner::without_comment(std::span<char> text) {
  const std::string_view view(text.data(), text.size());
  if (view.starts_with("```")) return {};  // the fence around text copied from Markdown
  for (const char mark : {'#', '%', '!'}) {
    const auto start = view.substr(0, text.size()).find(mark);
    // "5%" and "#N/A" among the values are mistakes, not comments.
    if (start == std::string_view::npos || (start > 0 && !is_blank(text[start - 1])) ||
        is_spreadsheet_error(view.substr(start)))
      continue;
    text = text.first(start);
    in_comment_ = true;
  }
  return text;
}

// Blanks out quotes, and turns decimal commas into points.
std::optional<Fault> Scanner::normalise(std::span<char> text) {
  const std::string_view view(text.data(), text.size());
  const bool has_point = contains(view, '.');
  seen_.point |= has_point;
  if (contains(view, '"') || (!has_point && contains(view, ','))) {
    const bool bare_is_decimal = !has_point && (seen_.decimal_comma || has_other_separator(view));
    const bool has_quotes = contains(view, '"');
    bool in_quotes = false;
    bool in_pair = false;  // the comma of (1,5) parts re from im, unlike those of (1,5;2,5) and (1,5+2,5j)
    for (std::size_t k = 0; k < text.size(); ++k) {
      if (text[k] == '"') {
        in_quotes = !in_quotes;
        text[k] = ' ';
      } else if (text[k] == '(' || text[k] == ')') {
        in_pair =
            text[k] == '(' && first_field(view.substr(k, 256)).find_first_of(";ij") == std::string_view::npos;
      } else if (text[k] == ',' && !in_pair && k > 0 && k + 1 < text.size() && is_digit(text[k - 1]) &&
                 is_digit(text[k + 1]) &&
                 (in_quotes || (bare_is_decimal && (!has_quotes || contains(view, ';'))))) {
        text[k] = '.';
        seen_.decimal_comma = true;
      }
    }
  }
  if (!seen_.point || !seen_.decimal_comma) return std::nullopt;
  return Fault{
      "ambiguous numbers: the file has both decimal points and commas inside numbers. "
      "Save it with one decimal mark and no thousands separator"};
}

void Scanner::repeat(Complex value, Index count) {
  const double bytes = (double(values_.size()) + double(count)) * sizeof(Complex);
  lines_.source().require_memory(bytes,
                                 join("line ", lines_.number(), " repeats a value ", count + 1, " times"));
  values_.insert(values_.end(), count, value);
}

inline std::optional<Fault> Scanner::append(std::string_view field, const Number& number, Index repeats) {
  if (!std::isfinite(number.value.real()) || !std::isfinite(number.value.imag())) {
    return not_finite(column_ + 1, field);
  }
  if (repeats > 1) repeat(number.value, repeats - 1);
  values_.emplace_back(number.value.real(), number.value.imag());
  column_ += repeats;

  if (seen_.numbers < 2 && seen_.numbers == seen_.leading_integers && repeats == 1 &&
      std::all_of(field.begin(), field.end(), is_digit)) {
    ++seen_.leading_integers;
  } else {
    seen_.real |= number.notation == Notation::real;
  }
  seen_.pair |= number.notation == Notation::pair;
  seen_.algebraic |= number.notation == Notation::algebraic;
  seen_.widths_differ |= ++seen_.numbers > 2 && seen_.width != seen_.last_width;
  seen_.width = seen_.last_width;
  seen_.last_width = std::ssize(field) - (field.starts_with('-') ? 1 : 0);
  return std::nullopt;
}

std::optional<Fault> Scanner::split(std::string_view text) {
  char line_separator = '\0';
  while (true) {
    Index gap = 0;
    Index delimiters = 0;
    char separator = ' ';
    for (; gap < std::ssize(text) && is_separator(text[gap]); ++gap) {
      if (!is_delimiter(text[gap])) continue;
      separator = text[gap];
      ++delimiters;
    }
    text.remove_prefix(gap);
    if (text.empty()) return std::nullopt;

    // Empty fields may lead and trail, as they do in a spreadsheet's triangle.
    if (!values_.empty()) {
      if (delimiters > 1) return Fault{join("value ", column_ + 1, " is empty")};
      if (line_separator != '\0' && separator != line_separator) {
        return Fault{join("ambiguous layout: both '", line_separator, "' and '", separator,
                          "' part the values", " before ", excerpt(text),
                          ". Use one separator, and write complex numbers as (re,im)")};
      }
      line_separator = separator;
      const bool is_tight = column_ == 1 && separator == ',' && gap == 1 && is_digit(text[0]);
      (is_tight ? seen_.tight_comma : seen_.other_gap) = true;
    }

    const std::string_view start = text;
    Number number;
    const char* const last = text.data() + text.size();
    const char* end = parse_number(text.data(), last, number);
    Index repeats = 1;
    if (end != nullptr && end != last && *end == '*') {
      repeats = take_repeat_count(text);
      end = parse_number(text.data(), last, number);
    }
    if (end == nullptr) return not_a_number(column_ + 1, start);
    const std::string_view field = text.substr(0, end - text.data());
    text.remove_prefix(field.size());
    if (!text.empty() && !is_separator(text[0]) && !field.ends_with(')') && !runs_together(field, text)) {
      return not_a_number(column_ + 1, start);
    }
    if (auto fault = append(field, number, repeats)) return fault;
  }
}

// A file that stops without a line end may have lost the tail of its last number.
void Scanner::check_last_number() const {
  if (seen_.numbers > 3 && !seen_.widths_differ && seen_.width >= 8 && seen_.last_width < seen_.width) {
    lines_.fail(
        "truncated: the file stops in its last number, which is shorter than all the others. "
        "If it is complete, end the line");
  }
  lines_.source().warn("line ", lines_.number(),
                       " has no line end. If the file was cut short, its last number is wrong");
}

std::optional<Fault> Scanner::scan(const Piece& piece) {
  values_.clear();
  if (piece.starts_line) {
    column_ = 0;
    in_comment_ = false;
  }
  if (in_comment_) return std::nullopt;
  const auto text = without_comment(piece.text);
  const bool stops_at_digit =
      piece.lacks_line_end && !text.empty() && (is_digit(text.back()) || text.back() == '.');
  if (auto fault = normalise(text)) return fault;
  if (auto fault = split({text.data(), text.size()})) return fault;
  if (stops_at_digit) check_last_number();
  return std::nullopt;
}

}  // namespace bsda::cli
