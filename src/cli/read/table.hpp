// What a reader finds in a file, before it is known to be A, B, H or dipoles.
#pragma once

#include "cli/read/hints.hpp"
#include "cli/read/symmetry.hpp"

namespace bsda::cli {

enum class Origin {
  described,  // the file states the shape, and which index is the row
  text,       // the rows of the matrix are merely its lines
  dump,       // bare values, in no stated order
  hdf5,       // in C's order, which is the reverse of a Fortran program's
};

// A shape that a skipped line gives.
struct StatedShape {
  Index rows, cols, line;
};

struct Table {
  Matrix matrix;
  Axes axes{};  // of an array with more than two; its entries are then in C order
  Origin origin = Origin::described;

  bool is_fortran_record = false;  // one run of values, as `write (unit) a` leaves it
  bool doubtful_commas = false;    // every line is like "1,5": two numbers, or one
  std::string irregularity{};      // where the lines differ in length; `matrix` is then a single row
  Index last_title_line = 0;
  Index order_line = 0;  // of a title that speaks of columns or of a transpose
  std::optional<StatedShape> stated{};
  std::string unit{};  // of energy, if the file names one
};

// One of the arrays in a file. It can be loaded once, while its source lives.
struct Entry {
  std::string name, shape;
  std::function<Table()> load;
  bool is_size = false;  // a lone number under a title, which is the order of the list that follows
};
using Entries = std::vector<Entry>;

// An entry for a table that has been read already.
Entry entry_for(std::string name, Table table);

// What is expected of a file. A dump needs that, since it states nothing.
struct Purpose {
  std::string_view name = "A";         // of the array to take, among several
  std::optional<Role> role = Role::a;  // none if the array has no symmetry
  Index rows = 0, cols = 0;            // where they are known
};

// Tells the format from the content, never from the name. Where the source names an array, that is the only
// entry.
Entries read_entries(Source& source, const Purpose& purpose, const LayoutHints& hints);

// The entry of this name, in any letter case unless two fit.
const Entry* find_entry(const Entries& entries, std::string_view name);

// Lists the entries, and asks for the name of one.
[[noreturn]] void ask_for_name(const Source& source, const Entries& entries, std::string_view cause);

// The only array in the file, or the one with the purpose's name.
Table read_table(Source& source, const Purpose& purpose = {}, const LayoutHints& hints = {});

std::string describe_shape(const Table& table);

}  // namespace bsda::cli
