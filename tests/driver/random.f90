!> Random numbers that are the same with every compiler: s <- 48271 s mod (2^31 - 1).
module driver_random
  use, intrinsic :: iso_fortran_env, only: int64
  use driver_precisions, only: dp
  implicit none
  private
  public :: seeded_stream, draw, random_unitary

  integer(int64), parameter :: modulus = 2147483647_int64, multiplier = 48271_int64

  type, public :: random_stream
    integer(int64) :: state = 1
  end type random_stream

contains

  !> A stream that depends on every key, so that a problem does not depend on those tested before it.
  pure type(random_stream) function seeded_stream(keys) result(stream)
    integer, intent(in) :: keys(:)
    integer :: i

    do i = 1, size(keys)
      stream%state = modulo(multiplier*(stream%state + keys(i)), modulus)
      stream%state = 1 + modulo(stream%state**2 + multiplier*stream%state, modulus - 1)
    end do
  end function seeded_stream

  !> Fills numbers uniformly from (low, high).
  pure subroutine draw(stream, low, high, numbers)
    type(random_stream), intent(inout) :: stream
    real(dp), intent(in) :: low, high
    real(dp), intent(out) :: numbers(:)
    integer :: i

    do i = 1, size(numbers)
      stream%state = modulo(multiplier*stream%state, modulus)
      numbers(i) = low + (high - low)*(real(stream%state, dp)/real(modulus, dp))
    end do
  end subroutine draw

  !> A product of random reflections and phases, which is orthogonal if real_only is set.
  pure subroutine random_unitary(stream, n, real_only, u)
    type(random_stream), intent(inout) :: stream
    integer, intent(in) :: n
    logical, intent(in) :: real_only
    complex(dp), allocatable, intent(out) :: u(:, :)
    real(dp) :: re(n), im(n)
    complex(dp) :: v(n)
    integer :: j, k

    allocate (u(n, n), source=(0.0_dp, 0.0_dp))
    do k = 1, n
      call draw(stream, -1.0_dp, 1.0_dp, re(:k))
      call draw(stream, -1.0_dp, 1.0_dp, im(:k))
      if (real_only) im(:k) = 0
      v(:k) = cmplx(re(:k), im(:k), dp)/norm2([re(:k), im(:k)])
      u(k, k) = v(1)/abs(v(1))
      do j = 1, k
        u(:k, j) = u(:k, j) - 2*dot_product(v(:k), u(:k, j))*v(:k)
      end do
    end do
    ! One Newton step removes rounding errors that would move the known eigenvalues.
    u = u + (u - matmul(u, matmul(conjg(transpose(u)), u)))/2
  end subroutine random_unitary

end module driver_random
