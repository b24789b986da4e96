#include "abi/mpi/argument_list.hpp"

namespace bsda {
namespace {

// The descriptor of a dense matrix has this type.
constexpr Index block_cyclic = 1;

// The entries that say how a matrix is dealt out. They are the same on all ranks.
constexpr Entry global_entries[] = {Entry::rows,      Entry::cols,       Entry::row_block,
                                    Entry::col_block, Entry::row_source, Entry::col_source};

int context_in(const bsda_int* descriptor) {
  return static_cast<int>(Submatrix{.descriptor = descriptor}[Entry::context]);
}

}  // namespace

int working_context(const bsda_int* desca, const bsda_int* descb, const bsda_int* descx) {
  const int first = context_in(desca), second = context_in(descb);
  const bool outvoted = descx != nullptr && context_in(descx) == second;
  return GridShape(second).exists() && (outvoted || !GridShape(first).exists()) ? second : first;
}

bool GridArgumentList::agree_on(Index value) {
  places_[count_] = place();
  values_[count_++] = value;
  return true;
}

bool GridArgumentList::is_legal(const Submatrix& m, Entry entry) const {
  const Index value = m[entry];
  switch (entry) {
    case Entry::type:
      return value == block_cyclic;
    case Entry::context:
      return value == grid_.context();
    case Entry::rows:
      return value >= (m.rows > 0 ? *m.row - 1 + m.rows : 0);
    case Entry::cols:
      return value >= (m.cols > 0 ? *m.col - 1 + m.cols : 0);
    case Entry::row_source:
      return value >= 0 && value < grid_.rows.size;
    case Entry::col_source:
      return value >= 0 && value < grid_.cols.size;
    case Entry::ld:  // As in ScaLAPACK, a rank without columns needs no room for rows.
      return value >= std::max<Index>(m.all_cols(grid_).owned() > 0 ? m.all_rows(grid_).owned() : 0, 1);
    default:  // the block sizes
      return value >= 1;
  }
}

// Whether the rank has a share depends on the three arguments that follow. If they cannot tell, one is
// blamed.
bool GridArgumentList::has_share_of(const Submatrix& m) const {
  if (!m.is_referenced || *m.row < 1 || *m.col < 1) return true;
  for (const Entry entry : global_entries) {
    if (!is_legal(m, entry)) return true;
  }
  return has(m.data, m.all_rows(grid_).part(*m.row - 1, m.rows).owned(),
             m.all_cols(grid_).part(*m.col - 1, m.cols).owned());
}

bool GridArgumentList::describes(const Submatrix& m) {
  const auto take = [&](Entry entry) {
    entry_ = entry;
    return is_legal(m, entry);
  };
  if (!take(Entry::type) || !take(Entry::context)) return false;
  for (const Entry entry : global_entries) {
    if (!take(entry) || !agree_on(m[entry])) return false;
  }
  if (!take(Entry::ld)) return false;
  entry_ = Entry::none;
  return true;
}

// Up to the first fault on any rank, all ranks have kept the same places. What they kept after it is never
// first.
int GridArgumentList::first_fault_on_grid(bool obeys) {
  constexpr Index no_fault = std::numeric_limits<Index>::max();
  std::array<Index, 2 * capacity> extremes{};  // the least value, and the complement of the greatest
  for (std::size_t k = 0; k < capacity; ++k) extremes[2 * k] = values_[k], extremes[2 * k + 1] = ~values_[k];
  grid_.minimize(extremes);

  Index first = obeys ? no_fault : place();
  for (std::size_t k = 0; k < count_; ++k) {
    if (extremes[2 * k] != ~extremes[2 * k + 1]) first = std::min(first, places_[k]);
  }
  first = grid_.minimum(first);
  if (first == no_fault) return 0;
  return static_cast<int>(first % descriptor_factor == 0 ? first / descriptor_factor : first);
}

}  // namespace bsda
