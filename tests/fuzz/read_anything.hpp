// Takes bytes through the readers in every role. The fuzzers and the tests of their findings share it.
#pragma once

#include <string_view>

#include "cli/read/layout.hpp"
#include "cli/read/text/text.hpp"

namespace bsda::cli {

// Returns false if a matrix that was accepted is not square, finite and exactly structured.
// Bad files must end in a Failure: any other exception escapes.
inline bool read_anything(std::string_view bytes) {
  constexpr double budget = 1 << 18;
  const auto choice = bytes.size();  // picks the options without spoiling the file
  const LayoutHints hints{Order(choice % 3), Pairs(choice / 3 % 3), Packed(choice % 7 < 3 ? choice % 7 : 0),
                          Stored(choice % 11 < 5 ? choice % 11 : 0)};
  for (const auto role : {std::optional(Role::a), {Role::b}, {Role::h}, {Role::d}, {}}) {
    try {
      Source source = Source::from_memory("input", bytes, budget, [](const std::string&) {});
      const Index n = 1 + Index(choice % 5);
      Entries entries;
      if (role == Role::b && is_text(source.head(), false) && !bytes.starts_with('\x93')) {
        Lines short_buffer(source, 64);
        entries = read_text(short_buffer);
      } else {
        entries = read_entries(
            source, {"A", role == Role::d ? std::nullopt : role, role && role != Role::d ? 0 : n}, hints);
      }
      Table table = entries.at(choice % entries.size()).load();
      if (!role) {
        if (as_dipoles(source, std::move(table), Matrix::zeros(n, n, choice % 2 == 0), hints).rows != n)
          return false;
        continue;
      }
      if (role == Role::d) {  // stands for the B of the general form
        if (as_coupling(source, std::move(table), n, 2, hints).count() != 2 * n) return false;
        continue;
      }
      if (auto blocks = role == Role::h ? split_into_blocks(source, table, hints) : std::nullopt)
        table = std::move((*blocks)[choice % 2]);
      Matrix matrix = as_square(source, std::move(table), *role, hints, 0);
      if (matrix.rows != matrix.cols || matrix.count() != matrix.rows * matrix.cols) return false;
      if (role == Role::h) {
        require_block_structure(source, matrix);
        continue;
      }
      EntrySizes sizes;
      symmetrise(source, matrix, *role, Triangle(choice / 9 % 4), sizes);
      const double largest = sizes.largest;
      if (!std::isfinite(largest) || !has_structure(matrix, *role, 0)) return false;
    } catch (const Failure& failure) {
      if (failure.code() != ExitCode::bad_input) return false;
    }
  }
  return true;
}

}  // namespace bsda::cli
