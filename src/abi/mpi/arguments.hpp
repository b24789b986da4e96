// The arguments of a distributed routine, and their check across all ranks.
#pragma once

#include "abi/conventions.hpp"
#include "bsda_types.h"
#include "distributed/grid.hpp"

namespace bsda {

// The entries of an array descriptor, counted from 1 as ScaLAPACK's INFO does.
enum class Entry { type = 1, context, rows, cols, row_block, col_block, row_source, col_source, ld };

// A, IA, JA, DESCA
struct MatrixArgument {
  const void* data;
  const bsda_int *row, *col, *descriptor;

  Index operator[](Entry entry) const { return descriptor[static_cast<int>(entry) - 1]; }
};

// WORK, LWORK
struct WorkArgument {
  const void* data = nullptr;
  Index length = 1;
};

struct GridArguments {
  bool is_complex;
  char jobx, uplo;
  Index n;
  MatrixArgument a, b;
  const void *re, *im, *isgn;
  MatrixArgument x;
  WorkArgument work, rwork, iwork;

  // The columns of X for each eigenvalue.
  Index sides() const { return upper_case(jobx) == 'V' ? 1 : upper_case(jobx) == 'A' ? 2 : 0; }
  bool is_query() const { return work.length == -1 || rwork.length == -1 || iwork.length == -1; }

  static constexpr int a_position = 4, b_position = 8;
  int x_position() const { return is_complex ? 14 : 15; }
  int lwork_position() const { return x_position() + 5; }
};

// DESCA's context, unless the other descriptors show that it is the wrong one. A rank with one bad context
// can then still tell the others.
int working_context(const GridArguments& arguments);

// The first argument that is illegal on any rank, or that is global and differs between ranks: its position
// i, or 100 i + j for entry j of a descriptor. 0 if there is none. LWORK is only known to be positive after
// it.
int first_illegal(const GridArguments& arguments, const Grid& grid);

}  // namespace bsda
