!> The types of test matrix. Special modes come first, as many as fit, and stable ones fill the rest.
module driver_generator
  use driver_precisions, only: dp, is_real, is_single, unit_roundoff
  use driver_problem, only: add_imaginary_jordan, add_modes, add_quadruple, add_real_jordan, boost, &
    empty_problem, finish_problem, rotate, rotate_neighbours, test_problem
  use driver_random, only: draw, random_stream, seeded_stream
  implicit none
  private
  public :: generate, is_iterative_type, type_name

  ! The strength of the Bogoliubov mixing: none keeps the blocks as they are, and unitary keeps B = 0.
  ! Mixing nearby modes alone keeps a grading.
  real(dp), parameter :: none = -1, nearby = -2, unitary = 0, weak = 1.0e-5_dp, usual = 0.3_dp, strong = 1.5_dp

  type :: matrix_type
    character(len=40) :: name
    real(dp) :: mixing
  end type matrix_type

  type(matrix_type), parameter :: types(*) = [ &
    matrix_type("zero", none), &
    matrix_type("identity", none), &
    matrix_type("diagonal, stable and unstable modes", none), &
    matrix_type("definite, B = 0", unitary), &
    matrix_type("definite, weak coupling", weak), &
    matrix_type("definite", usual), &
    matrix_type("definite, strong coupling", strong), &
    matrix_type("degenerate", usual), &
    matrix_type("tight cluster", usual), &
    matrix_type("graded from 1 to sqrt(eps)", usual), &
    matrix_type("near overflow", usual), &
    matrix_type("near underflow", usual), &
    matrix_type("negative definite", usual), &
    matrix_type("indefinite, B = 0", unitary), &
    matrix_type("indefinite, weak coupling", weak), &
    matrix_type("degenerate, both signs", usual), &
    matrix_type("a few imaginary pairs", usual), &
    matrix_type("degenerate imaginary pairs", usual), &
    matrix_type("A = 0", unitary), &
    matrix_type("complex quadruples", usual), &
    matrix_type("on the edge of instability", usual), &
    matrix_type("null modes", usual), &
    matrix_type("Goldstone modes", usual), &
    matrix_type("A = B", unitary), &
    matrix_type("real Jordan blocks of order 2", usual), &
    matrix_type("real Jordan blocks of order 3", usual), &
    matrix_type("imaginary Jordan blocks of order 2", usual), &
    matrix_type("imaginary Jordan blocks of order 4", usual), &
    matrix_type("a third each real, imaginary, complex", usual), &
    matrix_type("unstable, near overflow", usual), &
    matrix_type("graded transitions", nearby), &
    matrix_type("a few inverted transitions", usual), &
    matrix_type("graded, with inverted transitions", nearby), &
    matrix_type("sparse, definite", nearby), &
    matrix_type("sparse, degenerate", nearby), &
    matrix_type("sparse, a few imaginary pairs", nearby), &
    matrix_type("sparse, a Goldstone mode", nearby)]

  integer, parameter, public :: type_count = size(types)

contains

  pure function type_name(number) result(name)
    integer, intent(in) :: number
    character(len=:), allocatable :: name

    name = trim(types(number)%name)
  end function type_name

  !> Whether an iteration finds the lowest states: the diagonal shows them, or the problem is definite.
  pure logical function is_iterative_type(number)
    integer, intent(in) :: number

    is_iterative_type = index(types(number)%name, "sparse") == 1 .or. index(types(number)%name, "definite") == 1 &
      .or. index(types(number)%name, "near ") == 1
  end function is_iterative_type

  !> The problem of this type and order, in the precision S, D, C or Z. It depends on nothing else.
  pure type(test_problem) function generate(number, n, letter, seed) result(problem)
    integer, intent(in) :: number, n, seed
    character(len=1), intent(in) :: letter
    type(random_stream) :: stream
    real(dp) :: energies(n), couplings(n), factor
    logical :: real_only

    stream = seeded_stream([seed, number, n])
    call draw(stream, 0.3_dp, 2.0_dp, energies)
    call draw(stream, 0.3_dp, 2.0_dp, couplings)
    problem = empty_problem(n, letter)
    call add_special_modes(problem, type_name(number), energies, couplings)
    call add_modes(problem, energies)

    real_only = is_real(letter) .or. types(number)%name == "A = B"
    if (types(number)%mixing == nearby) then
      call rotate_neighbours(problem, stream, real_only)
      call boost(problem, stream, usual)
      call rotate_neighbours(problem, stream, real_only)
    end if
    if (types(number)%mixing >= unitary) call rotate(problem, stream, real_only)
    if (types(number)%mixing > unitary) then
      call boost(problem, stream, types(number)%mixing)
      call rotate(problem, stream, real_only)
    end if

    factor = 1
    if (index(types(number)%name, "near overflow") > 0) factor = 2.0_dp**merge(100, 960, is_single(letter))
    if (index(types(number)%name, "near underflow") > 0) factor = 0.5_dp**merge(100, 960, is_single(letter))
    call finish_problem(problem, factor)
  end function generate

  pure subroutine add_special_modes(problem, name, a, b)
    type(test_problem), intent(inout) :: problem
    character(len=*), intent(in) :: name
    real(dp), intent(in) :: a(:), b(:)
    real(dp) :: eps
    integer :: i, n

    n = problem%n
    eps = unit_roundoff(problem%letter)
    select case (name)
    case ("zero")
      call add_modes(problem, 0*a)
    case ("identity")
      call add_modes(problem, 0*a + 1)
    case ("diagonal, stable and unstable modes")
      call add_modes(problem, a, b)
    case ("degenerate", "sparse, degenerate")
      call add_modes(problem, spread(0.7_dp, 1, 6))
    case ("tight cluster")
      call add_modes(problem, [(0.7_dp + 1000*eps*i, i=1, 6)])
    case ("graded from 1 to sqrt(eps)")
      call add_modes(problem, [(sqrt(eps)**(real(i - 1, dp)/max(n - 1, 1)), i=1, n)])
    case ("graded transitions")
      call add_modes(problem, [(1.0e7_dp**(real(i - 1, dp)/n), i=1, n)])
    case ("graded, with inverted transitions")
      call add_modes(problem, [(merge(-1, 1, mod(i, 13) == 2)*1.0e7_dp**(real(i - 1, dp)/n), i=1, n)])
    case ("a few inverted transitions")
      call add_modes(problem, -b(:min(n, 1 + n/16)))
    case ("negative definite")
      call add_modes(problem, -a)
    case ("indefinite, B = 0", "indefinite, weak coupling")
      call add_modes(problem, a - 1.15_dp)
    case ("degenerate, both signs")
      call add_modes(problem, [0.7_dp, -0.7_dp, 0.7_dp])
    case ("a few imaginary pairs", "unstable, near overflow")
      call add_modes(problem, [0.1_dp, 0.2_dp, -0.1_dp], [0.3_dp, 0.25_dp, 0.15_dp])
    case ("sparse, a few imaginary pairs")
      call add_modes(problem, [0.1_dp, 0.2_dp], [0.3_dp, 0.25_dp])
    case ("sparse, a Goldstone mode")
      call add_modes(problem, [0.4_dp], [0.4_dp])
    case ("degenerate imaginary pairs")
      call add_modes(problem, spread(0.1_dp, 1, 3), spread(0.3_dp, 1, 3))
    case ("A = 0")
      call add_modes(problem, 0*a, b)
    case ("complex quadruples")
      call add_quadruple(problem, 0.5_dp, 0.2_dp)
      call add_quadruple(problem, 0.5_dp, 0.2_dp)
      call add_quadruple(problem, 1.0_dp, eps**(1.0_dp/3))
    case ("on the edge of instability")
      call add_modes(problem, [0.4_dp, 0.6_dp], [0.4_dp - eps**0.625_dp, 0.6_dp + eps**0.625_dp])
    case ("null modes")
      call add_modes(problem, [0.0_dp, 0.0_dp])
    case ("Goldstone modes")
      call add_modes(problem, [0.4_dp, 0.6_dp], [0.4_dp, 0.6_dp])
    case ("A = B")
      call add_modes(problem, a, a)
    case ("real Jordan blocks of order 2")
      call add_real_jordan(problem, 2, 0.25_dp)
    case ("real Jordan blocks of order 3")
      call add_real_jordan(problem, 3, 0.2_dp)
    case ("imaginary Jordan blocks of order 2")
      call add_imaginary_jordan(problem, 2, 0.5_dp)
      call add_imaginary_jordan(problem, 2, 0.2_dp)
    case ("imaginary Jordan blocks of order 4")
      call add_imaginary_jordan(problem, 4, 0.5_dp)
    case ("a third each real, imaginary, complex")
      do i = 1, (n + 3)/6
        call add_quadruple(problem, a(n + 1 - i), b(n + 1 - i))
      end do
      call add_modes(problem, a(:n/3)/8, b(:n/3))
      call add_modes(problem, -b(n/3 + 1:n/2))
    case default
    end select
  end subroutine add_special_modes

end module driver_generator
