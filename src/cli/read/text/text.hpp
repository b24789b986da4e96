// The readers of text.
#pragma once

#include "cli/read/table.hpp"
#include "cli/read/text/lines.hpp"

namespace bsda::cli {

// The matrices between the titles, or Matrix Market if its banner comes before the first number.
Entries read_text(Lines& lines, const LayoutHints& hints = {});

// `banner` is the line that `lines` has just returned.
Table read_matrix_market(Lines& lines, std::string_view banner, const LayoutHints& hints);
bool is_matrix_market_banner(std::string_view line);

}  // namespace bsda::cli
