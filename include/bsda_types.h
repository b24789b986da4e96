/* Types and constants of the BSDA C interface. Include <bsda.h> instead of this file. */
#ifndef BSDA_TYPES_H
#define BSDA_TYPES_H

#include <stddef.h>
#include <stdint.h>

#ifdef BSDA_ILP64
typedef int64_t bsda_int;
#else
typedef int32_t bsda_int;
#endif

#ifdef __cplusplus
#include <complex>
typedef std::complex<float> bsda_complex_float;
typedef std::complex<double> bsda_complex_double;
#else
typedef float _Complex bsda_complex_float;
typedef double _Complex bsda_complex_double;
#endif

#if defined(__GNUC__)
#define BSDA_API __attribute__((visibility("default")))
#else
#define BSDA_API
#endif

/* The layout argument. The values are those of CBLAS and LAPACKE. */
enum { BSDA_ROW_MAJOR = 101, BSDA_COL_MAJOR = 102 };

/* Return values. Any other -i says that argument i is illegal, or is a matrix that holds NaN or Inf. */
enum {
  BSDA_SUCCESS = 0,
  BSDA_NO_CONVERGENCE = 1,      /* no result */
  BSDA_INACCURATE = 2,          /* a result is returned, but it failed the accuracy check */
  BSDA_SIZE_OVERFLOW = 3,       /* a size does not fit bsda_int */
  BSDA_STOPPED = 4,             /* a callback or a monitor asked to stop */
  BSDA_NO_RICCATI_SOLUTION = 5, /* xBSDAX: the eigenpairs are valid, F is not */
  BSDA_RANGE_TOO_LARGE = 6,     /* xBSEVX: the range holds m > mm eigenvalues */
  BSDA_CORE_TOO_LARGE = 7,      /* distributed drivers: the core does not fit the workspace */
  BSDA_STEP_LIMIT = 11,         /* without the matrix: the best results so far are returned */
  BSDA_NOISE_LIMIT = 12,        /* the same, since tol lies below the noise of the product */
  BSDA_WRONG_FORM = 13,         /* the same, since the product is not that of a matrix of the form of H */
  BSDA_CALLBACK_FAILED = 14,    /* one of the caller's functions raised its flag; no result */
  BSDA_PRODUCT_NOT_FINITE = 15, /* the product or the preconditioner gave NaN or Inf; no result */
  BSDA_PROCESSES_DISAGREE = 16, /* another process cannot start, or has arguments that do not fit */
  BSDA_ON_POLE = 17,            /* xBSRSI: some frequencies are eigenvalues; the other results are valid */
  BSDA_BREAKDOWN = 18,          /* xBSLAN: a recurrence cannot go on; its lines so far are returned */
  BSDA_OUT_OF_MEMORY = -1010
};

/* bsda_options.region: the shape that holds the eigenvalues with Re > 0. */
enum {
  BSDA_REGION_NONE = 0,
  BSDA_REGION_INTERVAL = 1, /* [re_min, re_max] */
  BSDA_REGION_DISK = 2,     /* with that interval as its diameter */
  BSDA_REGION_ELLIPSE = 3,  /* with that interval as one axis, reaching up to im_max */
  BSDA_REGION_RECTANGLE = 4 /* that interval times [-im_max, im_max] */
};

/* bsda_options.remedy: what to do when a doubling step would break down. */
enum {
  BSDA_REMEDY_AUTO = 0, /* the double-Cayley transform, and the three recursions where that fails */
  BSDA_REMEDY_DOUBLE_CAYLEY = 1,
  BSDA_REMEDY_THREE_RECURSION = 2,
  BSDA_REMEDY_NONE = 3 /* start again from a transformed problem */
};

/* bsda_report.path: the method that gave the result. */
enum {
  BSDA_PATH_NONE = 0,
  BSDA_PATH_DOUBLING = 1,
  BSDA_PATH_DEFINITE = 2,
  BSDA_PATH_LIFT = 3, /* Cholesky, after unstable modes or zero modes were set aside */
  BSDA_PATH_QR = 4,
  BSDA_PATH_HERMITIAN_B = 5, /* xBSGEV: D = A and a Hermitian B, at half the order */
  BSDA_PATH_SYMMETRIC_B = 6, /* xBSGEV: D = conj(A) and a symmetric B, by the methods of xBSEV */
  BSDA_PATH_DAVIDSON = 7,    /* xBSEVI */
  BSDA_PATH_RESPONSE = 8,    /* xBSRSI */
  BSDA_PATH_LANCZOS = 9      /* xBSLAN */
};

/* The verdict of xBSSTB on a reference state. */
enum { BSDA_STABLE = 0, BSDA_MARGINAL = 1, BSDA_UNSTABLE = 2 };

/* The length of bsda_report.stability. */
enum { BSDA_STABILITY_LENGTH = 29 };

/* The length of IPARAM, RPARAM, ISTAT and RSTAT in the Fortran-callable expert drivers. */
enum { BSDA_PARAM_LENGTH = 32 };

/* The state after a doubling step. Later releases may append fields. */
typedef struct bsda_progress {
  int64_t step;    /* 1, 2, ..., counted across restarts */
  double norm_e;   /* Frobenius norm of E, which tends to 0 on all but imaginary and zero eigenvalues */
  double norm_f;   /* Frobenius norm of F */
  double distance; /* min |sigma(F) - 1| before the step, or -1 where no SVD was needed */
} bsda_progress;

/* Return nonzero to stop the solver. */
typedef int (*bsda_callback)(const bsda_progress* progress, void* context);

/* Options of xBSDAX. Zero the structure and set `size`: 0 is the default of every other field.
   Later releases append fields, and read only the first `size` bytes. */
typedef struct bsda_options {
  size_t size;  /* sizeof(bsda_options) */
  double shift; /* a > 0, in the units of A; it overrides the region. -1 takes the paper's bound. */
  double re_min, re_max, im_max; /* the region, with 0 < re_min <= re_max and im_max >= 0 */
  double tolerance;              /* the error allowed in F when the iteration stops */
  int64_t region;                /* BSDA_REGION_... */
  int64_t max_steps;             /* give up with BSDA_NO_CONVERGENCE after this many steps */
  int64_t remedy;                /* BSDA_REMEDY_... */
  int64_t svd_every_step;        /* nonzero: test for breakdown by xGESVD at every step */
  bsda_callback callback;        /* called after each step */
  void* context;                 /* handed to the callback */
} bsda_options;

/* What an expert driver did. Set `size` before the call: only the first `size` bytes are written. */
typedef struct bsda_report {
  size_t size;             /* sizeof(bsda_report) */
  double shift;            /* the last shift used, in the units of A */
  double residual;         /* estimate of max |H x - w x|_2 / (|H|_1 |x|_2) */
  int64_t path;            /* BSDA_PATH_... */
  int64_t steps;           /* doubling steps */
  int64_t double_cayley;   /* double-Cayley transforms */
  int64_t three_recursion; /* changes to the three recursions */
  int64_t restarts;        /* Bogoliubov restarts */
  int64_t refinements;     /* rounds of refinement */
  int64_t svds;            /* singular value decompositions of F */
  int64_t core_order;      /* order of the part solved by itself: 2n if QR solved the whole problem */
  int64_t imaginary_count; /* of the n eigenvalues: purely imaginary ones, */
  int64_t complex_count;   /* those on neither axis, */
  int64_t negative_count;  /* those with isgn = -1, */
  int64_t defective_count; /* and numerically defective ones */
  int64_t first_index;     /* xBSEVX: the place of w[0] among all n eigenvalues, from 1 */
  double stability[BSDA_STABILITY_LENGTH]; /* what xBSSTB reads; its layout is private */
  int64_t products;                        /* without the matrix: products with H, */
  int64_t calls;                           /* and the calls that they took */
} bsda_report;

#endif /* BSDA_TYPES_H */
