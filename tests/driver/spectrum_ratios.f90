!> Test ratios that compare computed eigenvalues with the known ones.
!>
!> An error counts as the smallest change of H that explains it, over 2 n eps |H|_1. So one threshold serves
!> well-conditioned, ill-conditioned and defective eigenvalues.
module driver_spectrum_ratios
  use driver_precisions, only: dp
  use driver_problem, only: known_eigenvalue, test_problem
  implicit none
  private
  public :: eigenvalue_ratio, agreement_ratio, signs_are_right, position_ratio, sorted_real_parts
  public :: bottleneck_matching

  ! In units of the ratios: eigenvalues this close may merge, and lose their signs.
  real(dp), parameter :: merging_distance = 300

contains

  ! A change e of H moves the eigenvalue by the smaller of e / overlap and (e coupling^(order-1))^(1/order).
  elemental real(dp) function error_ratio(problem, known, error)
    type(test_problem), intent(in) :: problem
    type(known_eigenvalue), intent(in) :: known
    real(dp), intent(in) :: error
    real(dp) :: damping

    damping = 1
    if (known%order > 1) damping = max(known%overlap, min(1.0_dp, error/known%coupling)**(known%order - 1))
    error_ratio = min(error, sqrt(huge(error)))*damping/(problem%unit*problem%mixing_condition)
  end function error_ratio

  elemental complex(dp) function folded(problem, w)
    type(test_problem), intent(in) :: problem
    complex(dp), intent(in) :: w

    folded = cmplx(abs(real(w))/problem%norm, abs(aimag(w))/problem%norm, dp)
  end function folded

  !> Gives each column of cost a row of its own, so that the largest cost taken is least.
  pure function bottleneck_matching(cost) result(row_of)
    real(dp), intent(in) :: cost(:, :)
    integer :: row_of(size(cost, 2))
    integer :: column_of(size(cost, 1)), reached_from(size(cost, 1)), start, column, row, freed
    real(dp) :: cheapest(size(cost, 1))
    logical :: unseen(size(cost, 1))

    row_of = 0
    column_of = 0
    do start = 1, size(cost, 2)
      ! Grow a tree of alternating paths by its cheapest edge until it reaches a free row.
      unseen = .true.
      cheapest = cost(:, start)
      reached_from = start
      do
        row = minloc(cheapest, dim=1, mask=unseen)
        unseen(row) = .false.
        column = column_of(row)
        if (column == 0) exit
        where (unseen .and. cost(:, column) < cheapest)
          reached_from = column
          cheapest = cost(:, column)
        end where
      end do
      do while (row /= 0)
        column = reached_from(row)
        freed = row_of(column)
        row_of(column) = row
        column_of(row) = column
        row = freed
      end do
    end do
  end function bottleneck_matching

  ! Matches w with some of the centres, which are as sensitive as the known eigenvalues in the same places.
  pure subroutine match(problem, centres, w, weight, partner, ratio)
    type(test_problem), intent(in) :: problem
    complex(dp), intent(in) :: centres(:), w(:)
    real(dp), intent(in) :: weight
    integer, intent(out) :: partner(:)
    real(dp), intent(out) :: ratio
    real(dp), allocatable :: cost(:, :)
    integer :: j

    allocate (cost(size(centres), size(w)))
    do j = 1, size(w)
      cost(:, j) = error_ratio(problem, problem%spectrum, weight*abs(centres - folded(problem, w(j))))
    end do
    partner = bottleneck_matching(cost)
    ratio = maxval([0.0_dp, (cost(partner(j), j), j=1, size(w))])
  end subroutine match

  !> The distance of w from as many of the known eigenvalues.
  pure real(dp) function eigenvalue_ratio(problem, w) result(ratio)
    type(test_problem), intent(in) :: problem
    complex(dp), intent(in) :: w(:)
    integer :: partner(size(w))

    call match(problem, problem%spectrum%w, w, 1.0_dp, partner, ratio)
  end function eigenvalue_ratio

  !> Half the distance of w from the n eigenvalues of another call, since both have errors.
  pure real(dp) function agreement_ratio(problem, w, other) result(ratio)
    type(test_problem), intent(in) :: problem
    complex(dp), intent(in) :: w(:), other(:)
    complex(dp) :: centres(size(other))
    integer :: partner(size(other))

    call match(problem, problem%spectrum%w, other, 1.0_dp, partner, ratio)
    centres(partner) = folded(problem, other)
    call match(problem, centres, w, 0.5_dp, partner(:size(w)), ratio)
  end function agreement_ratio

  !> A well-conditioned real eigenvalue must come back real, and with a sign that is known to belong there.
  pure logical function signs_are_right(problem, w, isgn) result(right)
    type(test_problem), intent(in) :: problem
    complex(dp), intent(in) :: w(:)
    integer, intent(in), optional :: isgn(:)
    logical :: plain(size(problem%spectrum)), near(size(problem%spectrum))
    integer :: j

    associate (known => problem%spectrum)
      plain = known%sign /= 0 .and. known%overlap > 0.1_dp .and. &
        error_ratio(problem, known, real(known%w)) > merging_distance
      right = .true.
      do j = 1, size(w)
        near = error_ratio(problem, known, abs(known%w - folded(problem, w(j)))) < merging_distance
        if (.not. any(near) .or. any(near .and. .not. plain)) cycle
        if (aimag(w(j)) /= 0) right = .false.
        if (present(isgn)) right = right .and. any(near .and. known%sign == merge(-1, 1, real(w(j)) < 0)*isgn(j))
      end do
    end associate
  end function signs_are_right

  !> The known real parts, ascending, in the units of A.
  pure function sorted_real_parts(problem) result(sorted)
    type(test_problem), intent(in) :: problem
    real(dp) :: sorted(problem%n), parts(problem%n)
    integer :: j

    parts = real(problem%spectrum%w)*problem%norm
    do j = 1, problem%n
      sorted(count(parts < parts(j)) + count(parts(:j) == parts(j))) = parts(j)
    end do
  end function sorted_real_parts

  !> What it takes for the real part in some place of the ascending order to move from exact to computed:
  !> some eigenvalue must be able to reach both.
  elemental real(dp) function position_ratio(problem, exact, computed)
    type(test_problem), intent(in) :: problem
    real(dp), intent(in) :: exact, computed

    associate (parts => real(problem%spectrum%w))
      position_ratio = minval(error_ratio(problem, problem%spectrum, &
        max(abs(parts - exact/problem%norm), abs(parts - computed/problem%norm))))
    end associate
  end function position_ratio

end module driver_spectrum_ratios
