!> The six lowest states of a lattice exciton, without its matrices: bsda_demo_exciton [SIDE]
program demo_exciton
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use bsda, only: bsda_int, bse_lowest
  use lattice_exciton, only: apply_exciton, exciton, exciton_on
  implicit none

  type(exciton), allocatable :: model
  complex(dp), allocatable :: w(:), x(:, :)
  real(dp), allocatable :: residuals(:)
  integer(bsda_int) :: info, products
  character(len=16) :: argument
  integer :: side, status, j

  argument = "48"
  if (command_argument_count() > 0) call get_command_argument(1, argument)
  read (argument, *, iostat=status) side
  if (status /= 0) side = 0
  if (side < 3) error stop "SIDE is the number of k-points along each axis, and at least 3"
  allocate (model, source=exciton_on(side))

  call bse_lowest(apply_exciton, reshape(model%gaps, [side**2]), 6_bsda_int, w, x, residuals=residuals, &
    tol=1.0e-6_dp, context=model, info=info, products=products)

  print "(a, i0, a, i0, a, i0, /)", "n = ", side**2, ", ", products, " products, info = ", info
  print "(a5, a16, a12)", "state", "energy", "residual"
  print "(i5, f16.9, es12.1)", (j, real(w(j)), residuals(j), j=1, size(w))
  if (info /= 0) stop 1
  deallocate (model, w, x, residuals)
end program demo_exciton
