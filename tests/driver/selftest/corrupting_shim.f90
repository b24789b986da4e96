!> Spoils the results of ZBSDAX and ZBSEVX as the variable BSDA_CORRUPTION says. The linker's --wrap puts it in.
module corrupting_shim
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  use, intrinsic :: iso_c_binding, only: c_char, dp => c_double
  use bsda, only: bsda_int, bsda_istat_complex_count, zbsdax, zbsevx
  implicit none
  private
  public :: corrupt_zbsdax, corrupt_zbsevx

  procedure(zbsdax), bind(c, name="__real_zbsdax_") :: true_zbsdax
  procedure(zbsevx), bind(c, name="__real_zbsevx_") :: true_zbsevx

  real(dp), parameter :: small = 1.0e-11_dp

contains

  subroutine corrupt_zbsdax(jobx, jobf, uplo, n, a, lda, b, ldb, w, isgn, x, ldx, f, ldf, iparam, rparam, &
      istat, rstat, work, lwork, rwork, lrwork, iwork, liwork, info) bind(c, name="__wrap_zbsdax_")
    character(len=1, kind=c_char), intent(in) :: jobx, jobf, uplo
    integer(bsda_int), intent(in) :: n, lda, ldb, ldx, ldf, lwork, lrwork, liwork, iparam(*)
    complex(dp), intent(inout) :: a(lda, *), b(ldb, *), w(*), x(ldx, *), f(ldf, *), work(*)
    real(dp), intent(inout) :: rparam(*), rstat(*), rwork(*)
    integer(bsda_int), intent(inout) :: isgn(*), istat(*), iwork(*), info
    character(len=20) :: corruption

    call get_environment_variable("BSDA_CORRUPTION", corruption)
    call true_zbsdax(jobx, jobf, uplo, n, a, lda, b, ldb, w, isgn, x, ldx, f, ldf, iparam, rparam, &
      istat, rstat, work, lwork, rwork, lrwork, iwork, liwork, info)
    if (info < 0 .and. corruption == "position") info = info - 1
    if (info /= 0 .or. min(lwork, lrwork, liwork) == -1) return
    if (corruption == "triangle" .and. uplo == "U") w(n) = w(n) + small
    if (jobx /= "A") return
    select case (corruption)
    case ("status")
      info = 2
    case ("input")
      a(1, 1) = 0
    case ("overrun")
      work(lwork + 1) = 0
    case ("conjugate")
      where (aimag(w(:n)) < 0) w(:n) = w(:n) + (0.0_dp, 1.0_dp)*spacing(aimag(w(:n)))
    case ("nan")
      x(1, 2*n) = ieee_value(small, ieee_quiet_nan)
    case ("eigenvalue")
      w(n) = w(n) + small
    case ("sign")
      isgn(n) = -isgn(n)
    case ("vector")
      x(1, 2*n) = x(1, 2*n) + small
    case ("scale")
      x(:2*n, 1) = x(:2*n, 1)*(1 + small)
    case ("repeat")
      if (real(w(2)) == 0) x(:2*n, 2) = x(:2*n, 1)
    case ("count")
      istat(bsda_istat_complex_count) = istat(bsda_istat_complex_count) + 1
    case ("riccati")
      f(1, 1) = f(1, 1) + 10*small
    case default
    end select
  end subroutine corrupt_zbsdax

  subroutine corrupt_zbsevx(jobx, range, uplo, n, a, lda, b, ldb, vl, vu, il, iu, mm, m, w, isgn, x, ldx, &
      istat, rstat, work, lwork, rwork, lrwork, iwork, liwork, info) bind(c, name="__wrap_zbsevx_")
    character(len=1, kind=c_char), intent(in) :: jobx, range, uplo
    integer(bsda_int), intent(in) :: n, lda, ldb, il, iu, mm, ldx, lwork, lrwork, liwork
    complex(dp), intent(inout) :: a(lda, *), b(ldb, *), w(*), x(ldx, *), work(*)
    real(dp), intent(inout) :: vl, vu, rstat(*), rwork(*)
    integer(bsda_int), intent(inout) :: m, isgn(*), istat(*), iwork(*), info
    character(len=20) :: corruption

    call get_environment_variable("BSDA_CORRUPTION", corruption)
    call true_zbsevx(jobx, range, uplo, n, a, lda, b, ldb, vl, vu, il, iu, mm, m, w, isgn, x, ldx, &
      istat, rstat, work, lwork, rwork, lrwork, iwork, liwork, info)
    if (info == 0 .and. range == "i" .and. corruption == "drop") m = m - 1
  end subroutine corrupt_zbsevx

end module corrupting_shim
