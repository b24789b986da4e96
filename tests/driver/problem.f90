!> A problem with a known spectrum: a direct sum of small blocks, mixed by a Bogoliubov transformation.
module driver_problem
  use driver_precisions, only: dp, rounded, unit_roundoff
  use driver_random, only: draw, random_stream, random_unitary
  implicit none
  private
  public :: empty_problem, add_modes, add_quadruple, add_real_jordan, add_imaginary_jordan
  public :: rotate, rotate_neighbours, boost, finish_problem

  !> One pair +-w of exact eigenvalues, and how far a perturbation can move it.
  type, public :: known_eigenvalue
    complex(dp) :: w = (0.0_dp, 0.0_dp)  !< folded into the quadrant Re >= 0, Im >= 0
    integer :: sign = 0  !< of x^H Gamma x
    real(dp) :: overlap = 1  !< of its unit left and right vectors: the reciprocal condition number
    integer :: order = 1  !< of the Jordan block that it has, or is near to
    real(dp) :: coupling = 1  !< the superdiagonal of that block
  end type known_eigenvalue

  type, public :: test_problem
    integer :: n = 0, filled = 0  !< the order, and how much of it the blocks take so far
    character(len=1) :: letter = "Z"  !< the precision
    complex(dp), allocatable :: a(:, :), b(:, :)
    complex(dp), allocatable :: d(:, :)  !< in the general form alone
    real(dp) :: norm = 1  !< |H|_1, or 1 for H = 0
    real(dp) :: unit = 0  !< 2 n eps
    real(dp) :: mixing_condition = 1
    complex(dp), allocatable :: h(:, :)  !< H / norm
    type(known_eigenvalue), allocatable :: spectrum(:)  !< of h
  end type test_problem

  real(dp), parameter :: jordan_coupling = 0.3_dp

contains

  pure type(test_problem) function empty_problem(n, letter) result(problem)
    integer, intent(in) :: n
    character(len=1), intent(in) :: letter

    problem%n = n
    problem%letter = letter
    problem%unit = 2*max(n, 1)*unit_roundoff(letter)
    allocate (problem%a(n, n), problem%b(n, n), source=(0.0_dp, 0.0_dp))
    allocate (problem%spectrum(n))
  end function empty_problem

  ! A block that does not fit is left out.
  pure subroutine add_block(problem, a, b, eigenvalue)
    type(test_problem), intent(inout) :: problem
    real(dp), intent(in) :: a(:, :), b(:, :)
    type(known_eigenvalue), intent(in) :: eigenvalue
    integer :: first, last

    first = problem%filled + 1
    last = problem%filled + size(a, 1)
    if (last > problem%n) return
    problem%a(first:last, first:last) = a
    problem%b(first:last, first:last) = b
    problem%spectrum(first:last) = eigenvalue
    problem%filled = last
  end subroutine add_block

  !> Blocks of order 1, with eigenvalues +-sqrt(a^2 - b^2). b defaults to 0.
  pure subroutine add_modes(problem, a, b)
    type(test_problem), intent(inout) :: problem
    real(dp), intent(in) :: a(:)
    real(dp), intent(in), optional :: b(:)
    type(known_eigenvalue) :: known
    real(dp) :: coupling, square
    integer :: i

    coupling = 0
    do i = 1, size(a)
      if (present(b)) coupling = b(i)
      square = (a(i) - coupling)*(a(i) + coupling)
      known = known_eigenvalue(w=cmplx(sqrt(max(square, 0.0_dp)), sqrt(max(-square, 0.0_dp)), dp))
      if (square > 0) known%sign = merge(1, -1, a(i) > 0)
      if (coupling /= 0) then
        known%overlap = abs(known%w)/max(abs(a(i)), abs(coupling))
        known%order = 2
        known%coupling = abs(a(i)) + abs(coupling)
      end if
      call add_block(problem, reshape([a(i)], [1, 1]), reshape([coupling], [1, 1]), known)
    end do
  end subroutine add_modes

  !> Two modes with eigenvalues +-re +- i im.
  pure subroutine add_quadruple(problem, re, im)
    type(test_problem), intent(inout) :: problem
    real(dp), intent(in) :: re, im

    call add_block(problem, reshape([re, 0.0_dp, 0.0_dp, -re], [2, 2]), &
      reshape([0.0_dp, im, im, 0.0_dp], [2, 2]), known_eigenvalue(w=cmplx(re, im, dp)))
  end subroutine add_quadruple

  ! The symmetric matrix R (diagonal I + superdiagonal N), where R reverses the rows and N shifts them up.
  pure function reversed_jordan(order, diagonal, superdiagonal) result(matrix)
    integer, intent(in) :: order
    real(dp), intent(in) :: diagonal, superdiagonal
    real(dp) :: matrix(order, order)
    integer :: j

    matrix = 0
    do j = 1, order
      matrix(order + 1 - j, j) = diagonal
    end do
    do j = 2, order
      matrix(order + 2 - j, j) = superdiagonal
    end do
  end function reversed_jordan

  ! H is similar to [ 0 A-B ; A+B 0 ]. With A-B = w R and A+B = R T, its square holds w T twice,
  ! so a Jordan block T gives H a Jordan block at each of the two roots.
  pure subroutine add_jordan(problem, order, w, diagonal, eigenvalue)
    type(test_problem), intent(inout) :: problem
    integer, intent(in) :: order
    real(dp), intent(in) :: w, diagonal
    complex(dp), intent(in) :: eigenvalue
    real(dp) :: plus(order, order), minus(order, order)

    plus = reversed_jordan(order, diagonal, jordan_coupling)
    minus = reversed_jordan(order, w, 0.0_dp)
    call add_block(problem, (plus + minus)/2, (plus - minus)/2, &
      known_eigenvalue(w=eigenvalue, overlap=0.0_dp, order=order, coupling=jordan_coupling))
  end subroutine add_jordan

  !> Jordan blocks at +-w.
  pure subroutine add_real_jordan(problem, order, w)
    type(test_problem), intent(inout) :: problem
    integer, intent(in) :: order
    real(dp), intent(in) :: w

    call add_jordan(problem, order, w, w, cmplx(w, 0.0_dp, dp))
  end subroutine add_real_jordan

  !> Jordan blocks at +-i w.
  pure subroutine add_imaginary_jordan(problem, order, w)
    type(test_problem), intent(inout) :: problem
    integer, intent(in) :: order
    real(dp), intent(in) :: w

    call add_jordan(problem, order, w, -w, cmplx(0.0_dp, w, dp))
  end subroutine add_imaginary_jordan

  !> H <- S^-1 H S with S = diag(U, conj(U)) for a random unitary U. It keeps A = 0 and B = 0.
  pure subroutine rotate(problem, stream, real_only)
    type(test_problem), intent(inout) :: problem
    type(random_stream), intent(inout) :: stream
    logical, intent(in) :: real_only
    complex(dp), allocatable :: u(:, :), adjoint(:, :)

    call random_unitary(stream, problem%n, real_only, u)
    allocate (adjoint, source=conjg(transpose(u)))
    problem%a = matmul(adjoint, matmul(problem%a, u))
    problem%b = matmul(adjoint, matmul(problem%b, conjg(u)))
  end subroutine rotate

  !> The same for a U that mixes each transition with the next two at most.
  pure subroutine rotate_neighbours(problem, stream, real_only)
    type(test_problem), intent(inout) :: problem
    type(random_stream), intent(inout) :: stream
    logical, intent(in) :: real_only
    complex(dp), allocatable :: u(:, :)
    integer :: first, j

    do first = 1, 2
      do j = first, problem%n - 1, 2
        call random_unitary(stream, 2, real_only, u)
        problem%a(:, j:j + 1) = matmul(problem%a(:, j:j + 1), u)
        problem%b(:, j:j + 1) = matmul(problem%b(:, j:j + 1), conjg(u))
        problem%a(j:j + 1, :) = matmul(conjg(transpose(u)), problem%a(j:j + 1, :))
        problem%b(j:j + 1, :) = matmul(conjg(transpose(u)), problem%b(j:j + 1, :))
      end do
    end do
  end subroutine rotate_neighbours

  !> H <- S^-1 H S with S = [ cosh T  sinh T ; sinh T  cosh T ] for a random diagonal 0 < T < strength.
  pure subroutine boost(problem, stream, strength)
    type(test_problem), intent(inout) :: problem
    type(random_stream), intent(inout) :: stream
    real(dp), intent(in) :: strength
    real(dp) :: t(problem%n), c(problem%n), s(problem%n)
    complex(dp) :: left(problem%n), right(problem%n)
    integer :: j

    call draw(stream, 0.0_dp, strength, t)
    c = cosh(t)
    s = sinh(t)
    do j = 1, problem%n
      left = c*problem%a(:, j) + s*conjg(problem%b(:, j))
      right = c*problem%b(:, j) + s*conjg(problem%a(:, j))
      problem%a(:, j) = left*c(j) + right*s(j)
      problem%b(:, j) = left*s(j) + right*c(j)
    end do
    problem%mixing_condition = problem%mixing_condition*exp(2*strength)
  end subroutine boost

  !> Scales A and B, makes their symmetry exact, rounds them to the precision, and forms H.
  pure subroutine finish_problem(problem, factor)
    type(test_problem), intent(inout) :: problem
    real(dp), intent(in) :: factor
    integer :: n

    n = problem%n
    problem%a = stored((problem%a + conjg(transpose(problem%a)))*(factor/2))
    problem%b = stored((problem%b + transpose(problem%b))*(factor/2))
    problem%norm = maxval(sum(abs(problem%a) + abs(problem%b), dim=1))
    if (problem%norm <= 0) problem%norm = 1
    allocate (problem%h(2*n, 2*n))
    problem%h(:n, :n) = problem%a/problem%norm
    problem%h(:n, n + 1:) = problem%b/problem%norm
    problem%h(n + 1:, :n) = -conjg(problem%b)/problem%norm
    problem%h(n + 1:, n + 1:) = -conjg(problem%a)/problem%norm
    problem%spectrum%w = problem%spectrum%w*(factor/problem%norm)
    problem%spectrum%coupling = problem%spectrum%coupling*(factor/problem%norm)

  contains

    elemental complex(dp) function stored(z)
      complex(dp), intent(in) :: z

      stored = cmplx(rounded(real(z), problem%letter), rounded(aimag(z), problem%letter), dp)
    end function stored

  end subroutine finish_problem

end module driver_problem
