!> Assertions for the tests of the module.
module checks
  implicit none
  private
  public :: check

  integer, public, protected :: checks_made = 0, checks_failed = 0

contains

  subroutine check(condition, claim)
    logical, intent(in) :: condition
    character(len=*), intent(in) :: claim

    checks_made = checks_made + 1
    if (condition) return
    checks_failed = checks_failed + 1
    print "(2a)", "Not true: ", claim
  end subroutine check

end module checks
