!> The four precisions, named by LAPACK's letters. The driver itself computes in double complex.
module driver_precisions
  use, intrinsic :: iso_fortran_env, only: dp => real64, sp => real32
  implicit none
  private
  public :: dp, is_real, is_single, unit_roundoff, rounded, is_finite

contains

  pure logical function is_real(letter)
    character(len=1), intent(in) :: letter

    is_real = letter == "S" .or. letter == "D"
  end function is_real

  pure logical function is_single(letter)
    character(len=1), intent(in) :: letter

    is_single = letter == "S" .or. letter == "C"
  end function is_single

  pure real(dp) function unit_roundoff(letter)
    character(len=1), intent(in) :: letter

    unit_roundoff = merge(real(epsilon(1.0_sp), dp), epsilon(1.0_dp), is_single(letter))/2
  end function unit_roundoff

  elemental real(dp) function rounded(number, letter)
    real(dp), intent(in) :: number
    character(len=1), intent(in) :: letter

    rounded = number
    if (is_single(letter)) rounded = real(real(number, sp), dp)
  end function rounded

  elemental logical function is_finite(z)
    complex(dp), intent(in) :: z

    is_finite = abs(real(z)) <= huge(1.0_dp) .and. abs(aimag(z)) <= huge(1.0_dp)
  end function is_finite

end module driver_precisions
