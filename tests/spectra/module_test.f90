! The spectra generics on modes that can be solved by hand. A mode (a, b) with the dipole d has the response
! 2 (a -+ b) d^2 / (a^2 - b^2 - z^2), with minus for a molecule and plus for a crystal.
program module_test
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan, ieee_quiet_nan, ieee_value
  use, intrinsic :: iso_fortran_env, only: real32, real64
  use bsda, only: bsda_defective, bsda_int, bsda_missing_partner, bsda_not_finite, bse_absorption, bse_dos, &
    bse_amplitudes, bse_response, bse_solve, bse_tensor, bse_transitions, bse_weights
  implicit none
  ! The eigenvalues are 4i and 12.
  real(real64), parameter :: a(2, 2) = reshape([3, 0, 0, 13], [2, 2]), b(2, 2) = reshape([5, 0, 0, 5], [2, 2])
  real(real64), parameter :: d(2, 2) = reshape([1, 0, 0, 2], [2, 2]), omega(1) = 12, one = 1, pi = acos(-one)
  complex(real64), parameter :: z(1) = (0, 2)
  real(real64), parameter :: molecule(2) = [1/3.0_real64, 16/37.0_real64], crystal(2) = [-4*one/3, 36*one/37]
  complex(real64) :: w(2), f(2, 2), r(1, 2)
  real(real64) :: x(4, 2), s(1, 2), dos(1)
  integer(bsda_int) :: isgn(2), info

  call check_single_precision()
  call check_complex()
  call bse_solve(a, b, w, x, isgn=isgn)
  call check_curves()
  call check_tensor()
  call check_errors()
  print "(a)", "spectra passed"

contains

  subroutine expect(what, condition)
    character(len=*), intent(in) :: what
    logical, intent(in) :: condition

    if (condition) return
    print "(2a)", "failed: ", what
    error stop 1
  end subroutine expect

  subroutine check_single_precision()
    complex(real32) :: w4(2), f4(2, 2), r4(1, 2), complex_x(4, 4)
    real(real32) :: real_x(4, 2), s4(1, 2), dos4(1)

    call bse_solve(real(a, real32), real(b, real32), w4, real_x, isgn=isgn)
    call bse_weights(w4, real_x, isgn, real(d, real32), "molecule", f4)
    call bse_response(w4, f4, cmplx(z, kind=real32), r4)
    call expect("real single", all(abs(r4(1, :) - molecule) < 1.0e-5_real64))
    call bse_solve(cmplx(a, kind=real32), cmplx(b, kind=real32), w4, complex_x, isgn=isgn)
    call bse_weights(w4, complex_x, isgn, cmplx(d, kind=real32), "C", f4)
    call bse_response(w4, f4, cmplx(z, kind=real32), r4)
    call expect("complex single", all(abs(r4(1, :) - crystal) < 1.0e-5_real64))
    call bse_absorption(w4, f4, real(omega, real32), 1.0_real32, s4, "l")
    call bse_dos(w4(2:), real(omega, real32), 1.0_real32, dos4)
    call expect("curves in single", abs(s4(1, 2) - 6/pi) + abs(dos4(1) - 1/sqrt(8*pi)) < 1.0e-5_real64)
  end subroutine check_single_precision

  subroutine check_tensor()
    complex(real64) :: values(2), tl(2, 2), tr(2, 2), p1(2, 2), p2(2, 2), tensor(1, 2, 2), expected(1, 2, 2)
    real(real64) :: nan
    integer(bsda_int) :: got(6)

    expected = reshape([crystal(1), 0*one, 0*one, crystal(2)], shape(expected))
    call bse_amplitudes(w, x, isgn, d, "crystal", tl, tr)
    call bse_tensor(w, tl, tr, z, tensor)
    call expect("the tensor from eigenvectors", all(abs(tensor - expected) < 1.0e-13_real64))
    call bse_transitions(cmplx(a, kind=real64), cmplx(b, kind=real64), cmplx(d, kind=real64), "c", values, tl, tr)
    call bse_tensor(values, tl, tr, z, tensor)
    call expect("the tensor without eigenvectors", all(abs(tensor - expected) < 1.0e-13_real64))
    call bse_transitions(b, b, d, "crystal", values, tl, tr, p1, p2, uplo="U")
    call bse_tensor(values, tl, tr, z, tensor, p1, p2)
    call expect("two Goldstone modes", all(abs([tensor] - [5, 0, 0, 20]) < 1.0e-13_real64))
    call bse_tensor(values, tl, tr, z, tensor, p1, info=info)
    call expect("p1 without p2", info == -7)
    call bse_transitions(a, b, d*ieee_value(one, ieee_quiet_nan), "m", values, tl, tr, info=info)
    call expect("NaN in the dipoles", info == -3)
    call bse_transitions(a, b, d, "m", values, tl, tr(:1, :), info=info)
    call expect("a short tr", info == -7)

    nan = ieee_value(nan, ieee_quiet_nan)
    call bse_tensor(values*nan, tl, tr, z, tensor, p1, p2, got(1))
    call bse_tensor(values, tl*nan, tr, z, tensor, p1, p2, got(2))
    call bse_tensor(values, tl, tr*nan, z, tensor, p1, p2, got(3))
    call bse_tensor(values, tl, tr, z*nan, tensor, p1, p2, got(4))
    call bse_tensor(values, tl, tr, z, tensor, p1*nan, p2, got(5))
    call bse_tensor(values, tl, tr, z, tensor, p1, p2*nan, got(6))
    call expect("NaN into bse_tensor", all(got == -[1, 2, 3, 4, 6, 7]))
    call bse_transitions(a*nan, b, d, "m", values, tl, tr, info=got(1))
    call bse_transitions(a, b*nan, d, "m", values, tl, tr, info=got(2))
    call bse_amplitudes(w, x, isgn, d*nan, "m", tl, tr, got(3))
    call bse_amplitudes(w, x, isgn, d, "m", tl, tr(:1, :), got(4))
    call expect("errors of bse_transitions and bse_amplitudes", all(got(:4) == -[1, 2, 4, 7]))
  end subroutine check_tensor

  subroutine check_complex()
    complex(real64) :: spaced(8, 4)

    call bse_solve(cmplx(a, kind=real64), cmplx(b, kind=real64), w, spaced(::2, :), isgn=isgn)
    call bse_weights(w, spaced(::2, :), isgn, cmplx(d, kind=real64), "Crystal", f)
    call bse_response(w, f, z, r)
    call expect("strided complex eigenvectors", all(abs(r(1, :) - crystal) < 1.0e-13_real64))
    call bse_weights(w, spaced(::2, :2), isgn, cmplx(d, kind=real64), "crystal", f, info)
    call expect("missing partner", info == bsda_missing_partner)
  end subroutine check_complex

  subroutine check_curves()
    ! A row of f is a vector with gaps.
    call bse_weights(w, x, isgn, d(:, 2), "molecule", f(1, :))
    call bse_response(w, f(1, :), z, r(:, 1))
    call bse_absorption(w, f(1, :), omega, one, s(:, 1))
    call expect("one dipole", abs(r(1, 1) - molecule(2)) + abs(s(1, 1) - 8/(3*sqrt(2*pi))) < 1.0e-13_real64)
    call bse_dos(w(2:), omega, one, dos, broadening="lorentzian", n=2_bsda_int)
    call expect("density of a subset", abs(dos(1) - (1 + one/577)/(4*pi)) < 1.0e-13_real64)
    call bse_weights(w, x, isgn, d, "molecule", f)
    call bse_response(w, f, z, r)
    call expect("real double", all(abs(r(1, :) - molecule) < 1.0e-13_real64))
  end subroutine check_curves

  subroutine check_errors()
    real(real64) :: nan
    integer(bsda_int) :: got(10)

    nan = ieee_value(nan, ieee_quiet_nan)
    call bse_weights([w, w], x, isgn, d, "m", f, got(1))
    call bse_weights(w*nan, x, isgn, d, "m", f, got(2))
    call bse_weights(w, x(:, :1), isgn, d, "m", f, got(3))
    call bse_weights(w, x*nan, isgn, d, "m", f, got(4))
    call bse_weights(w, x, isgn(:1), d, "m", f, got(5))
    call bse_weights(w, x, 2*isgn, d, "m", f, got(6))
    call bse_weights(w, x, isgn, d(:1, :), "m", f, got(7))
    call bse_weights(w, x, isgn, d*nan, "m", f, got(8))
    call bse_weights(w, x, isgn, d, "metal", f, got(9))
    call bse_weights(w, x, isgn, d, "m", f(:, :1), got(10))
    call expect("errors of bse_weights", all(got(:10) == -[1, 1, 2, 2, 3, 3, 4, 4, 5, 6]))

    call bse_dos(w*nan, omega, one, dos, info=got(1))
    call bse_dos(w, omega*nan, one, dos, info=got(2))
    call bse_dos(w, omega, nan, dos, info=got(3))
    call bse_dos(w, omega, one, dos(:0), info=got(4))
    call bse_dos(w, omega, one, dos, "voigt", info=got(5))
    call bse_dos(w, omega, one, dos, n=1_bsda_int, info=got(6))
    call expect("errors of bse_dos", all(got(:6) == -[1, 2, 3, 4, 5, 6]))

    call bse_absorption(w*nan, f, omega, one, s, info=got(1))
    call bse_absorption(w, f(:1, :), omega, one, s, info=got(2))
    call bse_absorption(w, f*nan, omega, one, s, info=got(3))
    call bse_absorption(w, f, omega*nan, one, s, info=got(4))
    call bse_absorption(w, f, omega, -one, s, info=got(5))
    call bse_absorption(w, f, omega, one, s(:, :1), info=got(6))
    call bse_absorption(w, f, omega, one, s, "", got(7))
    call expect("errors of bse_absorption", all(got(:7) == -[1, 2, 2, 3, 4, 5, 6]))

    call bse_response(w*nan, f, z, r, got(1))
    call bse_response(w, f*nan, z, r, got(2))
    call bse_response(w, f, z*nan, r, got(3))
    call bse_response(w, f, z, r(:, :1), got(4))
    call bse_response(w, f, w(2:), r, got(5))
    call expect("errors of bse_response", all(got(:4) == -[1, 2, 3, 4]) .and. got(5) == bsda_not_finite)

    call bse_weights(w, x, 0*isgn, d, "m", f, info)
    call expect("defective", info == bsda_defective .and. abs(f(1, 1)) > 0)
    call bse_weights(w, x, 0*isgn, d, "m", f)
    call expect("NaN for a caller without info", all(ieee_is_nan(real(f))))
  end subroutine check_errors
end program module_test
