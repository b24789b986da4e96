!> Tests the installed solvers, and with them the BLAS and LAPACK below: bsda_test < bsda.in
program bsda_test
  use, intrinsic :: iso_fortran_env, only: error_unit
  use driver_families, only: known_routines, test_in_family
  use driver_generator, only: type_count, type_name
  use driver_input, only: read_plan, test_plan
  use driver_ratios, only: test_count, test_names
  use driver_report, only: begin_report, end_report, exit_bad_input, exit_passed, exit_with, test_report
  implicit none

  character(len=:), allocatable :: path, error
  type(test_plan) :: plan
  type(test_report) :: report
  integer :: i, status

  call get_command_argument(1, length=i)
  allocate (character(len=i) :: path)
  if (i > 0) call get_command_argument(1, path)
  if (path == "-h" .or. path == "--help") then
    call print_help()
    call exit_with(exit_passed)
  end if
  if (path == "-") path = ""
  if (command_argument_count() > 1) then
    error = "expected at most one input file; see bsda_test --help"
  else
    call read_plan(path, known_routines(), plan, error)
  end if
  if (allocated(error)) then
    write (error_unit, "(2a)") "bsda_test: ", error
    call exit_with(exit_bad_input)
  end if

  call begin_report(report, plan)
  do i = 1, size(plan%routines)
    call test_in_family(plan, plan%routines(i), report)
  end do
  call end_report(report, status)
  call exit_with(status)

contains

  subroutine print_help()
    integer :: k

    print "(a)", "Usage: bsda_test FILE, or bsda_test < FILE", &
      "Tests the BSDA solvers on matrices with known spectra.", &
      "Exit status: 0 if all tests pass, 1 if one fails, 2 if the input is malformed.", "", &
      "An input file:", "", "  A title", "  3          Number of sizes", "  1 10 50    Sizes", &
      "  30.0       Threshold of the test ratios", "  T          Test the error exits", "  1          Seed", &
      "  ZBSEV      ! a routine, on all matrix types", "  DBSDA 1 6-10", "", "Routines:"
    print "(4(2x, a))", known_routines()
    print "(/, a, /, (i4, 2x, a))", "Matrix types:", (k, type_name(k), k=1, type_count)
    print "(/, a, /, (i4, 2x, a))", "Tests:", (k, trim(test_names(k)), k=1, test_count)
  end subroutine print_help

end program bsda_test
