!> The calls that each routine gets on each problem.
module driver_suite
  use bsda, only: bsda_iparam_region, bsda_iparam_remedy, bsda_iparam_svd_every_step, bsda_region_rectangle, &
    bsda_remedy_double_cayley, bsda_remedy_three_recursion, bsda_rparam_im_max, bsda_rparam_re_max, &
    bsda_rparam_re_min, bsda_rparam_shift
  use driver_calls, only: general_call, is_general, legal_call, solution, solver, solver_call
  use driver_general, only: form_count, generate_general
  use driver_generator, only: generate, type_count
  use driver_input, only: routine_plan, test_plan
  use driver_precisions, only: dp, rounded
  use driver_problem, only: test_problem
  use driver_random, only: draw, random_stream, seeded_stream
  use driver_ratios, only: has_result, test_ratios
  use driver_report, only: record_ratios, summarise_ratios, test_report
  implicit none
  private
  public :: test_routine

  ! A region or a window must not be empty, even where all real parts are 0. This is relative to the norm of H.
  real(dp), parameter :: least_bound = 0.01_dp

contains

  !> The routine's name is an optional P, the precision, and the family.
  subroutine test_routine(plan, routine, solve, report)
    type(test_plan), intent(in) :: plan
    type(routine_plan), intent(in) :: routine
    procedure(solver) :: solve
    type(test_report), intent(inout) :: report
    type(test_problem) :: problem
    type(solver_call), allocatable :: calls(:)
    integer :: i, matrix_type, form, letter

    letter = scan(routine%name, "SDCZ")
    associate (precision => routine%name(letter:letter), family => routine%name(letter + 1:))
      do i = 1, size(plan%sizes)
        do matrix_type = 1, type_count
          if (.not. routine%types(matrix_type)) cycle
          do form = 1, merge(form_count, 1, is_general(family))
            if (is_general(family)) then
              problem = generate_general(matrix_type, plan%sizes(i), precision, plan%seed, form)
              calls = [general_call(family, problem, "V", merge("L", "U", mod(form + i, 2) == 0), &
                mod(matrix_type, 2)), general_call(family, problem, "n", "u", 0)]
            else
              problem = generate(matrix_type, plan%sizes(i), precision, plan%seed)
              call choose_calls(family, problem, seeded_stream([matrix_type, problem%n, plan%seed]), calls)
            end if
            call test_calls(routine%name, matrix_type, problem, calls, solve, report)
          end do
        end do
      end do
    end associate
    call summarise_ratios(report, routine%name)
  end subroutine test_routine

  subroutine test_calls(routine, matrix_type, problem, calls, solve, report)
    character(len=*), intent(in) :: routine
    integer, intent(in) :: matrix_type
    type(test_problem), intent(in) :: problem
    type(solver_call), intent(in) :: calls(:)
    procedure(solver) :: solve
    type(test_report), intent(inout) :: report
    type(solution) :: outcome
    complex(dp), allocatable :: reference(:)
    integer :: k

    do k = 1, size(calls)
      call solve(problem, calls(k), calls(k), outcome)
      call record_ratios(report, routine, matrix_type, calls(k), outcome, &
        test_ratios(problem, calls(k), outcome, reference))
      if (k > 1 .or. .not. has_result(outcome)) cycle
      if (size(outcome%w) == size(problem%spectrum)) call move_alloc(outcome%w, reference)
    end do
  end subroutine test_calls

  ! Every JOBX and UPLO in both letter cases, with tight and padded arrays. The first call is the reference.
  pure subroutine choose_calls(family, problem, stream, calls)
    character(len=*), intent(in) :: family
    type(test_problem), intent(in) :: problem
    type(random_stream), intent(in) :: stream
    type(solver_call), allocatable, intent(out) :: calls(:)

    calls = [legal_call(family, problem%n, "A", "L", 1), legal_call(family, problem%n, "V", "U", 0), &
      legal_call(family, problem%n, "n", "l", 0), legal_call(family, problem%n, "a", "u", 2)]
    if (family == "BSDAX") call vary_options(problem, calls)
    if (family == "BSEVX") call vary_ranges(problem, stream, calls)
  end subroutine choose_calls

  pure subroutine vary_options(problem, calls)
    type(test_problem), intent(in) :: problem
    type(solver_call), intent(inout) :: calls(4)
    real(dp) :: re_max

    calls(1)%jobf = "V"

    ! The algorithm as published.
    calls(2)%rparam(bsda_rparam_shift) = -1
    calls(2)%iparam(bsda_iparam_svd_every_step) = 1
    calls(2)%iparam(bsda_iparam_remedy) = bsda_remedy_double_cayley
    calls(2)%ldf = 1

    re_max = max(least_bound, maxval(real(problem%spectrum%w)))
    calls(3)%iparam(bsda_iparam_region) = bsda_region_rectangle
    calls(3)%rparam(bsda_rparam_re_min) = problem%norm* &
      min(re_max, max(least_bound, minval(real(problem%spectrum%w))))
    calls(3)%rparam(bsda_rparam_re_max) = problem%norm*re_max
    calls(3)%rparam(bsda_rparam_im_max) = problem%norm*max(0.0_dp, maxval(aimag(problem%spectrum%w)))
    calls(3)%jobf = "v"

    calls(4)%rparam(bsda_rparam_shift) = problem%norm/2
    calls(4)%iparam(bsda_iparam_remedy) = bsda_remedy_three_recursion
  end subroutine vary_options

  pure subroutine vary_ranges(problem, seeded, calls)
    type(test_problem), intent(in) :: problem
    type(random_stream), intent(in) :: seeded
    type(solver_call), intent(inout) :: calls(4)
    type(random_stream) :: stream
    real(dp) :: u(5), top

    stream = seeded
    call draw(stream, 0.0_dp, 1.0_dp, u)
    calls(2:)%range = ["I", "i", "V"]
    if (problem%n > 0) then
      ! The lowest few, and a range from the middle.
      calls(2)%iu = 1 + int(u(1)*problem%n/2)
      calls(3)%il = 1 + int(minval(u(2:3))*problem%n)
      calls(3)%iu = 1 + int(maxval(u(2:3))*problem%n)
      calls(2:3)%mm = calls(2:3)%iu - calls(2:3)%il + 3
    end if
    top = problem%norm*max(least_bound, maxval(real(problem%spectrum%w)))
    calls(4)%vl = rounded(top*(u(4) - 0.3_dp), problem%letter)
    calls(4)%vu = rounded(top*(u(4) + u(5) - 0.2_dp), problem%letter)
  end subroutine vary_ranges

end module driver_suite
