!> The calls that xBSRSI and xBSLAN get on each problem, their ratios, and their error exits.
module driver_tensors
  use bsda, only: bsda_defective, bsda_iteration_gsum, bsda_iteration_max_block, bsda_iteration_max_steps, &
    bsda_iteration_max_vectors, bsda_iteration_monitr, bsda_iteration_precon, bsda_noise_limit, &
    bsda_breakdown, bsda_rstat_residual, bsda_step_limit, bsda_success
  use driver_calls, only: solution, solver, solver_call, upper
  use driver_generator, only: generate, type_count
  use driver_input, only: routine_plan, test_plan
  use driver_precisions, only: dp, is_finite, is_real, unit_roundoff
  use driver_problem, only: test_problem
  use driver_ratios, only: demand, info_test, memory_test, response_test, skipped, test_count, violated
  use driver_report, only: record_error_exit, record_ratios, summarise_error_exits, summarise_ratios, test_report
  implicit none
  private
  public :: dipoles, test_tensor_routine, test_tensor_error_exits

  !> In units of |H|_1. They lie among the eigenvalues, and one line width above the real axis.
  real(dp), parameter, public :: line_width = 0.17_dp
  complex(dp), parameter, public :: frequencies(*) = cmplx([0.03_dp, 0.29_dp, 0.61_dp], line_width, dp)

contains

  !> They have few digits, so that every precision holds them.
  pure function dipoles(problem, args) result(d)
    type(test_problem), intent(in) :: problem
    type(solver_call), intent(in) :: args
    complex(dp) :: d(problem%n, args%nd)
    integer :: i, k

    d = reshape([((cmplx(mod(7*i*i + 5*k, 19) - 8.5_dp, mod(3*i + 11*k*i, 13) - 6, dp), i=1, problem%n), &
      k=1, int(args%nd))], shape(d))/8
    if (is_real(problem%letter)) d = real(d)
  end function dipoles

  pure type(solver_call) function tensor_call(family, problem, letters, nd, padding) result(args)
    character(len=*), intent(in) :: family
    type(test_problem), intent(in) :: problem
    character(len=4), intent(in) :: letters  !< JOBP, CONV, JOBX and JOB
    integer, intent(in) :: nd, padding

    args = solver_call(family=family, jobp=letters(1:1), conv=letters(2:2), jobx=letters(3:3), job=letters(4:4), &
      n=problem%n, nd=nd, nz=size(frequencies), steps=4*problem%n + 40)
    ! Where no lines can hold a Jordan block, xBSLAN takes every step that it is allowed. Only the wide tolerance
    ! of single precision may still be met late.
    if (scan(problem%letter, "DZ") > 0 .and. any(problem%spectrum%overlap == 0 .and. problem%spectrum%w /= 0)) then
      args%steps = 2*problem%n + 8
    end if
    args%ldd = max(problem%n, 1) + padding
    args%ldx = max(2*problem%n, 1) + 2*padding
    args%ldr = args%nz + 3*padding
    args%ldf = 2*args%steps + 3*padding
    args%tol = unit_roundoff(problem%letter)**0.45_dp
    args%width = line_width*problem%norm
  end function tensor_call

  !> (m - z I)^-1 b, by elimination with row exchanges.
  pure function solved(m, z, b) result(x)
    complex(dp), intent(in) :: m(:, :), z, b(:, :)
    complex(dp) :: x(size(b, 1), size(b, 2)), both(size(b, 1), size(m, 2) + size(b, 2))
    integer :: i, j, pivot

    both = reshape([m, b], shape(both))
    do j = 1, size(m, 1)
      both(j, j) = both(j, j) - z
    end do
    do j = 1, size(m, 1)
      pivot = j - 1 + maxloc(abs(both(j:, j)), 1)
      if (pivot /= j) both([j, pivot], :) = both([pivot, j], :)
      both(j, j:) = both(j, j:)/both(j, j)
      do i = 1, size(m, 1)
        if (i /= j) both(i, j + 1:) = both(i, j + 1:) - both(i, j)*both(j, j + 1:)
      end do
    end do
    x = both(:, size(m, 2) + 1:)
  end function solved

  !> The error of the tensor, over TOL times its size plus the effect of a change of H by 2n eps |H|_1. The
  !> response vectors must give the same tensor. xBSLAN has the diagonal alone. A run that rounding has
  !> stopped is held to its own estimate.
  pure real(dp) function tensor_ratio(problem, args, outcome) result(ratio)
    type(test_problem), intent(in) :: problem
    type(solver_call), intent(in) :: args
    type(solution), intent(in) :: outcome
    complex(dp) :: u(2*problem%n, args%nd), source(2*problem%n, args%nd), x(2*problem%n, args%nd), due(args%nd, args%nd)
    real(dp) :: error, allowed, tol
    integer :: i, k, nd

    nd = int(args%nd)
    u(:problem%n, :) = dipoles(problem, args)
    u(problem%n + 1:, :) = merge(-1, 1, upper(args%conv) == "C")*conjg(u(:problem%n, :))
    source = u
    source(problem%n + 1:, :) = -u(problem%n + 1:, :)
    tol = args%tol
    if (outcome%info == bsda_noise_limit) tol = min(outcome%rstat(bsda_rstat_residual), 1.0_dp)
    error = 0
    allowed = tiny(allowed)
    do i = 1, size(frequencies)
      x = solved(problem%h, frequencies(i), source)
      due = matmul(conjg(transpose(u)), x)
      allowed = max(allowed, tol*maxval(abs(due)) + problem%unit*sum(abs(x)**2))
      error = max(error, maxval(abs([(outcome%r(i, k, k) - due(k, k), k=1, nd)])))
      if (args%family == "BSRSI") error = max(error, maxval(abs(outcome%r(i, :, :) - due)))
      if (.not. allocated(outcome%x)) cycle
      error = max(error, maxval(abs(matmul(conjg(transpose(u)), outcome%x(:, nd*(i - 1) + 1:nd*i)) - due)))
    end do
    ratio = merge(error/allowed, violated, all(is_finite(outcome%r)))
  end function tensor_ratio

  subroutine test_tensor_routine(plan, routine, solve, report)
    type(test_plan), intent(in) :: plan
    type(routine_plan), intent(in) :: routine
    procedure(solver) :: solve
    type(test_report), intent(inout) :: report
    type(test_problem) :: problem
    integer, parameter :: largest_with_both = 10
    type(solver_call) :: calls(2)
    type(solution) :: outcome
    real(dp) :: ratios(test_count)
    integer :: i, matrix_type, k
    logical :: has_no_lines

    do i = 1, size(plan%sizes)
      do matrix_type = 1, type_count
        if (.not. routine%types(matrix_type)) cycle
        problem = generate(matrix_type, plan%sizes(i), routine%name(1:1), plan%seed)
        calls = [tensor_call(routine%name(2:), problem, "SMNS", 1, 0), &
          tensor_call(routine%name(2:), problem, "hcvc", 2, 1)]
        calls(2)%iparam([bsda_iteration_monitr, bsda_iteration_gsum, bsda_iteration_max_block]) = 1
        if (calls(2)%family == "BSRSI") calls(2)%iparam(bsda_iteration_precon) = 1
        ! The larger sizes take the two calls in turn.
        do k = 1, size(calls)
          if (problem%n > largest_with_both .and. mod(i + matrix_type + k, 2) == 0) cycle
          call solve(problem, calls(k), calls(k), outcome)
          ratios = skipped
          ! Lines cannot hold the multiple pole of a Jordan block, and xBSLAN says so.
          has_no_lines = any(outcome%info == [bsda_defective, bsda_step_limit, bsda_breakdown]) .and. &
            calls(k)%family == "BSLAN" .and. any(problem%spectrum%overlap == 0)
          ratios(info_test) = demand((any(outcome%info == [bsda_success, bsda_noise_limit]) .or. has_no_lines) .and. &
            outcome%xerbla_name == "")
          ratios(memory_test) = demand(outcome%intact)
          if (allocated(outcome%r) .and. .not. has_no_lines) then
            ratios(response_test) = tensor_ratio(problem, calls(k), outcome)
          end if
          call record_ratios(report, routine%name, matrix_type, calls(k), outcome, ratios)
        end do
      end do
    end do
    call summarise_ratios(report, routine%name)
  end subroutine test_tensor_routine

  subroutine test_tensor_error_exits(routine, solve, report)
    character(len=*), intent(in) :: routine
    procedure(solver) :: solve
    type(test_report), intent(inout) :: report
    integer, parameter :: n = 20, definite_type = 6
    character(len=*), parameter :: mistakes(*) = [character(len=32) :: "JOBP = '/'", "N = -1", "JOBX or JOB = '/'", &
      "CONV = '/'", "ND < 0", "LDD < N", "NZ or STEPS < 0", "TOL < 0", "LDR or LDF too small", "LDX or LDV too small", &
      "IPARAM with too few vectors", "IPARAM with negative steps", "LWORK = 1"]
    ! In ZBSRSI and ZBSLAN. In DBSLAN, WI moves the later ones by one.
    integer, parameter :: in_bsrsi(*) = [1, 2, 9, 10, 11, 13, 14, 16, 18, 21, 22, 22, 26], &
      in_bslan(*) = [1, 2, 7, 8, 9, 11, 12, 15, 19, 22, 25, 25, 29], position_of_w = 17
    type(test_problem) :: problem
    type(solver_call) :: legal, actual(size(mistakes))
    type(solution) :: outcome
    integer :: i, positions(size(mistakes))

    problem = generate(definite_type, n, routine(1:1), 1)
    legal = tensor_call(routine(2:), problem, "SMVS", 2, 0)
    actual = legal
    actual(1)%jobp = "/"
    actual(2)%n = -1
    actual(3)%jobx = "/"
    actual(3)%job = "/"
    actual(4)%conv = "/"
    actual(5)%nd = -1
    actual(6)%ldd = n - 1
    actual(7)%nz = -1
    actual(7)%steps = -1
    actual(8)%tol = -1
    actual(9)%ldr = legal%ldr - 1
    actual(9)%ldf = legal%ldf - 1
    actual(10)%ldx = n - 1
    actual(11)%iparam(bsda_iteration_max_vectors) = 16*legal%nd + 31
    actual(12)%iparam(bsda_iteration_max_steps) = -1
    actual(13)%lwork = 1
    positions = in_bsrsi
    if (legal%family == "BSLAN") positions = in_bslan + &
      merge(1, 0, is_real(routine(1:1)) .and. in_bslan > position_of_w)
    do i = 1, size(mistakes)
      call solve(problem, legal, actual(i), outcome)
      call record_error_exit(report, routine, trim(mistakes(i)), -positions(i), outcome, outcome%intact .and. &
        outcome%info == -positions(i) .and. outcome%xerbla_name == routine .and. &
        outcome%xerbla_position == positions(i))
    end do
    call summarise_error_exits(report, routine)
  end subroutine test_tensor_error_exits

end module driver_tensors
