// The parameter lists that the C and the Fortran entry points share.
// The includer defines IN(T), the type of a scalar parameter, and VALUE(x), its value.
#pragma once

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parameter lists.
#define UNWRAP(...) __VA_ARGS__

// F(prefix, PREFIX, scalar type, real type, KIND) for each precision.
#define FOR_PRECISIONS(F)                       \
  F(s, "S", float, float, REAL)                 \
  F(d, "D", double, double, REAL)               \
  F(c, "C", bsda_complex_float, float, COMPLEX) \
  F(z, "Z", bsda_complex_double, double, COMPLEX)

// Real and complex routines differ in two groups of arguments. KIND is REAL or COMPLEX.
#define REAL_W(T) T *wr, T *wi
#define REAL_W_VALUES wr, wi
#define REAL_WORK(T, R) T *work, IN(bsda_int) lwork, bsda_int *iwork, IN(bsda_int) liwork
#define REAL_WORK_VALUES work, VALUE(lwork), nullptr, 1, iwork, VALUE(liwork)
#define COMPLEX_W(T) T* w
#define COMPLEX_W_VALUES w
#define COMPLEX_WORK(T, R) \
  T *work, IN(bsda_int) lwork, R *rwork, IN(bsda_int) lrwork, bsda_int *iwork, IN(bsda_int) liwork
#define COMPLEX_WORK_VALUES work, VALUE(lwork), rwork, VALUE(lrwork), iwork, VALUE(liwork)

#define MATRIX(T, a) T *a, IN(bsda_int) ld##a
#define MATRIX_VALUES(a) a, VALUE(ld##a)

// xBSEV, xBSDA and their expert forms.
#define INPUT(T) IN(char) uplo, IN(bsda_int) n, MATRIX(const T, a), MATRIX(const T, b)
#define OUTPUT(T, KIND) KIND##_W(T), bsda_int *isgn, MATRIX(T, x)
#define RANGE(R) IN(R) vl, IN(R) vu, IN(bsda_int) il, IN(bsda_int) iu, IN(bsda_int) mm, bsda_int* m
#define RANGE_VALUES VALUE(range), VALUE(vl), VALUE(vu), VALUE(il), VALUE(iu), VALUE(mm), m
#define SOLVER_VALUES(routine, layout, KIND)                                                              \
  bsda::Routine::routine, layout, VALUE(jobx), VALUE(uplo), VALUE(n), MATRIX_VALUES(a), MATRIX_VALUES(b), \
      bsda::Eigenvalues(KIND##_W_VALUES), isgn, MATRIX_VALUES(x)
// NOLINTEND(bugprone-macro-parentheses)
