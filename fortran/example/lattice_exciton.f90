!> An electron and a hole on a square lattice. A and B are never stored: the gaps act on the k-points, and the
!> interaction on the distance between the two.
module lattice_exciton
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use bsda, only: bsda_int
  implicit none
  private
  public :: exciton_on, apply_exciton

  type, public :: exciton
    real(dp), allocatable :: gaps(:, :), attraction(:, :), coupling(:, :)
    complex(dp), allocatable :: fourier(:, :)  !< unitary, along one axis. A real code has an FFT.
  end type exciton

contains

  pure type(exciton) function exciton_on(side) result(model)
    integer, intent(in) :: side
    real(dp) :: k(side), r(side)
    integer :: j

    allocate (model%gaps(side, side), model%attraction(side, side), model%coupling(side, side))
    allocate (model%fourier(side, side))
    k = [(2*acos(-1.0_dp)*j/side, j=0, side - 1)]
    r = [(min(j, side - j), j=0, side - 1)]
    do j = 1, side
      model%gaps(:, j) = 0.25_dp + 0.04_dp*(2 - cos(k) - cos(k(j)))
      model%attraction(:, j) = -0.1_dp/sqrt(1 + (r**2 + r(j)**2)/4)
      model%coupling(:, j) = 0.03_dp*exp(-hypot(r, r(j)))
      model%fourier(:, j) = exp(cmplx(0, k*(j - 1), dp))/sqrt(real(side, dp))
    end do
  end function exciton_on

  ! A z + sign B conj(z)
  pure function applied(model, z, sign) result(image)
    type(exciton), intent(in) :: model
    complex(dp), intent(in) :: z(:)
    integer, intent(in) :: sign
    complex(dp), allocatable :: image(:), in_k(:, :), in_r(:, :)

    allocate (in_k, source=reshape(z, shape(model%gaps)))
    allocate (in_r, source=matmul(model%fourier, matmul(in_k, model%fourier)))
    in_r(:, :) = model%attraction*in_r + sign*model%coupling*conjg(in_r)
    in_k(:, :) = model%gaps*in_k + matmul(conjg(model%fourier), matmul(in_r, conjg(model%fourier)))
    image = reshape(in_k, [size(z)])
  end function applied

  !> The product that bse_lowest calls.
  subroutine apply_exciton(u, v, p, q, context, flag)
    complex(dp), intent(in), contiguous :: u(:, :), v(:, :)
    complex(dp), intent(out), contiguous :: p(:, :), q(:, :)
    class(*), intent(inout) :: context
    integer(bsda_int), intent(inout) :: flag
    integer :: j

    select type (context)
    type is (exciton)
      do j = 1, size(u, 2)
        p(:, j) = applied(context, u(:, j), +1)
      end do
      do j = 1, size(v, 2)
        q(:, j) = applied(context, v(:, j), -1)
      end do
    class default
      flag = 1
    end select
  end subroutine apply_exciton

end module lattice_exciton
