!> The last call of XERBLA.
module driver_xerbla
  use bsda, only: bsda_int
  implicit none
  private

  character(len=32), public :: xerbla_name = ""
  integer(bsda_int), public :: xerbla_position = 0

end module driver_xerbla

!> Takes the place of LAPACK's error handler, which would stop the program.
! allow(procedure-not-in-module)
subroutine xerbla(name, position)
  use bsda, only: bsda_int
  use driver_xerbla, only: xerbla_name, xerbla_position
  implicit none
  character(len=*), intent(in) :: name
  integer(bsda_int), intent(in) :: position

  xerbla_name = name
  xerbla_position = position
end subroutine xerbla
