// The list of the routines in libbsda. A line gives a routine its entry points and its messages.
#pragma once

#include "abi/routines/batch.hpp"
#include "abi/routines/general.hpp"
#include "abi/routines/lanczos.hpp"
#include "abi/routines/lowest.hpp"
#include "abi/routines/response.hpp"
#include "abi/routines/solvers.hpp"
#include "abi/routines/spectra.hpp"
#include "abi/routines/stability.hpp"
#include "abi/routines/transitions.hpp"

// F(name, its table, the struct of its call, WORKSPACE or NO_WORKSPACE, ...). XERBLA gets the table's name.
#define FOR_ROUTINES(F, ...)                        \
  F(bsev, BSEV, Bsev, WORKSPACE, __VA_ARGS__)       \
  F(bsda, BSDA, Bsda, WORKSPACE, __VA_ARGS__)       \
  F(bsevx, BSEVX, Bsevx, WORKSPACE, __VA_ARGS__)    \
  F(bsdax, BSDAX, Bsdax, WORKSPACE, __VA_ARGS__)    \
  F(bsgev, BSGEV, Bsgev, WORKSPACE, __VA_ARGS__)    \
  F(bsgevx, BSGEVX, Bsgevx, WORKSPACE, __VA_ARGS__) \
  F(bsevb, BSEVB, Bsevb, WORKSPACE, __VA_ARGS__)    \
  F(bsgevb, BSGEVB, Bsgevb, WORKSPACE, __VA_ARGS__) \
  F(bsevt, BSEVT, Bsevt, WORKSPACE, __VA_ARGS__)    \
  F(bsevi, BSEVI, Bsevi, WORKSPACE, __VA_ARGS__)    \
  F(bsrsi, BSRSI, Bsrsi, WORKSPACE, __VA_ARGS__)    \
  F(bslan, BSLAN, Bslan, WORKSPACE, __VA_ARGS__)    \
  F(bsmul, BSMUL, Bsmul, NO_WORKSPACE, __VA_ARGS__) \
  F(bsstb, BSSTB, Bsstb, NO_WORKSPACE, __VA_ARGS__) \
  F(bswgt, BSWGT, Bswgt, NO_WORKSPACE, __VA_ARGS__) \
  F(bsamp, BSAMP, Bsamp, NO_WORKSPACE, __VA_ARGS__) \
  F(bsdos, BSDOS, Bsdos, NO_WORKSPACE, __VA_ARGS__) \
  F(bsabs, BSABS, Bsabs, NO_WORKSPACE, __VA_ARGS__) \
  F(bsrsp, BSRSP, Bsrsp, NO_WORKSPACE, __VA_ARGS__) \
  F(bsten, BSTEN, Bsten, NO_WORKSPACE, __VA_ARGS__)
