! Runs the manual's Fortran examples on one definite problem, and checks that old and new calls agree.
program examples
  use, intrinsic :: iso_fortran_env, only: real64
  use bsda, only: bse_absorption, bse_dos, bse_response, bse_solve, bse_solve_general, bse_tensor, bse_transitions, &
    bse_weights, zbsev
  implicit none
  integer, parameter :: n = 5
  complex(real64), parameter :: i_unit = (0, 1)
  include "declarations.inc"
  integer :: i

  do j = 1, n
    do i = 1, n
      a(i, j) = cmplx(merge(2 + i, 0, i == j) + 0.3_real64*cos(1.0_real64*i*j), 0.1_real64*(i - j), real64)
      b(i, j) = 0.3_real64*exp(i_unit*(i*j + i + j))
    end do
  end do

  include "solve.inc"
  include "stable.inc"
  if (.not. stable) error stop "a definite problem counts as unstable"
  call expect_eigenvectors("bse_solve", blocks(a, b, -conjg(b), -conjg(a)), x)
  call compare_zgeev()
  call compare_zhegv()
  call compare_zbsev()
  call check_conventions()
  call check_spectra()
  call check_dump()
  call check_general(blocks(a, b, conjg(b), conjg(a)))

  a(1, 1) = 0
  include "solve.inc"
  include "stable.inc"
  if (stable) error stop "an indefinite problem counts as stable"
  print "(a)", "examples passed"

contains

  subroutine expect_zero(what, differences)
    character(len=*), intent(in) :: what
    complex(real64), intent(in) :: differences(:)

    if (info == 0 .and. all(abs(differences) < 1.0e-11_real64)) return
    print "(2a)", what, " is wrong"
    error stop 1
  end subroutine expect_zero

  subroutine expect_eigenvectors(what, h, vectors)
    character(len=*), intent(in) :: what
    complex(real64), intent(in) :: h(2*n, 2*n), vectors(2*n, n)

    call expect_zero(what, [matmul(h, vectors) - vectors*spread(w, 1, 2*n)])
  end subroutine expect_eigenvectors

  pure function blocks(upper_left, upper_right, lower_left, lower_right) result(whole)
    complex(real64), dimension(n, n), intent(in) :: upper_left, upper_right, lower_left, lower_right
    complex(real64) :: whole(2*n, 2*n)

    whole(:n, :) = reshape([upper_left, upper_right], [n, 2*n])
    whole(n+1:, :) = reshape([lower_left, lower_right], [n, 2*n])
  end function blocks

  ! The spectral projectors x y^H do not depend on a solver's phases.
  pure function projector(right, left) result(entries)
    complex(real64), intent(in) :: right(2*n), left(2*n)
    complex(real64) :: entries(4*n*n)

    entries = [spread(right, 2, 2*n)*spread(conjg(left), 1, 2*n)]
  end function projector

  subroutine compare_zgeev()
    complex(real64) :: mirror(2*n)
    include "zgeev.inc"
    do j = 1, n
      i = minloc(abs(values - w(j)), 1)
      call expect_zero("ZGEEV", [values(i) - w(j), projector(right(:, i), left(:, i)) - projector(x(:, j), y(:, j))])
      i = minloc(abs(values + w(j)), 1)
      mirror = conjg([x(n+1:, j), x(:n, j)])
      call expect_zero("the eigenvector for -w", &
        projector(right(:, i), left(:, i)) - projector(mirror, -isgn(j)*[mirror(:n), -mirror(n+1:)]))
    end do
  end subroutine compare_zgeev

  subroutine expect_same_eigenpairs(what, other_w, other_x)
    character(len=*), intent(in) :: what
    complex(real64), intent(in) :: other_w(n), other_x(2*n, n)

    do j = 1, n
      call expect_zero(what, [other_w(j) - w(j), projector(other_x(:, j), other_x(:, j)) - projector(x(:, j), x(:, j))])
    end do
  end subroutine expect_same_eigenpairs

  subroutine compare_zhegv()
    complex(real64) :: w(n), x(2*n, n)
    include "zhegv.inc"
    call expect_same_eigenpairs("ZHEGV", w, x)
  end subroutine compare_zhegv

  subroutine compare_zbsev()
    complex(real64) :: w(n), x(2*n, n)
    include "zbsev.inc"
    call expect_same_eigenpairs("ZBSEV", w, x)
  end subroutine compare_zbsev

  subroutine check_conventions()
    include "conventions.inc"
    call expect_eigenvectors("negated coupling", blocks(a, -b, conjg(b), -conjg(a)), x_negated)
    call expect_eigenvectors("rotated coupling", blocks(a, i_unit*b, i_unit*conjg(b), -conjg(a)), x_rotated)
    call expect_eigenvectors("conjugated blocks", blocks(conjg(a), conjg(b), -b, -a), x_conjugated)
  end subroutine check_conventions

  ! Im r(omega + i eta) = pi (s(omega) - s(-omega)), and the density is even.
  subroutine check_spectra()
    real(real64), parameter :: omega(2) = [3, -3], eta = 0.2_real64, pi = acos(-1.0_real64)
    complex(real64) :: d(n, 3), f(n, 3), r(2, 3), tl(n, 3), tr(n, 3), p1(3, 3), p2(3, 3), tensor(2, 3, 3)
    real(real64) :: dos(2), s(2, 3)

    d = b(:, :3)
    include "spectra.inc"
    include "transitions.inc"
    call expect_zero("the tensor", tensor(:, 2, 2) - r(:, 2))
    call expect_zero("a spectrum", cmplx([aimag(r(1, :)) - pi*(s(1, :) - s(2, :)), dos(1) - dos(2)], kind=real64))
    if (.not. (dos(1) > 0 .and. all(s > 0))) error stop "a spectrum is not positive"
  end subroutine check_spectra

  subroutine check_general(omega)
    complex(real64), intent(in) :: omega(2*n, 2*n)
    integer, parameter :: p = n, q = 2
    real(real64), parameter :: signs(p + q) = [(merge(1, -1, i <= p), i=1, p + q)]
    include "general_declarations.inc"

    a = omega(:p, :p)
    b = omega(:p, p + 1:p + q)
    d = omega(p + 1:p + q, p + 1:p + q)
    include "momentum.inc"
    call expect_zero("finite momentum", &
      [matmul(a, x(:p, q + 1:)) + matmul(b, x(p + 1:, q + 1:)) - x(:p, q + 1:)*spread(upper, 1, p)])
    include "pprpa.inc"
    call expect_zero("pp-RPA", [sum(upper) + sum(lower) - sum([(signs(i)*omega(i, i), i=1, p + q)])])
    include "colpa.inc"
    if (.not. stable) error stop "a definite general problem counts as unstable"
    x = matmul(conjg(transpose(t)), matmul(omega(:p + q, :p + q), t))
    call expect_zero("Colpa's energies", [(x(i, i), i=1, p + q)] - [upper, lower])
    call expect_zero("Colpa's metric", cmplx(matmul(signs, abs(t)**2) - signs, kind=real64))
  end subroutine check_general

  subroutine check_dump()
    real(real64) :: parts(2, n)
    include "dump.inc"
    open (newunit=unit, file="A.txt", action="read")
    read (unit, *) parts
    close (unit)
    call expect_zero("the first row of the dump", cmplx(parts(1, :), parts(2, :), real64) - a(1, :))
  end subroutine check_dump
end program examples
