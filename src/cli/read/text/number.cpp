#include "cli/read/text/number.hpp"

#include <fast_float/fast_float.h>

#include <array>
#include <string_view>

namespace bsda::cli {
namespace {

bool is_sign(char c) { return c == '+' || c == '-'; }
bool is_letter(char c, char lower_case) { return (c | 0x20) == lower_case; }
bool is_unit(char c) { return is_letter(c, 'j') || is_letter(c, 'i'); }
bool is_fortran_exponent(char c) { return is_letter(c, 'd') || is_letter(c, 'q'); }

class Parser {
 public:
  Parser(const char* first, const char* last) : at_(first), last_(last) {}
  const char* position() const { return at_; }

  bool number(Number& number) {
    if (!accept('(')) return algebraic(number);
    skip_blanks();
    if (!algebraic(number)) return false;
    // A real number alone in parentheses is refused: spreadsheets write negative ones so.
    if (number.notation == Notation::real) {
      const char* const end_of_real = at_;
      skip_blanks();
      if (accept(',') || accept(';')) skip_blanks();
      double imaginary = 0;
      if (at_ == end_of_real || !real(imaginary)) return false;
      number = {{number.value.real(), imaginary}, Notation::pair};
    }
    skip_blanks();
    return accept(')');
  }

 private:
  char peek(Index ahead = 0) const { return ahead < last_ - at_ ? at_[ahead] : '\0'; }

  bool accept(char c) {
    if (peek() != c) return false;
    ++at_;
    return true;
  }

  void skip_blanks() {
    while (is_blank(peek())) ++at_;
  }

  // Outside parentheses a tab always ends a number.
  void skip_spaces() {
    while (peek() == ' ') ++at_;
  }

  // re, imj, re+imj, re + imi, or re+-imj as old NumPy writes it.
  bool algebraic(Number& number) {
    double first = 0;
    if (!real(first)) return false;
    if (imaginary_unit()) {
      number = {{0, first}, Notation::algebraic};
      return true;
    }
    number = {first, Notation::real};

    const char* const end_of_real = at_;
    skip_spaces();
    if (const char sign = peek(); is_sign(sign)) {
      ++at_;
      skip_spaces();
      if (double second = 0; real(second) && imaginary_unit()) {
        number = {{first, sign == '-' ? -second : second}, Notation::algebraic};
        return true;
      }
    }
    at_ = end_of_real;
    return true;
  }

  bool imaginary_unit() {
    if (!is_unit(peek())) return false;
    at_ += peek() == 'i' && peek(1) == 'm' ? 2 : 1;
    return true;
  }

  // Flattened for speed. Each copy of fast_float takes seconds to compile, so it is not inlined in turn.
  [[gnu::flatten, gnu::noinline]] bool real(double& value) {
    if (peek() == '+' && peek(1) != '-') ++at_;
    const char* const first = at_;
    const auto [end, error] = fast_float::from_chars(first, last_, value);
    // From release 4 on, fast_float flags overflow and underflow, and still gives Inf or 0.
    if (error == std::errc::invalid_argument) return false;
    at_ = end;
    if (is_fortran_exponent(peek()) && is_digit(peek(is_sign(peek(1)) ? 2 : 1))) {
      return with_exponent({first, std::size_t(end - first)}, 1, value);
    }
    if (at_bare_exponent()) {
      const std::string_view mantissa(first, end - first);
      const bool is_fraction = mantissa.find('.') != std::string_view::npos;
      if (is_fraction && mantissa.find_first_of("Ee") == std::string_view::npos) {
        return with_exponent(mantissa, 0, value);
      }
    }
    return true;
  }

  // Fortran drops the letter from an exponent of three digits: 0.15-100.
  bool at_bare_exponent() const {
    if (!is_sign(peek()) || peek(1) == '0' || !is_digit(peek(1)) || !is_digit(peek(2)) || !is_digit(peek(3)))
      return false;
    const char next = peek(4);
    return !is_digit(next) && next != '.' && !is_letter(next, 'e') && !is_fortran_exponent(next) &&
           !is_unit(next);
  }

  // Parses the number again with 'e' for the `letters` that start its exponent.
  [[gnu::flatten, gnu::noinline]] bool with_exponent(std::string_view mantissa, Index letters,
                                                     double& value) {
    at_ += letters;
    const char* const exponent = at_;
    if (is_sign(peek())) ++at_;
    while (is_digit(peek())) ++at_;

    std::array<char, 128> text;
    if (std::ssize(mantissa) + 1 + (at_ - exponent) > std::ssize(text)) return false;
    char* end = std::copy(mantissa.begin(), mantissa.end(), text.data());
    *end++ = 'e';
    end = std::copy(exponent, at_, end);
    return fast_float::from_chars(text.data(), end, value).ptr == end;
  }

  const char* at_;
  const char* last_;
};

}  // namespace

[[gnu::flatten]] const char* parse_number(const char* first, const char* last, Number& number) {
  Parser parser(first, last);
  return parser.number(number) ? parser.position() : nullptr;
}

}  // namespace bsda::cli
