!> A call of a solver and its outcome, in a form that is the same for every routine and precision.
module driver_calls
  use bsda, only: bsda_int, bsda_param_length
  use driver_precisions, only: dp
  use driver_problem, only: test_problem
  implicit none
  private
  public :: solver, legal_call, general_call, is_general, describe, upper, column_count, unpacked

  !> A workspace length that stands for the answer to the query.
  integer(bsda_int), parameter, public :: queried = -2

  !> The scalar arguments. family is the routine's name without its precision. xBSGEV has P in n and Q in nd.
  type, public :: solver_call
    character(len=6) :: family = "BSDA"
    character(len=1) :: jobx = "V", jobf = "N", range = "A", uplo = "L", conv = "M", jobp = "S", job = "S"
    integer(bsda_int) :: n = 0, lda = 1, ldb = 1, ldx = 1, ldf = 1, il = 1, iu = 0, mm = 0
    integer(bsda_int) :: nd = 0, ldd = 1, ldtl = 1, ldtr = 1, ldp1 = 1, ldp2 = 1, ns = 0, nz = 0, ldr = 1, steps = 0
    character(len=1) :: jobr = "V"
    integer(bsda_int) :: count = 1, inca = 0, incb = 0, incd = 0
    integer(bsda_int) :: lwork = queried, lrwork = queried, liwork = queried
    real(dp) :: vl = 0, vu = 0, tol = 0, width = 0
    integer(bsda_int) :: iparam(bsda_param_length) = 0
    real(dp) :: rparam(bsda_param_length) = 0
  end type solver_call

  !> isgn, x and f are allocated only where they were asked for. x is complex, also for the real routines.
  type, public :: solution
    integer(bsda_int) :: info = 0
    complex(dp), allocatable :: w(:), x(:, :), f(:, :)
    complex(dp), allocatable :: d(:, :), tl(:, :), tr(:, :), p1(:, :), p2(:, :)  !< of xBSEVT, with its dipoles
    complex(dp), allocatable :: r(:, :, :)  !< the tensor at each frequency, times |H|_1
    integer, allocatable :: isgn(:)
    integer(bsda_int) :: istat(bsda_param_length) = 0
    real(dp) :: rstat(bsda_param_length) = 0
    logical :: intact = .true.  !< A, B and the padding of every array are as before the call
    character(len=32) :: xerbla_name = ""  !< blank unless XERBLA was called
    integer(bsda_int) :: xerbla_position = 0
  end type solution

  abstract interface
    !> Sets up the arrays and the workspace for the legal call, and then makes the actual one.
    subroutine solver(problem, legal, actual, outcome)
      import :: solution, solver_call, test_problem
      implicit none
      type(test_problem), intent(in) :: problem
      type(solver_call), intent(in) :: legal, actual
      type(solution), intent(out) :: outcome
    end subroutine solver
  end interface

contains

  !> Each leading dimension exceeds its minimum by a different multiple of the padding.
  pure type(solver_call) function legal_call(family, n, jobx, uplo, padding) result(args)
    character(len=*), intent(in) :: family
    integer, intent(in) :: n, padding
    character(len=1), intent(in) :: jobx, uplo

    args = solver_call(family=family, jobx=jobx, uplo=uplo, n=n, iu=n, mm=n)
    args%lda = max(n, 1) + padding
    args%ldb = max(n, 1) + 2*padding
    if (upper(jobx) /= "N") args%ldx = max(2*n, 1) + 3*padding
    args%ldf = max(n, 1) + 4*padding
    if (family /= "BSEVT") return
    ! JOBX stands for the number of dipoles and their convention.
    args%nd = index("VA", upper(jobx)) + padding
    args%conv = merge("M", "c", upper(uplo) == "L")
    args%jobx = "N"
    args%ldd = args%lda
    args%ldtl = args%ldb
    args%ldtr = args%ldf
    args%ldp1 = max(args%nd, 1_bsda_int) + padding
    args%ldp2 = args%ldp1 + padding
  end function legal_call

  pure logical function is_general(routine)
    character(len=*), intent(in) :: routine

    is_general = index(routine, "BSGEV") > 0
  end function is_general

  pure type(solver_call) function general_call(family, problem, jobx, uplo, padding) result(args)
    character(len=*), intent(in) :: family
    type(test_problem), intent(in) :: problem
    character(len=1), intent(in) :: jobx, uplo
    integer, intent(in) :: padding

    args = legal_call(family, problem%n, jobx, uplo, padding)
    args%nd = size(problem%d, 1)
    args%ldd = max(size(problem%d, 1), 1) + 4*padding
    args%mm = args%n + args%nd
    if (upper(jobx) /= "N") args%ldx = max(args%mm, 1_bsda_int) + 3*padding
  end function general_call

  pure function describe(args) result(text)
    type(solver_call), intent(in) :: args
    character(len=:), allocatable :: text
    character(len=20) :: digits

    text = "JOBX="//args%jobx//" UPLO="//args%uplo
    write (digits, "(i0)") args%nd
    if (is_general(args%family)) text = text//" Q="//trim(digits)
    if (args%family == "BSEVT") text = "CONV="//args%conv//" UPLO="//args%uplo
    if (args%family == "BSDAX") text = text//" JOBF="//args%jobf
    if (args%family == "BSEVX") text = text//" RANGE="//args%range
    write (digits, "(i0)") args%iu
    if (args%family == "BSEVI") text = "JOBP="//args%jobp//" K="//trim(digits)
    if (args%family == "BSRSI") text = "JOBP="//args%jobp//" JOBX="//args%jobx//" CONV="//args%conv
    if (args%family == "BSLAN") text = "JOBP="//args%jobp//" JOB="//args%job//" CONV="//args%conv
  end function describe

  pure function upper(text)
    character(len=*), intent(in) :: text
    character(len=len(text)) :: upper
    integer :: i, place

    upper = text
    do i = 1, len(text)
      place = index("abcdefghijklmnopqrstuvwxyz", text(i:i))
      if (place > 0) upper(i:i) = achar(iachar("A") + place - 1)
    end do
  end function upper

  !> The columns of X that belong to m eigenvalues.
  pure integer function column_count(jobx, m)
    character(len=1), intent(in) :: jobx
    integer, intent(in) :: m

    column_count = m*index("VA", upper(jobx))
  end function column_count

  !> The complex vectors that a real routine's m or 2m columns stand for.
  pure function unpacked(w, packed, general) result(x)
    complex(dp), intent(in) :: w(:), packed(:, :)
    logical, intent(in), optional :: general
    complex(dp) :: x(size(packed, 1), size(packed, 2))
    real(dp) :: c(size(packed, 1)), swapped(size(packed, 1))
    complex(dp) :: lambda
    logical :: has_twins
    integer :: j

    has_twins = .true.
    if (present(general)) has_twins = .not. general
    x = packed
    do j = 1, size(packed, 2)
      lambda = w(1 + mod(j - 1, size(w)))
      if (aimag(lambda) <= 0) cycle
      c = real(packed(:, j))
      if (real(lambda) == 0 .and. has_twins) then
        swapped = cshift(c, size(c)/2)
        x(:, j) = cmplx(c + swapped, c - swapped, dp)/2
      else if (j < size(packed, 2)) then
        x(:, j) = cmplx(c, real(packed(:, j + 1)), dp)
        x(:, j + 1) = conjg(x(:, j))
      end if
    end do
  end function unpacked

end module driver_calls
