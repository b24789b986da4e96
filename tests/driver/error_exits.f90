!> Makes each argument illegal in turn, and checks INFO and the call of XERBLA.
module driver_error_exits
  use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_quiet_nan, ieee_value
  use bsda, only: bsda_iparam_max_steps, bsda_iparam_region, bsda_iparam_remedy, bsda_param_length, &
    bsda_rparam_shift, bsda_rparam_tolerance
  use driver_calls, only: general_call, is_general, legal_call, solution, solver, solver_call
  use driver_general, only: generate_general, symmetric_b
  use driver_generator, only: generate
  use driver_precisions, only: dp, is_real
  use driver_problem, only: test_problem
  use driver_report, only: record_error_exit, summarise_error_exits, test_report
  implicit none
  private
  public :: test_error_exits

  integer, parameter :: n = 3, definite_type = 6

  ! Each starts with the name of the argument that must be blamed.
  character(len=*), parameter :: mistakes(*) = [character(len=32) :: &
    "JOBX = '/'", "JOBF = '/'", "RANGE = '/'", "UPLO = '/'", "N = -1", "LDA < N", "LDB < N", "VU = VL", &
    "IL = 0", "IL > N", "IU < IL", "IU > N", "MM < 0", "MM < N", "MM < IU-IL+1", "LDX < 2N", "LDX = 0", &
    "LDF < N", "LDF = 0", "IPARAM with an unknown region", "IPARAM with max_steps < 0", &
    "IPARAM with an unknown remedy", "IPARAM with an unused entry", "RPARAM with shift = -2", &
    "RPARAM with tolerance < 0", "RPARAM with an unused entry", "LWORK = 0", "LRWORK = 0", "LIWORK = 0", &
    "CONV = '/'", "ND = -1", "LDD < N", "LDTL < N", "LDTR < N", "LDP1 = 0", "LDP2 = 0", &
    "JOBR = '/'", "COUNT = -1", "INCA = -1", "INCB = -1", "INCD = -1", &
    "P = -1", "Q = -1", "A with NaN", "A with Inf", "B with NaN", "B with Inf", "D with NaN"]

contains

  subroutine test_error_exits(routine, solve, report)
    character(len=*), intent(in) :: routine
    procedure(solver) :: solve
    type(test_report), intent(inout) :: report
    type(test_problem) :: problem
    type(solver_call) :: legal, actual
    type(solution) :: outcome
    character(len=:), allocatable :: argument
    integer :: i, position, letter
    logical :: passed

    letter = scan(routine, "SDCZ")
    do i = 1, size(mistakes)
      argument = mistakes(i) (:index(mistakes(i), " ") - 1)
      position = position_of(argument, routine)
      if (position == 0 .or. (argument == "D" .and. .not. is_general(routine))) cycle
      if (is_general(routine)) then
        problem = generate_general(definite_type, n, routine(letter:letter), 1, symmetric_b)
        legal = general_call(routine(letter + 1:), problem, "V", "L", 0)
      else
        problem = generate(definite_type, n, routine(letter:letter), 1)
        legal = legal_call(routine(letter + 1:), n, "V", "L", 0)
        legal%jobf = "V"
      end if
      actual = legal
      call make_mistake(mistakes(i), actual, problem)
      call solve(problem, legal, actual, outcome)
      if (any(argument == ["A", "B", "D"])) then
        passed = outcome%xerbla_name == ""
      else
        passed = outcome%xerbla_name == routine .and. outcome%xerbla_position == position
      end if
      call record_error_exit(report, routine, trim(mistakes(i)), -position, outcome, &
        passed .and. outcome%info == -position .and. outcome%intact)
    end do
    call summarise_error_exits(report, routine)
  end subroutine test_error_exits

  ! 0 if the routine has no such argument.
  pure integer function position_of(argument, routine) result(position)
    character(len=*), intent(in) :: argument, routine
    character(len=:), allocatable :: list, inputs, values, vectors, real_workspace
    integer :: i

    inputs = " A LDA B LDB"
    values = " W ISGN"
    vectors = " X LDX"
    real_workspace = " RWORK LRWORK"
    if (routine(1:1) == "P") then
      inputs = " A IA JA DESCA B IB JB DESCB"
      vectors = " X IX JX DESCX"
    end if
    i = scan(routine, "SDCZ")
    if (is_real(routine(i:i))) then
      values = " WR WI ISGN"
      real_workspace = ""
    end if
    select case (routine(i + 1:))
    case ("BSDAX")
      list = " JOBX JOBF UPLO N"//inputs//values//vectors//" F LDF IPARAM RPARAM ISTAT RSTAT"
    case ("BSEVX")
      list = " JOBX RANGE UPLO N"//inputs//" VL VU IL IU MM M"//values//vectors//" ISTAT RSTAT"
    case ("BSEVT")
      list = " CONV UPLO N ND"//inputs//" D LDD"//values//" TL LDTL TR LDTR P1 LDP1 P2 LDP2 ISTAT RSTAT"
    case ("BSEVB")
      list = " JOBX JOBR UPLO N COUNT A LDA INCA B LDB INCB"//values//vectors//" ISTATS RSTATS INFOS"
    case ("BSGEVB")
      list = " JOBX JOBR UPLO P Q COUNT A LDA INCA B LDB INCB D LDD INCD"//values//vectors//" ISTATS RSTATS INFOS"
    case ("BSGEV", "BSGEVX")
      list = " JOBX UPLO P Q"//inputs//" D LDD"//values//vectors
      if (routine(2:) == "BSGEVX") list = list//" ISTAT RSTAT"
    case default
      list = " JOBX UPLO N"//inputs//values//vectors
    end select
    list = list//" WORK LWORK"//real_workspace//" IWORK LIWORK INFO"
    position = count([(list(i:i) == " ", i=1, index(list, " "//argument//" "))])
  end function position_of

  subroutine make_mistake(mistake, args, problem)
    character(len=*), intent(in) :: mistake
    type(solver_call), intent(inout) :: args
    type(test_problem), intent(inout) :: problem

    if (index(mistake, "IL") > 0 .or. index(mistake, "IU") > 0) args%range = "I"
    if (mistake == "VU = VL" .or. mistake == "MM < 0") args%range = "V"
    if (mistake == "LDX = 0") args%jobx = "N"
    if (mistake == "LDF = 0") args%jobf = "N"
    args%vu = 1
    select case (mistake)
    case ("JOBX = '/'")
      args%jobx = "/"
    case ("JOBF = '/'")
      args%jobf = "/"
    case ("JOBR = '/'")
      args%jobr = "/"
    case ("COUNT = -1")
      args%count = -1
    case ("INCA = -1")
      args%inca = -1
    case ("INCB = -1")
      args%incb = -1
    case ("INCD = -1")
      args%incd = -1
    case ("RANGE = '/'")
      args%range = "/"
    case ("UPLO = '/'")
      args%uplo = "/"
    case ("N = -1", "P = -1")
      args%n = -1
    case ("LDA < N")
      args%lda = n - 1
    case ("LDB < N")
      args%ldb = n - 1
    case ("VU = VL")
      args%vu = args%vl
    case ("IL = 0")
      args%il = 0
    case ("IL > N")
      args%il = n + 1
    case ("IU < IL")
      args%iu = args%il - 1
    case ("IU > N")
      args%iu = n + 1
    case ("MM < 0")
      args%mm = -1
    case ("MM < N", "MM < IU-IL+1")
      args%mm = n - 1
    case ("LDX < 2N")
      args%ldx = 2*n - 1
    case ("LDX = 0")
      args%ldx = 0
    case ("LDF < N")
      args%ldf = n - 1
    case ("LDF = 0")
      args%ldf = 0
    case ("IPARAM with an unknown region")
      args%iparam(bsda_iparam_region) = 99
    case ("IPARAM with max_steps < 0")
      args%iparam(bsda_iparam_max_steps) = -1
    case ("IPARAM with an unknown remedy")
      args%iparam(bsda_iparam_remedy) = 99
    case ("IPARAM with an unused entry")
      args%iparam(bsda_param_length) = 1
    case ("RPARAM with shift = -2")
      args%rparam(bsda_rparam_shift) = -2
    case ("RPARAM with tolerance < 0")
      args%rparam(bsda_rparam_tolerance) = -1
    case ("RPARAM with an unused entry")
      args%rparam(bsda_param_length) = 1
    case ("CONV = '/'")
      args%conv = "/"
    case ("ND = -1", "Q = -1")
      args%nd = -1
    case ("LDD < N")
      args%ldd = n - 1
    case ("LDTL < N")
      args%ldtl = n - 1
    case ("LDTR < N")
      args%ldtr = n - 1
    case ("LDP1 = 0")
      args%ldp1 = 0
    case ("LDP2 = 0")
      args%ldp2 = 0
    case ("LWORK = 0")
      args%lwork = 0
    case ("LRWORK = 0")
      args%lrwork = 0
    case ("LIWORK = 0")
      args%liwork = 0
    case ("A with NaN")
      problem%a(n, 1) = ieee_value(1.0_dp, ieee_quiet_nan)
    case ("A with Inf")
      problem%a(n, n) = ieee_value(1.0_dp, ieee_positive_inf)
    case ("B with NaN")
      problem%b(1, 1) = ieee_value(1.0_dp, ieee_quiet_nan)
    case ("B with Inf")
      problem%b(n, 2) = ieee_value(1.0_dp, ieee_positive_inf)
    case ("D with NaN")
      problem%d(n, 1) = ieee_value(1.0_dp, ieee_quiet_nan)
    case default
    end select
  end subroutine make_mistake

end module driver_error_exits
