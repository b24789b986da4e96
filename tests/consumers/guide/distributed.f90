! Runs the switching guide's call of PZBSEV on a grid of one process, for the eigenvalues 4 and 12.
program distributed
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  integer, parameter :: n = 2
  include "declarations.inc"
  complex(real64), allocatable :: work(:)
  real(real64), allocatable :: rwork(:)
  integer, allocatable :: iwork(:)
  real(real64) :: lambda(n)
  integer :: desca(9), descb(9), descx(9), context, lwork, lrwork, liwork

  call blacs_get(-1, 0, context)
  call blacs_gridinit(context, "R", 1, 1)
  call descinit(desca, n, n, n, n, 0, 0, context, n, info)
  call descinit(descx, 2*n, n, n, n, 0, 0, context, 2*n, info)
  descb = desca
  y = 0
  a = reshape([5, 0, 0, 13], [n, n])
  b = reshape([3, 0, 0, 5], [n, n])

  w = 0
  lwork = -1
  lrwork = -1
  liwork = -1
  ! The first pass is the workspace query.
  do j = 1, 2
    allocate (work(abs(lwork)), rwork(abs(lrwork)), iwork(abs(liwork)))
    include "pzbsev.inc"
    if (j == 2 .or. info /= 0) exit
    lwork = int(work(1))
    lrwork = int(rwork(1))
    liwork = iwork(1)
    deallocate (work, rwork, iwork)
  end do
  call blacs_exit(0)

  include "stable.inc"
  if (.not. (stable .and. all(abs(lambda - [4, 12]) < 1.0e-12_real64))) error stop "wrong eigenvalues"
  print "(a)", "examples passed"
end program distributed
