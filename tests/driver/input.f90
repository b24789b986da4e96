!> Reads the driver's input file. docs/testing.md describes the format.
module driver_input
  use, intrinsic :: iso_fortran_env, only: input_unit, iostat_end, iostat_eor
  use driver_calls, only: upper
  use driver_generator, only: type_count
  use driver_precisions, only: dp
  implicit none
  private
  public :: read_plan

  integer, parameter :: max_order = 10000, max_sizes = 1000, max_line_length = 100000

  type, public :: routine_plan
    character(len=8) :: name = ""
    logical :: types(type_count) = .false.
  end type routine_plan

  type, public :: test_plan
    character(len=:), allocatable :: title
    integer, allocatable :: sizes(:)
    real(dp) :: threshold = 0
    logical :: error_exits = .false.
    integer :: seed = 0
    type(routine_plan), allocatable :: routines(:)
  end type test_plan

  ! After the first error, which stays in place, every operation does nothing.
  type :: line_reader
    integer :: unit = input_unit, line_number = 0
    logical :: at_end = .false.
    character(len=:), allocatable :: source, rest, error
  end type line_reader

contains

  !> Reads the file, or standard input if path is empty. error is allocated if and only if that fails.
  subroutine read_plan(path, known_routines, plan, error)
    character(len=*), intent(in) :: path, known_routines(:)
    type(test_plan), intent(out) :: plan
    character(len=:), allocatable, intent(out) :: error
    type(line_reader) :: reader
    character(len=1000) :: reason
    integer :: status

    reader%source = "standard input"
    if (path /= "") then
      reader%source = path
      open (newunit=reader%unit, file=path, status="old", action="read", iostat=status, iomsg=reason)
      if (status /= 0) then
        error = trim(reason)
        return
      end if
    end if
    call read_parameters(reader, plan)
    call read_routines(reader, known_routines, plan)
    if (path /= "") close (reader%unit)
    call move_alloc(reader%error, error)
  end subroutine read_plan

  subroutine read_parameters(reader, plan)
    type(line_reader), intent(inout) :: reader
    type(test_plan), intent(inout) :: plan
    character(len=:), allocatable :: word
    integer :: size_count, i, status

    call next_line(reader, "a title")
    plan%title = reader%rest

    call next_line(reader, "the number of sizes")
    call take_word(reader, word)
    call parse_integer(reader, word, "the number of sizes", 1, max_sizes, size_count)
    call end_values(reader)

    call next_line(reader, "the sizes")
    allocate (plan%sizes(size_count))
    do i = 1, size_count
      call take_word(reader, word)
      call parse_integer(reader, word, "size "//text_of(i)//" of "//text_of(size_count), 0, max_order, plan%sizes(i))
    end do
    call end_values(reader)

    call next_line(reader, "the threshold")
    call take_word(reader, word)
    status = 1
    if (word /= "" .and. verify(word, "0123456789+-.eEdD") == 0) read (word, *, iostat=status) plan%threshold
    if (status /= 0 .or. .not. (plan%threshold >= 0 .and. plan%threshold < huge(1.0_dp))) then
      call reject(reader, "the threshold, a number that is not negative", word)
    end if
    call end_values(reader)

    call next_line(reader, "T or F for the error exits")
    call take_word(reader, word)
    plan%error_exits = any(upper(word) == [character(len=7) :: "T", "TRUE", ".TRUE."])
    if (.not. (plan%error_exits .or. any(upper(word) == [character(len=7) :: "F", "FALSE", ".FALSE."]))) then
      call reject(reader, "T or F for the error exits", word)
    end if

    call next_line(reader, "the seed")
    call take_word(reader, word)
    call parse_integer(reader, word, "the seed", 0, huge(plan%seed), plan%seed)
    call end_values(reader)
  end subroutine read_parameters

  subroutine read_routines(reader, known, plan)
    type(line_reader), intent(inout) :: reader
    character(len=*), intent(in) :: known(:)
    type(test_plan), intent(inout) :: plan
    type(routine_plan) :: routine
    character(len=:), allocatable :: word, choices
    integer :: i

    choices = "a routine, one of"
    do i = 1, size(known)
      choices = choices//" "//trim(known(i))
    end do
    allocate (plan%routines(0))
    call next_line(reader, "a routine to test")
    do while (reader%rest /= "" .and. .not. allocated(reader%error))
      call take_word(reader, word)
      if (all(upper(word) /= known)) call reject(reader, choices, word)
      routine%name = upper(word)
      call read_types(reader, routine%types)
      plan%routines = [plan%routines, routine]
      call next_line(reader)
    end do
  end subroutine read_routines

  ! Numbers and ranges such as 4-12. None, or the word "all", selects every type.
  subroutine read_types(reader, selected)
    type(line_reader), intent(inout) :: reader
    logical, intent(out) :: selected(:)
    character(len=:), allocatable :: word
    integer :: dash, first, last

    selected = reader%rest == ""
    do while (reader%rest /= "")
      call take_word(reader, word)
      if (upper(word) == "ALL") word = "1-"//text_of(type_count)
      dash = index(word(2:)//"-", "-") + 1
      call parse_integer(reader, word(:dash - 1), "a matrix type", 1, type_count, first)
      last = first
      if (dash <= len(word)) call parse_integer(reader, word(dash + 1:), "the end of a range", first, type_count, last)
      selected(first:last) = .true.
    end do
  end subroutine read_types

  ! Moves to the next line that holds more than a comment. At the end of the file, rest is empty.
  subroutine next_line(reader, expected)
    type(line_reader), intent(inout) :: reader
    character(len=*), intent(in), optional :: expected
    character(len=:), allocatable :: line
    integer :: i

    reader%rest = ""
    do while (reader%rest == "" .and. .not. (reader%at_end .or. allocated(reader%error)))
      call read_line(reader, line)
      line = line(:scan(line//"!", "!#") - 1)
      do i = 1, len(line)
        if (iachar(line(i:i)) < iachar(" ")) line(i:i) = " "
        if (reader%line_number > 1 .and. line(i:i) == ",") line(i:i) = " "
      end do
      reader%rest = trim(adjustl(line))
    end do
    if (reader%rest == "" .and. present(expected) .and. .not. allocated(reader%error)) then
      reader%error = reader%source//": the input ends before "//expected
    end if
  end subroutine next_line

  subroutine read_line(reader, line)
    type(line_reader), intent(inout) :: reader
    character(len=:), allocatable, intent(out) :: line
    character(len=256) :: chunk
    integer :: length, status

    reader%line_number = reader%line_number + 1
    line = ""
    status = 0
    do while (status == 0 .and. len(line) <= max_line_length)
      length = 0
      read (reader%unit, "(a)", advance="no", size=length, iostat=status) chunk
      line = line//chunk(:length)
    end do
    reader%at_end = status == iostat_end
    if (status /= iostat_eor .and. status /= iostat_end .or. index(line, achar(0)) > 0) then
      call fail(reader, "this is not a plain text file")
    end if
  end subroutine read_line

  subroutine take_word(reader, word)
    type(line_reader), intent(inout) :: reader
    character(len=:), allocatable, intent(out) :: word

    word = reader%rest(:index(reader%rest//" ", " ") - 1)
    reader%rest = trim(adjustl(reader%rest(len(word) + 1:)))
  end subroutine take_word

  ! A description may follow the values, as in LAPACK's files. A further number is a mistake.
  subroutine end_values(reader)
    type(line_reader), intent(inout) :: reader
    character(len=:), allocatable :: word

    call take_word(reader, word)
    if (scan(word, "0123456789") > 0 .and. verify(word, "0123456789+-.") == 0) then
      call reject(reader, "no more numbers on this line", word)
    end if
  end subroutine end_values

  subroutine parse_integer(reader, word, meaning, low, high, number)
    type(line_reader), intent(inout) :: reader
    character(len=*), intent(in) :: word, meaning
    integer, intent(in) :: low, high
    integer, intent(out) :: number
    integer :: status

    number = low
    status = 1
    if (word /= "" .and. verify(word, "0123456789+-") == 0) read (word, *, iostat=status) number
    if (status /= 0 .or. number < low .or. number > high) then
      call reject(reader, meaning//", an integer from "//text_of(low)//" to "//text_of(high), word)
      number = low
    end if
  end subroutine parse_integer

  subroutine reject(reader, expected, word)
    type(line_reader), intent(inout) :: reader
    character(len=*), intent(in) :: expected, word

    if (word == "") then
      call fail(reader, "expected "//expected//", but found nothing")
    else
      call fail(reader, "expected "//expected//", but found '"//word(:min(len(word), 40))//"'")
    end if
  end subroutine reject

  subroutine fail(reader, reason)
    type(line_reader), intent(inout) :: reader
    character(len=*), intent(in) :: reason

    if (allocated(reader%error)) return
    reader%error = reader%source//", line "//text_of(reader%line_number)//": "//reason
  end subroutine fail

  pure function text_of(number) result(text)
    integer, intent(in) :: number
    character(len=:), allocatable :: text
    character(len=20) :: digits

    write (digits, "(i0)") number
    text = trim(digits)
  end function text_of

end module driver_input
