!> The tests of one result. Products go through MATMUL, so that they do not rest on the BLAS under test.
module driver_ratios
  use bsda, only: bsda_defective, bsda_istat_complex_count, bsda_istat_first_index, bsda_istat_imaginary_count, &
    bsda_istat_negative_count, bsda_istat_path, bsda_no_riccati_solution, bsda_path_doubling, bsda_path_qr, &
    bsda_path_symmetric_b, bsda_rstat_residual
  use driver_calls, only: solution, solver_call, upper
  use driver_precisions, only: dp, is_finite
  use driver_problem, only: test_problem
  use driver_response, only: response_ratio
  use driver_spectrum_ratios, only: agreement_ratio, eigenvalue_ratio, position_ratio, signs_are_right, &
    sorted_real_parts
  implicit none
  private
  public :: test_ratios, has_result, demand

  character(len=*), parameter, public :: test_names(*) = [character(len=24) :: &
    "INFO", "memory", "pairing", "eigenvalues", "signs", "agreement", "residual", "orthonormality", &
    "unit norm", "partners", "report", "Riccati equation", "range", "response"]
  integer, parameter, public :: test_count = size(test_names)

  ! An overlap of left and right eigenvectors above this shows that a mode is far from defective.
  real(dp), parameter :: clear_overlap = 0.01_dp
  ! A computed overlap above this is no rounding error, even in single precision.
  real(dp), parameter :: least_overlap = 1.0e-4_dp
  ! F grows as the overlap falls, so below this a solver may find no accurate F.
  real(dp), parameter :: riccati_overlap = 0.1_dp
  ! The contract lets an eigenvalue move by this many units, so a smaller one may count as zero.
  real(dp), parameter :: zero_units = 30

  integer, parameter, public :: info_test = 1, memory_test = 2, pairing_test = 3, eigenvalue_test = 4, sign_test = 5, &
    agreement_test = 6, residual_test = 7, orthonormality_test = 8, norm_test = 9, partner_test = 10, &
    report_test = 11, riccati_test = 12, range_test = 13, response_test = 14

  !> The ratio of a test that does not apply, and of a yes-or-no test that fails.
  real(dp), parameter, public :: skipped = -1, violated = huge(1.0_dp)

contains

  !> reference holds all eigenvalues from another call on the same problem.
  pure function test_ratios(problem, args, outcome, reference) result(ratios)
    type(test_problem), intent(in) :: problem
    type(solver_call), intent(in) :: args
    type(solution), intent(in) :: outcome
    complex(dp), intent(in), optional :: reference(:)
    real(dp) :: ratios(test_count)

    ratios = skipped
    ratios(info_test) = demand(status_is_right(problem, args, outcome))
    ratios(memory_test) = demand(outcome%intact)
    if (.not. allocated(outcome%w)) return
    ratios(pairing_test) = violated
    if (.not. has_result(outcome)) return

    ratios(pairing_test) = demand(is_paired(outcome%w, allocated(problem%d)))
    ratios(eigenvalue_test) = eigenvalue_ratio(problem, outcome%w)
    if (allocated(problem%d)) ratios(eigenvalue_test) = max(ratios(eigenvalue_test), trace_ratio(problem, outcome%w))
    ratios(sign_test) = demand(signs_are_right(problem, outcome%w, outcome%isgn))
    if (present(reference)) ratios(agreement_test) = agreement_ratio(problem, outcome%w, reference)
    if (args%family == "BSEVX" .or. args%family == "BSEVI") ratios(range_test) = range_ratio(problem, args, outcome)
    if (size(outcome%w) == 0) return
    if (allocated(outcome%x)) call test_vectors(problem, outcome, ratios)
    if (scan(args%family, "XT") > 0) ratios(report_test) = report_ratio(problem, outcome)
    if (allocated(outcome%f)) ratios(riccati_test) = riccati_ratio(problem, outcome%f)
    if (args%family == "BSEVT" .and. args%nd > 0 .and. outcome%info == 0) then
      ratios(response_test) = worst([response_ratio(problem, args, outcome)])
    end if
  end function test_ratios

  !> Whether there are eigenvalues, and all that was returned is finite.
  pure logical function has_result(outcome)
    type(solution), intent(in) :: outcome

    has_result = allocated(outcome%w)
    if (has_result) has_result = all(is_finite(outcome%w))
    if (allocated(outcome%x)) has_result = has_result .and. all(is_finite(outcome%x))
    if (allocated(outcome%f)) has_result = has_result .and. all(is_finite(outcome%f))
  end function has_result

  pure real(dp) function demand(condition)
    logical, intent(in) :: condition

    demand = merge(0.0_dp, violated, condition)
  end function demand

  ! Unlike MAXVAL, this does not pass over a NaN.
  pure real(dp) function worst(ratios)
    real(dp), intent(in) :: ratios(:)

    worst = merge(max(0.0_dp, maxval(ratios)), violated, all(ratios <= violated))
  end function worst

  ! F need not exist, except for a definite problem.
  pure logical function status_is_right(problem, args, outcome) result(right)
    type(test_problem), intent(in) :: problem
    type(solver_call), intent(in) :: args
    type(solution), intent(in) :: outcome

    right = outcome%info == 0
    if (upper(args%jobf) == "V" .and. outcome%info == bsda_no_riccati_solution) then
      right = any(problem%spectrum%sign /= 1 .or. problem%spectrum%overlap < riccati_overlap .or. &
        real(problem%spectrum%w) < zero_units*problem%unit)
    end if
    if (outcome%info == bsda_defective) right = any(problem%spectrum%overlap < riccati_overlap)
    right = right .and. outcome%xerbla_name == ""
  end function status_is_right

  ! The half plane, the order and the conjugate pairs, all without a tolerance.
  pure logical function is_paired(w, general)
    complex(dp), intent(in) :: w(:)
    logical, intent(in) :: general
    integer :: j

    is_paired = (general .or. all(real(w) >= 0)) .and. all(real(w(2:)) >= real(w(:size(w) - 1)))
    j = 1
    do while (is_paired .and. j <= size(w))
      is_paired = aimag(w(j)) >= 0
      if (is_paired .and. (general .or. real(w(j)) > 0) .and. aimag(w(j)) > 0) then
        is_paired = j < size(w)
        if (is_paired) is_paired = w(j + 1) == conjg(w(j))
        j = j + 1
      end if
      j = j + 1
    end do
  end function is_paired

  ! The known eigenvalues are folded. The trace shows whether each lies on its own side of 0.
  pure real(dp) function trace_ratio(problem, w)
    type(test_problem), intent(in) :: problem
    complex(dp), intent(in) :: w(:)
    integer :: j

    trace_ratio = 0
    if (size(w) == 0 .or. any(problem%spectrum%overlap < clear_overlap)) return
    trace_ratio = abs(sum(w/problem%norm) - sum([(problem%h(j, j), j=1, size(w))]))/ &
      (size(w)*problem%unit*problem%mixing_condition)
  end function trace_ratio

  pure function column_norms(x) result(norms)
    complex(dp), intent(in) :: x(:, :)
    real(dp) :: norms(size(x, 2))

    norms = sqrt(sum(real(x)**2 + aimag(x)**2, dim=1))
  end function column_norms

  pure subroutine test_vectors(problem, outcome, ratios)
    type(test_problem), intent(in) :: problem
    type(solution), intent(in) :: outcome
    real(dp), intent(inout) :: ratios(:)
    complex(dp), allocatable :: product(:, :), left(:, :)
    complex(dp) :: w(size(outcome%x, 2))
    real(dp) :: norms(size(outcome%x, 2)), defects(size(outcome%x, 2))
    integer :: signs(size(outcome%x, 2)), j

    w = reshape([outcome%w, -outcome%w], shape(w))/problem%norm
    signs = reshape([outcome%isgn, -outcome%isgn], shape(signs))
    if (any(abs(signs) > 1 .or. (signs /= 0 .and. aimag(w) /= 0))) ratios(sign_test) = violated
    norms = column_norms(outcome%x)

    ! |H x - w x|_2 / (|H|_1 |x|_2)
    allocate (product, source=matmul(problem%h, outcome%x))
    do j = 1, size(w)
      product(:, j) = product(:, j) - w(j)*outcome%x(:, j)
    end do
    ratios(residual_test) = worst(column_norms(product)/norms/problem%unit)
    if (any(signs == 0)) ratios(norm_test) = worst(pack(abs(norms - 1), signs == 0)/problem%unit)

    ! |x_i^H Gamma x_j - isgn_j delta_ij| / (|x_i|^2 |x_j|^2), where |x|^2 is the condition number
    allocate (left, source=conjg(transpose(outcome%x)))
    left(:, problem%n + 1:) = -left(:, problem%n + 1:)
    product = matmul(left, outcome%x)
    if (size(w) == size(problem%h, 1) .and. all(problem%spectrum%overlap > clear_overlap)) then
      ratios(partner_test) = demand(all([(has_one_partner(abs(product(:, j))/(norms*norms(j))), j=1, size(w))]))
    end if
    do j = 1, size(w)
      product(j, j) = product(j, j) - signs(j)
      defects(j) = worst(pack(abs(product(:, j))/(norms*norms(j))**2, signs /= 0))
    end do
    if (any(signs /= 0)) ratios(orthonormality_test) = worst(pack(defects, signs /= 0)/problem%unit)
  end subroutine test_vectors

  ! Far from a defective H, each of the 2n columns overlaps with one column only, which makes them a basis.
  pure logical function has_one_partner(overlaps)
    real(dp), intent(in) :: overlaps(:)

    has_one_partner = count(overlaps > clear_overlap) <= 1 .and. any(overlaps > least_overlap)
  end function has_one_partner

  ! The reported residual, if the path and the counts are right.
  pure real(dp) function report_ratio(problem, outcome) result(ratio)
    type(test_problem), intent(in) :: problem
    type(solution), intent(in) :: outcome
    logical :: right

    associate (w => outcome%w, istat => outcome%istat)
      right = istat(bsda_istat_path) >= bsda_path_doubling .and. &
        istat(bsda_istat_path) <= merge(bsda_path_symmetric_b, bsda_path_qr, allocated(problem%d))
      if (allocated(problem%d)) then
        right = right .and. istat(bsda_istat_complex_count) == count(aimag(w) /= 0)
      else if (size(w) == problem%n) then
        right = right .and. istat(bsda_istat_imaginary_count) == count(real(w) == 0 .and. aimag(w) /= 0) &
          .and. istat(bsda_istat_complex_count) == count(real(w) /= 0 .and. aimag(w) /= 0)
        if (allocated(outcome%isgn)) right = right .and. istat(bsda_istat_negative_count) == count(outcome%isgn < 0)
      end if
    end associate
    ratio = worst([demand(right), abs(outcome%rstat(bsda_rstat_residual))/problem%unit])
  end function report_ratio

  ! |[ F I ] H [ I ; -F ]|_1 / (|H|_1 (1 + |F|_1)^2), which is 0 if the columns of [ I ; -F ] are invariant
  pure real(dp) function riccati_ratio(problem, f) result(ratio)
    type(test_problem), intent(in) :: problem
    complex(dp), intent(in) :: f(:, :)
    complex(dp), allocatable :: image(:, :)

    associate (n => problem%n)
      allocate (image, source=problem%h(:, :n) - matmul(problem%h(:, n + 1:), f))
      ratio = worst(sum(abs(matmul(f, image(:n, :)) + image(n + 1:, :)), dim=1)/ &
        (1 + maxval(sum(abs(f), dim=1)))**2/problem%unit)
    end associate
  end function riccati_ratio

  ! The eigenvalues are those from the reported first index on, and they are the ones asked for.
  pure real(dp) function range_ratio(problem, args, outcome) result(ratio)
    type(test_problem), intent(in) :: problem
    type(solver_call), intent(in) :: args
    type(solution), intent(in) :: outcome
    real(dp) :: exact(problem%n)
    logical :: right, missed(problem%n)
    integer :: first, last, m

    m = size(outcome%w)
    ratio = violated
    first = 1
    if (m > 0) first = int(outcome%istat(bsda_istat_first_index))
    last = first + m - 1
    if (first < 1 .or. last > problem%n) return
    exact = sorted_real_parts(problem)
    missed = .false.
    select case (upper(args%range))
    case ("V")
      right = all(real(outcome%w) > args%vl .and. real(outcome%w) <= args%vu)
      missed = exact > args%vl .and. exact <= args%vu
      missed(first:last) = .false.
    case ("I")
      ! The range grows only by the other half of a conjugate pair.
      right = m > 0 .or. problem%n == 0
      if (m > 0) then
        right = (first == args%il .or. (first == args%il - 1 .and. real(outcome%w(1)) > 0 .and. &
          aimag(outcome%w(1)) > 0)) .and. (last == args%iu .or. (last == args%iu + 1 .and. aimag(outcome%w(m)) < 0))
      end if
    case default
      right = m == problem%n
    end select
    ratio = worst([demand(right), position_ratio(problem, exact(first:last), real(outcome%w)), &
      pack(min(position_ratio(problem, exact, args%vl), position_ratio(problem, exact, args%vu)), missed)])
  end function range_ratio

end module driver_ratios
