// One description for a call of any solver routine, from either language.
#pragma once

#include "drivers/request.hpp"

namespace bsda {

enum class Routine { bsda, bsev, bsdax, bsevx };
enum class Language { fortran, c, c_allocating };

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
    bool bad_report = false;
  } expert{};

  // The solver cuts all it needs from WORK, so one entry of RWORK and of IWORK is enough.
  struct Work {
    T* work = nullptr;
    Index lwork = 0;
    R* rwork = nullptr;
    Index lrwork = 1;
    bsda_int* iwork = nullptr;
    Index liwork = 1;
  } work{};

  Language language = Language::fortran;
};

struct Answer {
  bsda_int info = 0;
  bool is_illegal = false;  // an argument is, so a Fortran-callable routine calls XERBLA
  bool has_report = false;
  bsda_report report{};
};

// Checks the arguments, then answers the workspace query or solves.
template <class T>
Answer answer(const Call<T>& call) noexcept;

}  // namespace bsda
