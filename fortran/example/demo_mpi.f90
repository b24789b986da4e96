!> A ring of coupled oscillators on any number of ranks: mpirun -np 4 bsda_demo_mpi
program demo_mpi
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use blacs, only: blacs_exit, blacs_get, blacs_gridinfo, blacs_gridinit, blacs_pinfo, descinit, owned
  use bsda_mpi, only: pzbsev
  implicit none

  integer, parameter :: n = 200, nb = 32
  real(dp), parameter :: energy = 1, hopping = 0.2_dp, coupling = 0.3_dp
  complex(dp), allocatable :: a(:, :), b(:, :), x(:, :), work(:)
  integer, allocatable :: rows(:), cols(:)
  complex(dp) :: w(n), size_of_work(1)
  real(dp) :: rwork(1), lowest
  integer :: rank, ranks, context, nprow, npcol, myrow, mycol, desc(9), descx(9), isgn(n), iwork(1), info, j

  ! The squarest grid.
  call blacs_pinfo(rank, ranks)
  nprow = maxval([(j, j=1, ranks)], mask=[(mod(ranks, j) == 0 .and. j*j <= ranks, j=1, ranks)])
  call blacs_get(-1, 0, context)
  call blacs_gridinit(context, "R", nprow, ranks/nprow)
  call blacs_gridinfo(context, nprow, npcol, myrow, mycol)

  ! Each rank fills its own part of A and B.
  rows = owned(n, nb, myrow, nprow)
  cols = owned(n, nb, mycol, npcol)
  allocate (a(size(rows), size(cols)), b(size(rows), size(cols)), x(size(owned(2*n, nb, myrow, nprow)), size(cols)))
  do j = 1, size(cols)
    a(:, j) = merge(energy, 0.0_dp, rows == cols(j)) - merge(hopping, 0.0_dp, mod(abs(rows - cols(j)), n - 2) == 1)
    b(:, j) = merge(cmplx(0, coupling, dp), (0.0_dp, 0.0_dp), rows == cols(j))
  end do
  call descinit(desc, n, n, nb, nb, 0, 0, context, max(1, size(a, 1)), info)
  call descinit(descx, 2*n, n, nb, nb, 0, 0, context, max(1, size(x, 1)), info)

  call pzbsev("V", "L", n, a, 1, 1, desc, b, 1, 1, desc, w, isgn, x, 1, 1, descx, &
    size_of_work, -1, rwork, -1, iwork, -1, info)
  if (info /= 0) stop 1
  allocate (work(int(size_of_work(1))))
  call pzbsev("V", "L", n, a, 1, 1, desc, b, 1, 1, desc, w, isgn, x, 1, 1, descx, &
    work, size(work), rwork, 1, iwork, 1, info)
  if (info /= 0) stop 1

  lowest = sqrt((energy - 2*hopping)**2 - coupling**2)
  if (abs(w(1) - lowest) > 1.0e-12_dp) stop 1
  if (rank == 0) print "(2(a, i0), 2(a, f14.12))", "Grid ", nprow, " x ", npcol, ": lowest eigenvalue ", real(w(1)), &
    ", exact ", lowest
  deallocate (a, b, x, work, rows, cols)
  call blacs_exit(0)
end program demo_mpi
