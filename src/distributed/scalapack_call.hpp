// Calls PBLAS and ScaLAPACK. A distributed view stands for its four arguments A, IA, JA and DESCA.
#pragma once

#include <array>
#include <stdexcept>
#include <tuple>

#include "dense/fortran_call.hpp"
#include "distributed/workspace.hpp"

namespace bsda::scalapack {

using fortran::pick;

// The view as part of the smallest matrix that starts on a block boundary.
template <class T>
struct Described {
  explicit Described(const Distributed<T>& m) {
    const Dealing &rows = m.row_dealing(), &cols = m.col_dealing();
    const Matrix<T> local = m.local();
    data = local.data() - rows.skipped() - cols.skipped() * local.ld();
    row = rows.offset + 1;
    col = cols.offset + 1;
    const Index entries[] = {1,
                             m.grid().context(),
                             rows.offset + rows.count,
                             cols.offset + cols.count,
                             rows.block,
                             cols.block,
                             rows.source,
                             cols.source,
                             local.ld()};
    std::copy_n(std::begin(entries), descriptor.size(), descriptor.begin());
  }

  T* data;
  Index row, col;
  std::array<bsda_int, 9> descriptor{};
};

template <class Argument>
Argument describe(const Argument& argument) {
  return argument;
}

template <class T>
Described<T> describe(const Distributed<T>& m) {
  return Described<T>(m);
}

template <class Argument>
auto spread(const Argument& argument) {
  return std::tuple(argument);
}

template <class T>
auto spread(const Described<T>& m) {
  return std::tuple(m.data, m.row, m.col, m.descriptor.data());
}

// No view may be empty.
template <class... Args>
void call(fortran::Routine* routine, const Args&... args) {
  std::apply([&](auto... flat) { fortran::call(routine, flat...); },
             std::tuple_cat(spread(describe(args))...));
}

// Appends INFO to the arguments, and tells whether it is 0 on every rank.
template <class... Args>
bool succeeds(const Grid& grid, fortran::Routine* routine, const Args&... args) {
  bsda_int info = 0;
  call(routine, args..., &info);
  return grid.all(info == 0);
}

// The same for a routine that can only fail on an illegal argument. All ranks throw together.
template <class... Args>
void call_checked(const Grid& grid, fortran::Routine* routine, const Args&... args) {
  if (!succeeds(grid, routine, args...)) throw std::logic_error("ScaLAPACK rejected an argument");
}

// The length of WORK for the blocked Householder routines on a matrix of this size. It bounds the formulas of
// their manual pages, whose results differ from rank to rank.
inline Index panel_scratch(const Layout& layout, Index rows, Index cols) {
  const Index longest = std::max(rows, cols), block = layout.block;
  return 2 * block * (layout.most_rows(longest) + layout.most_cols(longest) + 3 * block) + 8 * longest;
}

}  // namespace bsda::scalapack
