// One description for a call of xBSEV, xBSDA or their expert forms, from either language.
#pragma once

#include "abi/frame.hpp"

namespace bsda {

enum class Routine { bsda, bsev, bsdax, bsevx };

template <class T>
struct Call {
  using R = RealOf<T>;

  Routine routine;
  int layout;
  char jobx, uplo;
  Index n;
  const T* a;
  Index lda;
  const T* b;
  Index ldb;
  Eigenvalues<R> w;
  bsda_int* isgn;
  T* x;
  Index ldx;

  struct Range {
    char kind = 'A';
    R vl = 0, vu = 0;
    Index il = 0, iu = 0, mm = 0;
    bsda_int* m = nullptr;
  } range{};

  struct Expert {
    char jobf = 'N';
    T* f = nullptr;
    Index ldf = 1;
    bsda_options options{};
    bool bad_integer_option = false, bad_real_option = false;  // beyond what `options` shows
  } expert{};
};

// Checks the arguments, then answers the workspace query or solves.
template <class T>
Answer answer(const Call<T>& call, const Frame<T>& frame) noexcept;

}  // namespace bsda
