// The C and Fortran entry points of xBSWGT, xBSDOS, xBSABS and xBSRSP.
#include "abi/guard.hpp"
#include "abi/spectra_calls.hpp"

namespace {

using bsda::spectra::ArgumentList;

bsda_int without_traps(auto call) {
  return bsda::guarded([&] { return bsda::Outcome{static_cast<int>(call())}; }).info;
}

// A Fortran caller hears of an illegal argument through XERBLA too.
bsda_int with_xerbla(const char* name, auto call) {
  ArgumentList list;
  const bsda_int info = without_traps([&] { return call(list); });
  if (list.illegal() != 0) bsda::report_illegal_argument(name, list.illegal());
  return info;
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parameter lists.
#define BSDA_SPLIT_PARAMETERS(T) const T *wr, const T *wi
#define BSDA_SPLIT_ARGUMENTS wr, wi
#define BSDA_JOINED_PARAMETERS(T) const T* w
#define BSDA_JOINED_ARGUMENTS w

#define BSDA_SPECTRA_ENTRY_POINTS(p, P, T, Real, W)                                                        \
  bsda_int bsda_##p##bswgt(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,          \
                           W##_PARAMETERS(T), const bsda_int* isgn, const T* x, bsda_int ldx, const T* d,  \
                           bsda_int ldd, std::complex<Real>* f, bsda_int ldf) {                            \
    ArgumentList list(layout);                                                                             \
    return without_traps([&] {                                                                             \
      return call_bswgt(list, jobx, conv, n, m, nd, isgn, x, ldx, d, ldd, f, ldf, W##_ARGUMENTS);          \
    });                                                                                                    \
  }                                                                                                        \
  bsda_int bsda_##p##bsdos(char shape, bsda_int n, bsda_int m, W##_PARAMETERS(T), Real width, bsda_int nw, \
                           const Real* omega, Real* dos) {                                                 \
    ArgumentList list;                                                                                     \
    return without_traps(                                                                                  \
        [&] { return call_bsdos(list, shape, n, m, width, nw, omega, dos, W##_ARGUMENTS); });              \
  }                                                                                                        \
  bsda_int bsda_##p##bsabs(int layout, char shape, bsda_int m, bsda_int nd, W##_PARAMETERS(T),             \
                           const std::complex<Real>* f, bsda_int ldf, Real width, bsda_int nw,             \
                           const Real* omega, Real* s, bsda_int lds) {                                     \
    ArgumentList list(layout);                                                                             \
    return without_traps(                                                                                  \
        [&] { return call_bsabs(list, shape, m, nd, f, ldf, width, nw, omega, s, lds, W##_ARGUMENTS); });  \
  }                                                                                                        \
  bsda_int bsda_##p##bsrsp(int layout, bsda_int m, bsda_int nd, W##_PARAMETERS(T),                         \
                           const std::complex<Real>* f, bsda_int ldf, bsda_int nz,                         \
                           const std::complex<Real>* z, std::complex<Real>* r, bsda_int ldr) {             \
    ArgumentList list(layout);                                                                             \
    return without_traps([&] { return call_bsrsp(list, m, nd, f, ldf, nz, z, r, ldr, W##_ARGUMENTS); });   \
  }                                                                                                        \
  BSDA_API void p##bswgt_(const char* jobx, const char* conv, const bsda_int* n, const bsda_int* m,        \
                          const bsda_int* nd, W##_PARAMETERS(T), const bsda_int* isgn, const T* x,         \
                          const bsda_int* ldx, const T* d, const bsda_int* ldd, std::complex<Real>* f,     \
                          const bsda_int* ldf, bsda_int* info) {                                           \
    *info = with_xerbla(#P "BSWGT", [&](ArgumentList& list) {                                              \
      return call_bswgt(list, *jobx, *conv, *n, *m, *nd, isgn, x, *ldx, d, *ldd, f, *ldf, W##_ARGUMENTS);  \
    });                                                                                                    \
  }                                                                                                        \
  BSDA_API void p##bsdos_(const char* shape, const bsda_int* n, const bsda_int* m, W##_PARAMETERS(T),      \
                          const Real* width, const bsda_int* nw, const Real* omega, Real* dos,             \
                          bsda_int* info) {                                                                \
    *info = with_xerbla(#P "BSDOS", [&](ArgumentList& list) {                                              \
      return call_bsdos(list, *shape, *n, *m, *width, *nw, omega, dos, W##_ARGUMENTS);                     \
    });                                                                                                    \
  }                                                                                                        \
  BSDA_API void p##bsabs_(const char* shape, const bsda_int* m, const bsda_int* nd, W##_PARAMETERS(T),     \
                          const std::complex<Real>* f, const bsda_int* ldf, const Real* width,             \
                          const bsda_int* nw, const Real* omega, Real* s, const bsda_int* lds,             \
                          bsda_int* info) {                                                                \
    *info = with_xerbla(#P "BSABS", [&](ArgumentList& list) {                                              \
      return call_bsabs(list, *shape, *m, *nd, f, *ldf, *width, *nw, omega, s, *lds, W##_ARGUMENTS);       \
    });                                                                                                    \
  }                                                                                                        \
  BSDA_API void p##bsrsp_(const bsda_int* m, const bsda_int* nd, W##_PARAMETERS(T),                        \
                          const std::complex<Real>* f, const bsda_int* ldf, const bsda_int* nz,            \
                          const std::complex<Real>* z, std::complex<Real>* r, const bsda_int* ldr,         \
                          bsda_int* info) {                                                                \
    *info = with_xerbla(#P "BSRSP", [&](ArgumentList& list) {                                              \
      return call_bsrsp(list, *m, *nd, f, *ldf, *nz, z, r, *ldr, W##_ARGUMENTS);                           \
    });                                                                                                    \
  }
// NOLINTEND(bugprone-macro-parentheses)

extern "C" {
BSDA_SPECTRA_ENTRY_POINTS(s, S, float, float, BSDA_SPLIT)
BSDA_SPECTRA_ENTRY_POINTS(d, D, double, double, BSDA_SPLIT)
BSDA_SPECTRA_ENTRY_POINTS(c, C, bsda_complex_float, float, BSDA_JOINED)
BSDA_SPECTRA_ENTRY_POINTS(z, Z, bsda_complex_double, double, BSDA_JOINED)
}
