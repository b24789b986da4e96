!> The calls that xBSEVI gets on each problem, and its error exits.
module driver_iterative
  use bsda, only: bsda_iteration_gsum, bsda_iteration_max_block, bsda_iteration_max_steps, &
    bsda_iteration_max_vectors, bsda_iteration_monitr, bsda_iteration_offset, bsda_iteration_precon, &
    bsda_param_length, bsda_step_limit
  use driver_calls, only: legal_call, solution, solver, solver_call
  use driver_generator, only: generate, is_iterative_type, type_count
  use driver_input, only: routine_plan, test_plan
  use driver_precisions, only: dp, is_real, unit_roundoff
  use driver_problem, only: test_problem
  use driver_ratios, only: test_ratios
  use driver_report, only: record_error_exit, record_ratios, summarise_error_exits, summarise_ratios, test_report
  implicit none
  private
  public :: test_iterative_routine, test_iterative_error_exits

  ! TOL is this many units of the ratios.
  real(dp), parameter :: tol_in_units = 10

contains

  ! K is in iu, and ABOVE in vl.
  pure type(solver_call) function lowest_call(problem, jobp, k, padding) result(args)
    type(test_problem), intent(in) :: problem
    character(len=1), intent(in) :: jobp
    integer, intent(in) :: k, padding

    args = legal_call("BSEVI", problem%n, "V", "L", padding)
    args%range = "I"
    args%jobp = jobp
    args%iu = min(k, problem%n)
    args%tol = tol_in_units*problem%unit*problem%norm
  end function lowest_call

  !> Every type is solved whole. The types that suit an iteration are also solved for a few states.
  subroutine test_iterative_routine(plan, routine, solve, report)
    type(test_plan), intent(in) :: plan
    type(routine_plan), intent(in) :: routine
    procedure(solver) :: solve
    type(test_report), intent(inout) :: report
    type(test_problem) :: problem
    type(solver_call) :: calls(3)
    type(solution) :: outcome
    integer :: i, matrix_type, k

    do i = 1, size(plan%sizes)
      do matrix_type = 1, type_count
        if (.not. routine%types(matrix_type)) cycle
        problem = generate(matrix_type, plan%sizes(i), routine%name(1:1), plan%seed)
        problem%unit = max(problem%unit, unit_roundoff(problem%letter)**0.8_dp)
        calls = [lowest_call(problem, "S", problem%n, 1), lowest_call(problem, "h", 3, 0), &
          lowest_call(problem, "s", 5, 2)]
        calls(2)%iparam([bsda_iteration_precon, bsda_iteration_monitr, bsda_iteration_gsum]) = 1
        calls(3)%iparam(bsda_iteration_max_vectors) = 4*calls(3)%iu + 48
        calls(3)%iparam(bsda_iteration_max_block) = 3
        do k = 1, merge(size(calls), 1, is_iterative_type(matrix_type))
          call solve(problem, calls(k), calls(k), outcome)
          call record_ratios(report, routine%name, matrix_type, calls(k), outcome, &
            test_ratios(problem, calls(k), outcome))
        end do
      end do
    end do
    call summarise_ratios(report, routine%name)
  end subroutine test_iterative_routine

  subroutine test_iterative_error_exits(routine, solve, report)
    character(len=*), intent(in) :: routine
    procedure(solver) :: solve
    type(test_report), intent(inout) :: report
    integer, parameter :: n = 20, definite_type = 6
    character(len=*), parameter :: mistakes(*) = [character(len=32) :: "JOBP = '/'", "N = -1", "K > N", "TOL = 0", &
      "ABOVE < 0", "NS < 0", "LDX < 2N", "IPARAM with too few vectors", "IPARAM with an offset alone", &
      "IPARAM with an unused entry", "LWORK = 1", "a single step"]
    ! In a complex routine. WI moves the later ones by one. 0 stands for no illegal argument.
    integer, parameter :: positions(*) = [1, 2, 9, 10, 11, 12, 17, 19, 19, 19, 23, 0], position_of_w = 14
    type(test_problem) :: problem
    type(solver_call) :: legal, actual(size(mistakes))
    type(solution) :: outcome
    integer :: i, position
    logical :: passed

    problem = generate(definite_type, n, routine(1:1), 1)
    legal = lowest_call(problem, "S", 2, 0)
    actual = legal
    actual(1)%jobp = "/"
    actual(2)%n = -1
    actual(3)%iu = n + 1
    actual(4)%tol = 0
    actual(5)%vl = -1
    actual(6)%ns = -1
    actual(7)%ldx = 2*n - 1
    actual(8)%iparam(bsda_iteration_max_vectors) = 4*legal%iu + 31
    actual(9)%iparam(bsda_iteration_offset) = 1
    actual(10)%iparam(bsda_param_length) = 1
    actual(11)%lwork = 1
    actual(12)%iparam(bsda_iteration_max_steps) = 1
    do i = 1, size(mistakes)
      position = positions(i) + merge(1, 0, is_real(routine(1:1)) .and. positions(i) > position_of_w)
      call solve(problem, legal, actual(i), outcome)
      if (position > 0) then
        passed = outcome%info == -position .and. outcome%xerbla_name == routine .and. &
          outcome%xerbla_position == position
      else
        passed = outcome%info == bsda_step_limit .and. outcome%xerbla_name == ""
      end if
      call record_error_exit(report, routine, trim(mistakes(i)), merge(-position, int(bsda_step_limit), position > 0), &
        outcome, passed .and. outcome%intact)
    end do
    call summarise_error_exits(report, routine)
  end subroutine test_iterative_error_exits

end module driver_iterative
