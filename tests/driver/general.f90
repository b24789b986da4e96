!> Problems of the general form [ A B ; -B^H -D ], made from those of the generator.
module driver_general
  use driver_generator, only: generate
  use driver_precisions, only: dp, is_real, is_single, rounded, unit_roundoff
  use driver_problem, only: known_eigenvalue, test_problem
  use driver_random, only: draw, random_stream, seeded_stream
  implicit none
  private
  public :: generate_general

  !> The form of xBSEV; D = A with a Hermitian B; and one block or the other with a few more modes.
  integer, parameter, public :: symmetric_b = 1, hermitian_b = 2, larger_a = 3, larger_d = 4, form_count = 4

contains

  !> The order of A becomes problem%n. With n = 0 and n = 1, the smaller block has that order.
  pure type(test_problem) function generate_general(number, n, letter, seed, form) result(problem)
    integer, intent(in) :: number, n, seed, form
    character(len=1), intent(in) :: letter
    type(random_stream) :: stream
    complex(dp), allocatable :: omega(:, :)
    real(dp), allocatable :: further(:)
    integer :: p, rows, first, j

    stream = seeded_stream([seed, number, n, form])
    problem = generate(number, n, merge(merge("S", "D", is_single(letter)), letter, form == hermitian_b), seed)
    problem%letter = letter
    allocate (further(merge(1 + mod(number, 4), 0, form >= larger_a)))
    call draw(stream, -0.1_dp, 0.4_dp, further)
    rows = 2*n + size(further)
    p = n + merge(size(further), 0, form == larger_a)
    first = merge(size(further), 0, form == larger_a) + 1

    allocate (omega(rows, rows), source=(0.0_dp, 0.0_dp))
    omega(first:first + n - 1, first:first + 2*n - 1) = problem%h(:n, :)
    omega(first + n:first + 2*n - 1, first:first + 2*n - 1) = -problem%h(n + 1:, :)
    do j = 1, size(further)
      associate (i => j + merge(0, 2*n, form == larger_a))
        omega(i, i) = further(j)
      end associate
    end do
    problem%spectrum = [problem%spectrum, problem%spectrum, &
      (known_eigenvalue(w=abs(further(j)), sign=merge(1, -1, further(j) > 0)), j=1, size(further))]

    if (form == hermitian_b .and. .not. is_real(letter)) then
      do j = 1, n
        call turn(omega, [j, n + j], exp(cmplx(0, j*j, dp)))
      end do
    else if (form >= larger_a) then
      do j = 1, rows - 1
        if (j /= p) call mix(omega, j)
        if (.not. is_real(letter)) call turn(omega, [j], exp(cmplx(0, j*j, dp)))
      end do
    end if
    call store(problem, (omega + conjg(transpose(omega)))*(problem%norm/2), p)
  end function generate_general

  pure subroutine turn(omega, rows, phase)
    complex(dp), intent(inout) :: omega(:, :)
    integer, intent(in) :: rows(:)
    complex(dp), intent(in) :: phase

    omega(:, rows) = omega(:, rows)*phase
    omega(rows, :) = omega(rows, :)*conjg(phase)
  end subroutine turn

  ! Rotates rows and columns j and j + 1.
  pure subroutine mix(omega, j)
    complex(dp), intent(inout) :: omega(:, :)
    integer, intent(in) :: j
    real(dp), parameter :: c = 0.96_dp, s = 0.28_dp
    complex(dp) :: held(size(omega, 1))

    held = omega(:, j)
    omega(:, j) = c*held + s*omega(:, j + 1)
    omega(:, j + 1) = c*omega(:, j + 1) - s*held
    held = omega(j, :)
    omega(j, :) = c*held + s*omega(j + 1, :)
    omega(j + 1, :) = c*omega(j + 1, :) - s*held
  end subroutine mix

  pure subroutine store(problem, omega, p)
    type(test_problem), intent(inout) :: problem
    complex(dp), intent(in) :: omega(:, :)
    integer, intent(in) :: p
    real(dp) :: norm

    problem%h = cmplx(rounded(real(omega), problem%letter), rounded(aimag(omega), problem%letter), dp)
    problem%a = problem%h(:p, :p)
    problem%b = problem%h(:p, p + 1:)
    problem%d = problem%h(p + 1:, p + 1:)
    norm = maxval(sum(abs(problem%h), dim=1))
    if (norm <= 0) norm = 1
    problem%h = problem%h/norm
    problem%h(p + 1:, :) = -problem%h(p + 1:, :)
    problem%spectrum%w = problem%spectrum%w*(problem%norm/norm)
    problem%spectrum%coupling = problem%spectrum%coupling*(problem%norm/norm)
    problem%norm = norm
    problem%n = p
    problem%unit = max(size(omega, 1), 1)*unit_roundoff(problem%letter)
  end subroutine store

end module driver_general
