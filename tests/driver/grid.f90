!> The grid of the distributed mode, and the layout of the next call.
module driver_grid
  use blacs, only: descinit, dgsum2d, owned
  use driver_precisions, only: dp
  implicit none
  private
  public :: next_block, distribute, collected

  type, public :: test_grid
    integer :: context = -1, rows = 1, cols = 1, row = 0, col = 0
    integer, allocatable :: blocks(:)
    character(len=4) :: family = "BSDA"
  end type test_grid

  !> This rank's rows and columns of a matrix.
  type, public :: share
    integer, allocatable :: rows(:), cols(:)
    integer :: descriptor(9) = 0
  end type share

  type(test_grid), public :: grid

contains

  !> The block sizes take turns.
  subroutine next_block()
    grid%blocks = cshift(grid%blocks, 1)
  end subroutine next_block

  type(share) function distribute(m, n) result(part)
    integer, intent(in) :: m, n
    integer :: info

    allocate (part%rows, source=owned(m, grid%blocks(1), grid%row, grid%rows))
    allocate (part%cols, source=owned(n, grid%blocks(1), grid%col, grid%cols))
    call descinit(part%descriptor, m, n, grid%blocks(1), grid%blocks(1), 0, 0, grid%context, &
      max(size(part%rows), 1), info)
  end function distribute

  !> The whole m x n matrix, from every rank's entries.
  function collected(local, part, m, n) result(whole)
    real(dp), intent(in) :: local(:, :)
    type(share), intent(in) :: part
    integer, intent(in) :: m, n
    real(dp) :: whole(m, n)

    whole = 0
    whole(part%rows, part%cols) = local
    call dgsum2d(grid%context, "A", " ", m, n, whole, m, -1, -1)
  end function collected

end module driver_grid

!> Takes the place of ScaLAPACK's error handler, which would print.
! allow(procedure-not-in-module)
subroutine pxerbla(context, name, position)
  use driver_grid, only: grid
  use driver_xerbla, only: xerbla_name, xerbla_position
  implicit none
  integer, intent(in) :: context, position
  character(len=*), intent(in) :: name

  xerbla_name = name
  xerbla_position = merge(position, 0, context == grid%context)
end subroutine pxerbla
