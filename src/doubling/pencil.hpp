// The Cayley transform of H as a symplectic pencil ( [ E 0 ; F I ], [ I conj(F) ; 0 conj(E) ] ).
#pragma once

#include "dense/algebra.hpp"

namespace bsda {

// E is Hermitian and F symmetric. Both are stored whole.
template <class M>
struct Pencil {
  M e, f;
};

}  // namespace bsda
