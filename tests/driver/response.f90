!> The response tensor from transition amplitudes, against a series in H.
module driver_response
  use driver_calls, only: solution, solver_call, upper
  use driver_precisions, only: dp
  use driver_problem, only: test_problem
  implicit none
  private
  public :: response_ratio

contains

  !> The error in u^H (H - z I)^-1 Gamma u at |z| = 2 |H|_1, over that of a change of H by 2n eps |H|_1. Weights
  !> beyond the size of the dipoles cancel, and count with their square.
  pure real(dp) function response_ratio(problem, args, outcome) result(ratio)
    type(test_problem), intent(in) :: problem
    type(solver_call), intent(in) :: args
    type(solution), intent(in) :: outcome
    complex(dp), parameter :: z = (1.2_dp, 1.6_dp)
    complex(dp) :: u(2*problem%n, args%nd), term(2*problem%n, args%nd), error(args%nd, args%nd), w(problem%n)
    real(dp) :: squares
    integer :: k, l

    u(:problem%n, :) = outcome%d
    u(problem%n + 1:, :) = merge(-1, 1, upper(args%conv) == "C")*conjg(outcome%d)
    term = u/z
    term(problem%n + 1:, :) = -term(problem%n + 1:, :)
    error = -outcome%p1/z - outcome%p2/problem%norm/z**2
    do k = 1, digits(1.0_dp)
      error = error + matmul(conjg(transpose(u)), term)
      term = matmul(problem%h, term)/z
    end do
    w = outcome%w/problem%norm
    do k = 1, int(args%nd)
      do l = 1, int(args%nd)
        error(k, l) = error(k, l) + sum(outcome%tl(:, k)*outcome%tr(:, l)/(w - z)) + &
          sum(outcome%tl(:, l)*outcome%tr(:, k)/(w + z))
      end do
    end do
    squares = sum(abs(u)**2)
    ratio = sum(abs(error))/squares/max(1.0_dp, sum(abs(outcome%tl*outcome%tr))/squares)**2/problem%unit
  end function response_ratio

end module driver_response
