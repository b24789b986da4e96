! Two uncoupled modes with w = sqrt(a^2 - b^2) = 4 and 12.
program client
  use, intrinsic :: iso_fortran_env, only: real64
  use bsda, only: bsda_int, bse_solve
  implicit none
  complex(real64), parameter :: a(2, 2) = reshape([5, 0, 0, 13], [2, 2]), b(2, 2) = reshape([3, 0, 0, 5], [2, 2])
  complex(real64) :: w(2), x(4, 2)
  integer(bsda_int) :: info

  call bse_solve(a, b, w, x, info=info)
  if (info /= 0 .or. .not. all(abs(w - [4, 12]) < 1.0e-12_real64)) error stop "wrong eigenvalues"
  print "(a)", "client passed"
end program client
