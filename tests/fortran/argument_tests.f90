!> What bse_solve does with its optional arguments and with bad ones. The code is the same in every precision.
module argument_tests
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan, ieee_quiet_nan, ieee_value
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use bsda, only: bsda_int, bsda_no_convergence, bsda_options, bsda_path_definite, bsda_path_doubling, &
    bsda_progress, bsda_range_too_large, bsda_report, bsda_stopped, bse_solve
  use checks, only: check
  implicit none
  private
  public :: test_bad_arguments, test_failure_without_info, test_methods, test_options, test_callback, test_room

  integer(bsda_int), parameter :: one = 1, two = 2, three = 3

  ! Two modes, with eigenvalues sqrt(5^2 - 3^2) = 4 and sqrt(13^2 - 5^2) = 12.
  real(dp), parameter :: a(2, 2) = reshape([5, 0, 0, 13], [2, 2]), b(2, 2) = reshape([3, 0, 0, 5], [2, 2])

  integer :: calls = 0, last_step = 0
  type(bsda_progress) :: latest

contains

  subroutine test_bad_arguments()
    real(dp) :: x(4, 4), spoilt(2, 2)
    complex(dp) :: w(2), long_w(4)
    complex(dp), allocatable :: unallocated(:)
    integer(bsda_int) :: isgn(3), info, m
    integer :: i

    w = 7
    x = 7
    call bse_solve(a(:, :1), b, w, info=info)
    call check(info == -1, "a must be square")
    call bse_solve(a, b(:1, :1), w, info=info)
    call check(info == -2, "b must match a")
    call bse_solve(a, b, w(:1), info=info)
    call check(info == -3, "w must not be short")
    call bse_solve(a, b, long_w, info=info)
    call check(info == -3, "w must not be long")
    call bse_solve(a, b, unallocated, info=info)
    call check(info == -3, "w must be allocated")
    call bse_solve(a, b, w, x(:2, :2), info=info)
    call check(info == -4, "x must have 2n rows")
    call bse_solve(a, b, w, x(:, :3), info=info)
    call check(info == -4, "x must have n or 2n columns")
    call bse_solve(a, b, w, x, isgn, info=info)
    call check(info == -5, "isgn must match w")
    call bse_solve(a, b, w, uplo="", info=info)
    call check(info == -6, "uplo must name a triangle")
    call bse_solve(a, b, w, method="qr", info=info)
    call check(info == -7, "method must be known")
    call bse_solve(a, b, w, method="bsev", options=bsda_options(), info=info)
    call check(info == -7, "xBSEV takes no options")
    call bse_solve(a, b, w, method="doubling", il=one, info=info)
    call check(info == -7, "doubling takes no range")
    call bse_solve(a, b, w, options=bsda_options(region=99), info=info)
    call check(info == -9, "options must be legal")
    call bse_solve(a, b, w, f=x, info=info)
    call check(info == -11, "f must match a")
    call bse_solve(a, b, w, il=three, info=info)
    call check(info == -13, "il must not exceed n")
    call bse_solve(a, b, w, il=two, iu=one, info=info)
    call check(info == -14, "iu must not be below il")
    call bse_solve(a, b, w, il=one, vu=1.0_dp, m=m, info=info)
    call check(info == -15, "a window excludes an index range")
    call bse_solve(a, b, w, vl=1.0_dp, vu=1.0_dp, m=m, info=info)
    call check(info == -16 .and. m == 0, "a window must not be empty")
    call bse_solve(a, b, w, vu=5.0_dp, info=info)
    call check(info == -17, "a window needs m")
    call bse_solve(a, b, w(:1), iu=two, info=info)
    call check(info == -3, "w must hold the index range")
    call bse_solve(a, b, w, iu=one, info=info)
    call check(info == 0 .and. w(1) /= 7 .and. all(w(2:) == 7), "w may be longer than the index range")
    w = 7

    spoilt = a
    spoilt(2, 1) = ieee_value(1.0_dp, ieee_quiet_nan)
    do i = 1, 2
      call bse_solve(spoilt, b, w, x, method=merge("bsda", "bsev", i == 1), info=info)
      call check(info == -1, "a must be finite")
      call bse_solve(a, spoilt, w, x, method=merge("bsda", "bsev", i == 1), info=info)
      call check(info == -2, "b must be finite")
    end do
    call check(all(w == 7) .and. all(x == 7), "rejected calls leave w and x alone")
  end subroutine test_bad_arguments

  subroutine test_failure_without_info()
    complex(dp) :: w(2)

    w = 0
    call bse_solve(a, b(:1, :), w)
    call check(all(ieee_is_nan(real(w))), "a failure without info fills w with NaN")
  end subroutine test_failure_without_info

  subroutine test_methods()
    character(len=*), parameter :: names(*) = [character(len=9) :: "doubling", " Doubling", "BSDA", "auto", "BSEv", ""]
    complex(dp) :: w(2)
    type(bsda_report) :: report
    integer :: i

    do i = 1, size(names)
      call bse_solve(a, b, w, method=names(i), report=report)
      call check(all(abs(w - [4, 12]) < 1.0e-13_dp), "method '"//names(i)//"' solves the problem")
      call check(report%path == merge(bsda_path_doubling, bsda_path_definite, i <= 3), &
        "method '"//names(i)//"' takes its path")
    end do
  end subroutine test_methods

  subroutine test_options()
    complex(dp) :: w(2)
    type(bsda_report) :: report
    integer(bsda_int) :: info

    call bse_solve(a, b, w, options=bsda_options(shift=6.5_dp, svd_every_step=1), report=report, info=info)
    call check(info == 0 .and. report%shift == 6.5_dp, "the shift reaches the solver")
    call check(report%svds >= report%steps .and. report%steps > 1, "svd_every_step reaches the solver")
    call bse_solve(a, b, w, options=bsda_options(shift=100.0_dp, max_steps=1), info=info)
    call check(info == bsda_no_convergence, "max_steps reaches the solver")
  end subroutine test_options

  logical function stop_at_last_step(progress)
    type(bsda_progress), intent(in) :: progress

    calls = calls + 1
    latest = progress
    stop_at_last_step = progress%step == last_step
  end function stop_at_last_step

  subroutine test_callback()
    complex(dp) :: w(2)
    type(bsda_report) :: report
    integer(bsda_int) :: info

    call bse_solve(a, b, w, progress=stop_at_last_step, report=report, info=info)
    call check(info == 0 .and. calls == report%steps .and. latest%step == calls, "progress sees every step")
    ! F = diag(b / (a + w))
    call check(abs(latest%norm_f - hypot(3.0_dp/9, 5.0_dp/25)) < 1.0e-6_dp, "progress sees the norm of F")
    calls = 0
    last_step = 1
    call bse_solve(a, b, w, progress=stop_at_last_step, info=info)
    call check(info == bsda_stopped .and. calls == 1, "progress can stop the solver")
  end subroutine test_callback

  subroutine test_room()
    ! The eigenvalues 2 +- i.
    real(dp), parameter :: pair_a(2, 2) = reshape([2, 0, 0, -2], [2, 2]), pair_b(2, 2) = reshape([0, 1, 1, 0], [2, 2])
    complex(dp) :: w(2)
    integer(bsda_int) :: info, m

    call bse_solve(a, b, w(:1), vl=0.0_dp, m=m, info=info)
    call check(info == bsda_range_too_large .and. m == 2, "m tells the room that a window needs")
    call bse_solve(a, b, w, vl=5.0_dp, vu=6.0_dp, m=m, info=info)
    call check(info == 0 .and. m == 0, "a window may hold nothing")
    call bse_solve(pair_a, pair_b, w(:1), iu=one, info=info)
    call check(info == bsda_range_too_large, "a range does not split a pair")
    call bse_solve(pair_a, pair_b, w, iu=one, m=m, info=info)
    call check(info == 0 .and. m == 2 .and. all(abs(w - cmplx(2, [1, -1], dp)) < 1.0e-14_dp), "a range grows to a pair")
  end subroutine test_room

end module argument_tests
