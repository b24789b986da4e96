!> Interfaces for the parts of the BLACS and ScaLAPACK that the example and the test driver call.
module blacs
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  private
  public :: blacs_pinfo, blacs_get, blacs_gridinit, blacs_gridinfo, blacs_exit, descinit, dgsum2d, owned

  interface
    subroutine blacs_pinfo(rank, ranks)
      implicit none
      integer, intent(out) :: rank, ranks
    end subroutine blacs_pinfo

    subroutine blacs_get(context, what, answer)
      implicit none
      integer, intent(in) :: context, what
      integer, intent(out) :: answer
    end subroutine blacs_get

    subroutine blacs_gridinit(context, order, rows, cols)
      implicit none
      integer, intent(inout) :: context
      character(len=1), intent(in) :: order
      integer, intent(in) :: rows, cols
    end subroutine blacs_gridinit

    subroutine blacs_gridinfo(context, rows, cols, row, col)
      implicit none
      integer, intent(in) :: context
      integer, intent(out) :: rows, cols, row, col
    end subroutine blacs_gridinfo

    subroutine blacs_exit(keep_mpi)
      implicit none
      integer, intent(in) :: keep_mpi
    end subroutine blacs_exit

    subroutine descinit(descriptor, m, n, mb, nb, row_source, col_source, context, ld, info)
      implicit none
      integer, intent(out) :: descriptor(9), info
      integer, intent(in) :: m, n, mb, nb, row_source, col_source, context, ld
    end subroutine descinit

    subroutine dgsum2d(context, scope, topology, m, n, a, lda, row, col)
      import :: dp
      implicit none
      integer, intent(in) :: context, m, n, lda, row, col
      character(len=1), intent(in) :: scope, topology
      real(dp), intent(inout) :: a(lda, n)
    end subroutine dgsum2d
  end interface

contains

  !> The indices up to n that lie on a rank at this position, of so many along one side of the grid.
  pure function owned(n, block, position, ranks) result(indices)
    integer, intent(in) :: n, block, position, ranks
    integer, allocatable :: indices(:)
    integer :: i

    indices = pack([(i, i=1, n)], [(mod((i - 1)/block, ranks) == position, i=1, n)])
  end function owned

end module blacs
