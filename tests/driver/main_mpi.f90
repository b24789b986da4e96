!> The distributed mode of the test driver: mpirun -np 6 bsda_test_mpi bsda_mpi.in 2 3 1 5 8
program bsda_test_mpi
  use, intrinsic :: iso_fortran_env, only: error_unit
  use blacs, only: blacs_exit, blacs_get, blacs_gridinfo, blacs_gridinit, blacs_pinfo, dgsum2d
  use driver_calls, only: solver
  use driver_error_exits, only: test_error_exits
  use driver_grid, only: grid
  use driver_grid_solver_c, only: use_grid_c
  use driver_grid_solver_d, only: use_grid_d
  use driver_grid_solver_s, only: use_grid_s
  use driver_grid_solver_z, only: use_grid_z
  use driver_input, only: read_plan, test_plan
  use driver_precisions, only: dp
  use driver_report, only: begin_report, end_report, exit_bad_input, exit_with, test_report
  use driver_solver_c, only: solve_c
  use driver_solver_d, only: solve_d
  use driver_solver_s, only: solve_s
  use driver_solver_z, only: solve_z
  use driver_suite, only: test_routine
  implicit none

  character(len=:), allocatable :: error
  type(test_plan) :: plan
  type(test_report) :: report
  procedure(solver), pointer :: solve
  real(dp) :: failures(1, 1)
  integer :: i, rank, ranks, status

  call blacs_pinfo(rank, ranks)
  call read_arguments()
  if (allocated(error)) then
    if (rank == 0) write (error_unit, "(2a)") "bsda_test_mpi: ", error
    call blacs_exit(0)
    call exit_with(exit_bad_input)
  end if
  call blacs_get(-1, 0, grid%context)
  call blacs_gridinit(grid%context, "R", grid%rows, grid%cols)
  call blacs_gridinfo(grid%context, grid%rows, grid%cols, grid%row, grid%col)
  call use_grid_s()
  call use_grid_d()
  call use_grid_c()
  call use_grid_z()

  report%prints = rank == 0
  call begin_report(report, plan)
  if (rank == 0) print "(1x, 2(a, i0), a, *(1x, i0))", "Grid ", grid%rows, " x ", grid%cols, &
    ", block sizes", grid%blocks
  do i = 1, size(plan%routines)
    solve => solve_z
    if (plan%routines(i)%name(2:2) == "S") solve => solve_s
    if (plan%routines(i)%name(2:2) == "D") solve => solve_d
    if (plan%routines(i)%name(2:2) == "C") solve => solve_c
    grid%family = plan%routines(i)%name(3:6)
    if (plan%error_exits) call test_error_exits(trim(plan%routines(i)%name), solve, report)
    call test_routine(plan, plan%routines(i), solve, report)
  end do

  ! Every rank has judged its own W, ISGN and INFO.
  failures = report%total%failed
  call dgsum2d(grid%context, "A", " ", 1, 1, failures, 1, -1, -1)
  report%total%failed = ceiling(failures(1, 1)/ranks)
  call end_report(report, status)
  call blacs_exit(0)
  call exit_with(status)

contains

  subroutine read_arguments()
    character(len=*), parameter :: families(4) = ["BSDA ", "BSEV ", "BSEVX", "BSEVT"]
    character(len=4096) :: word
    integer :: numbers(command_argument_count() - 1), k, problem

    do k = 1, size(numbers)
      call get_command_argument(k + 1, word)
      read (word, "(i12)", iostat=problem) numbers(k)
      if (problem /= 0) numbers(k) = 0
    end do
    call get_command_argument(1, word)
    if (size(numbers) < 3 .or. any(numbers < 1) .or. word == "") then
      error = "usage: mpirun -np ROWS*COLS bsda_test_mpi FILE ROWS COLS BLOCK_SIZE..."
    else if (real(numbers(1), dp)*numbers(2) /= ranks) then
      error = "the number of ranks must be ROWS*COLS"
    else
      grid%rows = numbers(1)
      grid%cols = numbers(2)
      grid%blocks = numbers(3:)
      call read_plan(trim(word), [(("P"//"SDCZ"(k:k)//families(i), k=1, 4), i=1, size(families))], plan, error)
    end if
  end subroutine read_arguments

end program bsda_test_mpi
