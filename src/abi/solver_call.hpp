// One description for a call of xBSEV, xBSDA or their expert forms, from either language.
#pragma once

#include "abi/frame.hpp"

namespace bsda {

enum class Routine { bsda, bsev, bsdax, bsevx };

// RANGE, VL, VU, IL, IU, MM and M.
struct Range {
  char kind = 'A';
  double vl = 0, vu = 0;
  Index il = 0, iu = 0, mm = 0;
  bsda_int* m = nullptr;

  // Whether each of VL, VU, IL, IU and MM is illegal.
  std::array<bool, 5> faults(Index n) const {
    const bool by_value = upper_case(kind) == 'V', by_index = upper_case(kind) == 'I';
    return {by_value && std::isnan(vl), by_value && !std::isless(vl, vu),
            by_index && (il < 1 || il > std::max<Index>(n, 1)), by_index && (iu < std::min(il, n) || iu > n),
            mm < 0 || (by_index ? il > 0 && iu >= il && mm <= iu - il : !by_value && mm < n)};
  }

  Wanted wanted() const {
    if (upper_case(kind) == 'I') return {{il - 1, iu - il + 1}};
    return upper_case(kind) == 'V' ? Wanted{.low = vl, .high = vu} : Wanted{};
  }
};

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

  Range range{};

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
