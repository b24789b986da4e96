!> The lowest excitons of gallium arsenide, beside ABINIT's: bsda_demo testing-data/GaAs_128
program demo
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use bsda, only: bsda_report, bse_solve
  use crystal_data, only: load_crystal
  implicit none

  integer, parameter :: n = 128
  real(dp), parameter :: electronvolts = 27.21138386_dp  ! in one Hartree, as ABINIT has it
  complex(dp), allocatable :: a(:, :), b(:, :), w(:), x(:, :), h(:, :)
  real(dp) :: abinit(n), residual(n), h_norm
  type(bsda_report) :: report
  character(len=4096) :: folder
  integer :: j

  folder = "testing-data/GaAs_128"
  if (command_argument_count() > 0) call get_command_argument(1, folder)
  allocate (a(n, n), b(n, n), w(n), x(2*n, n), h(2*n, 2*n))
  call load_crystal(trim(folder), a, b, abinit)

  call bse_solve(a, b, w, x, method="doubling", report=report)

  h(:n, :) = reshape([a, b], [n, 2*n])
  h(n + 1:, :) = -conjg(reshape([b, a], [n, 2*n]))
  h_norm = maxval(sum(abs(h), dim=1))
  do j = 1, n
    residual(j) = norm2(abs(matmul(h, x(:, j)) - w(j)*x(:, j)))/(h_norm*norm2(abs(x(:, j))))
  end do

  print "(a, i0, a, i0, a, /)", "GaAs, n = ", n, ", solved in ", report%steps, " doubling steps"
  print "(a7, 2a18, a12)", "exciton", "BSDA (eV)", "ABINIT (eV)", "residual"
  print "(i7, 2f18.12, es12.1)", (j, real(w(j))*electronvolts, abinit(j)*electronvolts, residual(j), j=1, 8)
  print "(/, a, es8.1, a)", "Largest difference from ABINIT, of all excitons:", maxval(abs(w - abinit)), " Hartree"
  print "(a, es8.1)", "Largest residual |H x - w x| / (|H| |x|):", maxval(residual)
  if (.not. all(abs(w - abinit) < 1.0e-13_dp)) stop 1
  deallocate (a, b, w, x, h)
end program demo
