!> Loads one of the crystals in testing-data.
module crystal_data
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit, int16
  implicit none
  private
  public :: load_crystal

contains

  !> energies are ABINIT's n positive eigenvalues, ascending, in Hartree.
  subroutine load_crystal(folder, a, b, energies)
    character(len=*), intent(in) :: folder
    complex(dp), intent(out) :: a(:, :), b(:, :)
    real(dp), intent(out) :: energies(:)
    integer :: unit, line

    call read_npy(folder//"/A.npy", a)
    call read_npy(folder//"/B.npy", b)
    open (newunit=unit, file=folder//"/abinit_energies.txt", status="old", action="read")
    do line = 0, size(energies)  ! a comment, then the negative eigenvalues
      read (unit, *)
    end do
    do line = 1, size(energies)
      read (unit, *) energies(line)
    end do
    close (unit)
  end subroutine load_crystal

  ! Just what these files need: version 1 of the format, double complex, stored by rows.
  subroutine read_npy(path, matrix)
    character(len=*), intent(in) :: path
    complex(dp), intent(out) :: matrix(:, :)
    character(len=8) :: magic
    character(len=100) :: expected, header
    integer(int16) :: header_length
    integer :: unit, row

    write (expected, "(a, i0, a, i0, a)") "{'descr': '<c16', 'fortran_order': False, 'shape': (", &
      size(matrix, 1), ", ", size(matrix, 2), ")"
    open (newunit=unit, file=path, access="stream", status="old", action="read")
    read (unit) magic, header_length, header
    if (magic(2:6) /= "NUMPY" .or. index(header, trim(expected)) /= 1) then
      write (error_unit, "(3a)") path, ": expected the header ", trim(expected)
      stop 1
    end if
    read (unit, pos=11 + header_length) (matrix(row, :), row=1, size(matrix, 1))
    close (unit)
  end subroutine read_npy

end module crystal_data
