// xBSEVT and xBSGEV for either language: check the arguments, call the driver, set INFO.
#pragma once

#include "abi/argument_list.hpp"
#include "drivers/general.hpp"
#include "drivers/transitions.hpp"

namespace bsda {

// w... is W of a complex routine, or WR and WI of a real one.
template <class T, class C>
Answer call_bsevt(ArgumentList& list, const Frame<T>& frame, char conv, char uplo, Index n, Index nd,
                  const T* a, Index lda, const T* b, Index ldb, const T* d, Index ldd, bsda_int* isgn, C* tl,
                  Index ldtl, C* tr, Index ldtr, C* p1, Index ldp1, C* p2, Index ldp2, auto... w) {
  list.allow_null_arrays(frame.arrays.is_query());
  const bool crystal = list.option(conv, 'C', 'M');
  list.option(uplo, 'L', 'U');
  list.take(n >= 0);
  list.take(nd >= 0);
  const bsda_int a_position = list.matrix(a, lda, n, n).position,
                 b_position = list.matrix(b, ldb, n, n).position;
  const auto dipoles = list.matrix(d, ldd, n, nd);
  const TransitionRequest<Matrix<T>> request{
      callers_triangle(a, n, lda, uplo, list.by_rows(), Symmetry::hermitian),
      callers_triangle(b, n, ldb, uplo, list.by_rows(), Symmetry::symmetric),
      dipoles,
      RealOf<T>(crystal ? -1 : 1),
      list.results(n, w...),
      list.vector(isgn, n).data,
      list.matrix(tl, ldtl, n, nd),
      list.matrix(tr, ldtr, n, nd),
      list.matrix(p1, ldp1, nd, nd),
      list.matrix(p2, ldp2, nd, nd)};
  list.report(frame);
  if (list.illegal() != 0) return {list.info(), true};
  return answer_in_workspace(
      frame, transitions_workspace<T>(n, nd), {list.position() + 1, a_position, b_position, dipoles.position},
      [&](Workspace work) {
        return all_finite(request.d) ? solve_local(request, work) : Outcome{d_is_not_finite};
      });
}

template <class T>
Answer call_bsgev(ArgumentList& list, const Frame<T>& frame, char jobx, char uplo, Index p, Index q,
                  const T* a, Index lda, const T* b, Index ldb, const T* d, Index ldd, bsda_int* isgn, T* x,
                  Index ldx, auto... w) {
  list.allow_null_arrays(frame.arrays.is_query());
  const bool has_x = list.option(jobx, 'V', 'N'), by_rows = list.by_rows();
  list.option(uplo, 'L', 'U');
  list.take(p >= 0);
  list.take(q >= 0);
  if (list.illegal() != 0) return {list.info(), true};
  const Index n = std::min(p, largest_local_order + 1) + std::min(q, largest_local_order + 1),
              columns = has_x ? n : 0;
  const bsda_int a_position = list.matrix(a, lda, p, p).position,
                 b_position = list.matrix(b, ldb, p, q).position,
                 d_position = list.matrix(d, ldd, q, q).position;
  const Matrix<T> stored_b(const_cast<T*>(b), by_rows ? q : p, by_rows ? p : q, ldb);
  const GeneralRequest<T> request{callers_triangle(a, p, lda, uplo, by_rows, Symmetry::hermitian),
                                  {stored_b, by_rows ? Op::transpose : Op::none},
                                  callers_triangle(d, q, ldd, uplo, by_rows, Symmetry::hermitian),
                                  list.results(n, w...),
                                  list.vector(isgn, columns).data,
                                  {list.matrix(x, ldx, columns, columns).data, columns, columns, ldx},
                                  by_rows};
  list.report(frame);
  if (list.illegal() != 0) return {list.info(), true};
  return answer_in_workspace(frame, general_workspace<T>(n),
                             {list.position() + 1, a_position, b_position, d_position},
                             [&](Workspace work) { return solve_general(request, work); });
}

}  // namespace bsda
