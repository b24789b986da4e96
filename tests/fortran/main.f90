!> Runs the test of the module that its argument names.
program test_fortran
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use argument_tests, only: test_bad_arguments, test_callback, test_failure_without_info, test_methods, &
    test_options, test_room
  use bsda, only: bsda_int, bsda_report, bse_solve, zbsda
  use checks, only: check, checks_failed, checks_made
  use crystal_data, only: load_crystal
  use driver_spectrum_ratios, only: bottleneck_matching
  use lowest_tests_c, only: test_lowest_c
  use lowest_tests_d, only: test_lowest_d
  use lowest_tests_s, only: test_lowest_s
  use lowest_tests_z, only: test_lowest_z
  use response_tests_c, only: test_response_c
  use response_tests_d, only: test_response_d
  use response_tests_s, only: test_response_s
  use response_tests_z, only: test_response_z
  use solve_tests_c, only: test_c
  use solve_tests_d, only: test_d
  use solve_tests_s, only: test_s
  use solve_tests_z, only: test_z
  implicit none

  character(len=4096) :: name

  call get_command_argument(1, name)
  select case (name)
  case ("precisions")
    call test_s()
    call test_d()
    call test_c()
    call test_z()
  case ("arguments")
    call test_bad_arguments()
    call test_methods()
    call test_options()
    call test_callback()
    call test_room()
  case ("lowest")
    call test_lowest_s()
    call test_lowest_d()
    call test_lowest_c()
    call test_lowest_z()
  case ("response")
    call test_response_s()
    call test_response_d()
    call test_response_c()
    call test_response_z()
  case ("failure_without_info")
    call test_failure_without_info()
  case ("matching")
    call check(all(bottleneck_matching(reshape([1.0_dp, 2.0_dp, 8.0_dp, 1.0_dp, 9.0_dp, 7.0_dp], [3, 2])) == [2, 1]), &
      "a later column can take the row of an earlier one")
  case default
    call test_crystal(trim(name))
  end select
  print "(i0, a, i0, a)", checks_made, " checks, ", checks_failed, " failed"
  if (checks_failed > 0) stop 1

contains

  subroutine test_crystal(folder)
    character(len=*), intent(in) :: folder
    integer(bsda_int), parameter :: n = 128, query = -1
    complex(dp), allocatable :: a(:, :), b(:, :), x(:, :), work(:)
    real(dp), allocatable :: rwork(:)
    integer(bsda_int), allocatable :: iwork(:)
    complex(dp) :: w(n), lwork(1)
    real(dp) :: abinit(n), lrwork(1)
    integer(bsda_int) :: isgn(n), liwork(1), info
    type(bsda_report) :: report

    allocate (a(n, n), b(n, n), x(2*n, n))
    call load_crystal(folder, a, b, abinit)

    call bse_solve(a, b, w, x)
    call check(all(abs(w - abinit) < 1.0e-13_dp), "bse_solve gives ABINIT's energies")
    w = 0
    call bse_solve(a, b, w, x, method="doubling", report=report)
    call check(all(abs(w - abinit) < 1.0e-13_dp), "bse_solve by doubling gives ABINIT's energies")
    call check(report%steps >= 1 .and. report%steps <= 7, "doubling takes at most 7 steps")

    w = 0
    call zbsda("V", "L", n, a, n, b, n, w, isgn, x, 2*n, lwork, query, lrwork, query, liwork, query, info)
    allocate (work(int(lwork(1))), rwork(int(lrwork(1))), iwork(liwork(1)))
    call zbsda("Vectors", "Lower", n, a, n, b, n, w, isgn, x, 2*n, work, size(work, 1, bsda_int), &
      rwork, size(rwork, 1, bsda_int), iwork, liwork(1), info)
    call check(info == 0 .and. all(abs(w - abinit) < 1.0e-13_dp) .and. all(isgn == 1), "ZBSDA gives ABINIT's energies")
  end subroutine test_crystal

end program test_fortran
