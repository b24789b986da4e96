!> Counts the tests, and prints failures and summaries in the manner of LAPACK's test programs.
module driver_report
  use, intrinsic :: iso_c_binding, only: c_int
  use, intrinsic :: iso_fortran_env, only: error_unit, output_unit
  use bsda, only: bsda_int
  use driver_calls, only: describe, solution, solver_call
  use driver_generator, only: type_name
  use driver_input, only: test_plan
  use driver_precisions, only: dp
  use driver_ratios, only: skipped, test_names, violated
  implicit none
  private
  public :: begin_report, record_ratios, record_error_exit, summarise_ratios, summarise_error_exits
  public :: end_report, exit_with

  integer, parameter, public :: exit_passed = 0, exit_failed = 1, exit_bad_input = 2

  type :: tally
    integer :: run = 0, failed = 0
  end type tally

  type, public :: test_report
    logical :: prints = .true.  !< false on all but one process of a distributed run
    real(dp) :: threshold = 0, largest = 0
    type(tally) :: section, total
  end type test_report

  interface
    subroutine c_exit(status) bind(c, name="exit")
      import :: c_int
      implicit none
      integer(c_int), value, intent(in) :: status
    end subroutine c_exit
  end interface

contains

  subroutine begin_report(report, plan)
    type(test_report), intent(inout) :: report
    type(test_plan), intent(in) :: plan

    report%threshold = plan%threshold
    if (.not. report%prints) return
    print "(1x, a, /)", plan%title
    print "(1x, a, i0, a)", "BSDA test driver, with ", storage_size(0_bsda_int), "-bit integers"
    print "(1x, a, (t12, 12i6))", "Sizes:", plan%sizes
    print "(1x, a, i0)", "Seed: ", plan%seed
    print "(1x, a, g0.4, /)", "Routines pass if every test ratio is less than ", plan%threshold
  end subroutine begin_report

  subroutine count_test(report, passed)
    type(test_report), intent(inout) :: report
    logical, intent(in) :: passed

    report%section%run = report%section%run + 1
    if (.not. passed) report%section%failed = report%section%failed + 1
  end subroutine count_test

  subroutine record_ratios(report, routine, matrix_type, args, outcome, ratios)
    type(test_report), intent(inout) :: report
    character(len=*), intent(in) :: routine
    integer, intent(in) :: matrix_type
    type(solver_call), intent(in) :: args
    type(solution), intent(in) :: outcome
    real(dp), intent(in) :: ratios(:)
    character(len=80) :: verdict
    integer :: test

    do test = 1, size(ratios)
      if (ratios(test) == skipped) cycle
      call count_test(report, ratios(test) < report%threshold)
      if (ratios(test) < report%threshold) report%largest = max(report%largest, ratios(test))
      if (ratios(test) < report%threshold .or. .not. report%prints) cycle
      if (ratios(test) < violated) then
        write (verdict, "(a, es10.2e3)") "ratio =", ratios(test)
      else if (outcome%info /= 0 .or. outcome%xerbla_name /= "") then
        write (verdict, "(2a)") "violated, ", status_text(outcome)
      else
        verdict = "violated"
      end if
      print "(1x, 2a, i0, a, i0, 5a, i0, 4a)", trim(routine), ": N=", args%n, ", type ", matrix_type, " (", &
        type_name(matrix_type), "), ", describe(args), ", test ", test, " (", trim(test_names(test)), "): ", &
        trim(verdict)
    end do
  end subroutine record_ratios

  subroutine record_error_exit(report, routine, mistake, expected, outcome, passed)
    type(test_report), intent(inout) :: report
    character(len=*), intent(in) :: routine, mistake
    integer, intent(in) :: expected
    type(solution), intent(in) :: outcome
    logical, intent(in) :: passed

    call count_test(report, passed)
    if (passed .or. .not. report%prints) return
    print "(1x, 4a, i0, 3a)", trim(routine), ": ", mistake, " should give INFO = ", expected, ", but gave ", &
      status_text(outcome), trim(merge("                     ", " and overwrote memory", outcome%intact))
  end subroutine record_error_exit

  function status_text(outcome) result(text)
    type(solution), intent(in) :: outcome
    character(len=:), allocatable :: text
    character(len=100) :: buffer

    if (outcome%xerbla_name == "") then
      write (buffer, "(a, i0, a)") "INFO = ", outcome%info, " without XERBLA"
    else
      write (buffer, "(a, i0, 3a, i0, a)") "INFO = ", outcome%info, " with XERBLA(", trim(outcome%xerbla_name), &
        ", ", outcome%xerbla_position, ")"
    end if
    text = trim(buffer)
  end function status_text

  subroutine summarise_error_exits(report, routine)
    type(test_report), intent(inout) :: report
    character(len=*), intent(in) :: routine

    if (report%prints .and. report%section%failed == 0) then
      print "(1x, 2a, i0, a)", trim(routine), " passed the tests of the error exits (", &
        report%section%run, " tests done)"
    else if (report%prints) then
      print "(1x, 3a)", "*** ", trim(routine), " failed the tests of the error exits ***"
    end if
    call close_section(report)
  end subroutine summarise_error_exits

  subroutine summarise_ratios(report, routine)
    type(test_report), intent(inout) :: report
    character(len=*), intent(in) :: routine

    if (report%prints .and. report%section%failed == 0) then
      print "(1x, 3a, i0, a, es9.2, a, /)", "All tests for ", trim(routine), " passed the threshold (", &
        report%section%run, " tests run, largest ratio", report%largest, ")"
    else if (report%prints) then
      print "(1x, 2a, i0, a, i0, a, /)", trim(routine), ": ", report%section%failed, " out of ", &
        report%section%run, " tests failed to pass the threshold"
    end if
    call close_section(report)
  end subroutine summarise_ratios

  subroutine close_section(report)
    type(test_report), intent(inout) :: report

    report%total = tally(report%total%run + report%section%run, report%total%failed + report%section%failed)
    report%section = tally()
    report%largest = 0
    flush (output_unit)
  end subroutine close_section

  !> Prints the last line, and gives the exit status.
  subroutine end_report(report, status)
    type(test_report), intent(in) :: report
    integer, intent(out) :: status

    status = merge(exit_passed, exit_failed, report%total%failed == 0)
    if (report%prints .and. status == exit_passed) then
      print "(1x, a, i0, a)", "End of tests: all ", report%total%run, " passed"
    else if (report%prints) then
      print "(1x, a, i0, a, i0, a)", "End of tests: ", report%total%failed, " out of ", report%total%run, " FAILED"
    end if
  end subroutine end_report

  !> Unlike STOP, this prints nothing of its own.
  subroutine exit_with(status)
    integer, intent(in) :: status

    flush (output_unit)
    flush (error_unit)
    call c_exit(int(status, c_int))
  end subroutine exit_with

end module driver_report
