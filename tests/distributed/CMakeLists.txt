add_library(test_distributed_objects OBJECT distributed_test.cpp rows_test.cpp)
target_link_libraries(test_distributed_objects PUBLIC bsda_support GTest::gtest)
target_include_directories(test_distributed_objects PRIVATE "${PROJECT_SOURCE_DIR}/src")
target_include_directories(test_distributed_objects SYSTEM PRIVATE ${MPI_C_INCLUDE_DIRS})
target_compile_definitions(test_distributed_objects
  PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX BSDA_TESTING_DATA="${PROJECT_SOURCE_DIR}/testing-data")
target_compile_options(test_distributed_objects PRIVATE -O0)

file(STRINGS environment environment REGEX "^[A-Z]")

# bsda_add_mpi_test(NAME LABEL ROWS COLS LAST_LINE TARGET ARGUMENT...). A hang meets the time limit.
function(bsda_add_mpi_test name label rows cols last_line target)
  math(EXPR ranks "${rows} * ${cols}")
  add_test(NAME mpi.${name}.${rows}x${cols}
    COMMAND "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS} $<TARGET_FILE:${target}> ${ARGN})
  set_tests_properties(mpi.${name}.${rows}x${cols} PROPERTIES
    LABELS ${label} PROCESSORS ${ranks} TIMEOUT 300 ENVIRONMENT "${environment}"
    PASS_REGULAR_EXPRESSION "${last_line}" FAIL_REGULAR_EXPRESSION "FAILED|Sanitizer|runtime error")
endfunction()

set(variants scalapack)
if(BSDA_WITH_ELPA)
  list(APPEND variants elpa)
endif()
foreach(variant IN LISTS variants)
  # Static, so that the tests can reach the driver behind the entry points.
  string(COMPARE EQUAL ${variant} elpa with_elpa)
  bsda_add_mpi_library(bsda_mpi_${variant} STATIC ${with_elpa})
  set_target_properties(bsda_mpi_${variant} PROPERTIES ARCHIVE_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  add_executable(test_distributed_${variant})
  target_link_libraries(test_distributed_${variant} PRIVATE test_distributed_objects bsda_mpi_${variant})
endforeach()

# The installed driver tests the shared library, and a second one the variant without ELPA.
set(driver_elpa bsda_test_mpi)
set(driver_scalapack bsda_test_mpi)
if(BSDA_FORTRAN AND BSDA_WITH_ELPA)
  set(driver_scalapack bsda_test_mpi_scalapack)
  add_executable(bsda_test_mpi_scalapack)
  target_link_libraries(bsda_test_mpi_scalapack PRIVATE bsda_test_mpi_objects bsda_mpi_scalapack)
endif()

# write_driver_input(FILE PERIOD TURN): every matrix type, for one in PERIOD of the routines. Turns move them round.
function(write_driver_input file period turn)
  set(text "Distributed tests\n1\n21\n30\nT\n${turn}\n")
  foreach(routine PSBSDA PDBSDA PCBSDA PZBSDA PZBSEV PCBSEV PDBSEV PSBSEV PDBSEVX PSBSEVX PZBSEVX PCBSEVX PCBSEVT PZBSEVT
      PSBSEVT PDBSEVT)
    math(EXPR turn "${turn} + 1")
    math(EXPR first "1 + ${turn} % ${period}")
    string(APPEND text ${routine})
    foreach(type RANGE ${first} 30 ${period})
      string(APPEND text " ${type}")
    endforeach()
    string(APPEND text "\n")
  endforeach()
  file(WRITE "${file}" "${text}")
endfunction()

set(passed "\n0 ranks failed")
set(turn 0)
foreach(variant IN LISTS variants)
  # Rows, columns, and the period: grids with more ranks than cores are slow.
  foreach(grid "1;1;3" "1;2;3" "2;1;3" "2;2;10" "2;3;15")
    list(POP_BACK grid period)
    math(EXPR turn "${turn} + 1")
    bsda_add_mpi_test(${variant}.contract mpi_slow ${grid} "${passed}" test_distributed_${variant} ${grid}
      --gtest_filter=Molecules.*:Quick.*:Arguments*)
    if(BSDA_FORTRAN)
      set(input "${CMAKE_CURRENT_BINARY_DIR}/turn_${turn}.in")
      write_driver_input("${input}" ${period} ${turn})
      bsda_add_mpi_test(${variant}.driver mpi_slow ${grid} "End of tests: all" ${driver_${variant}} "${input}" ${grid}
        4 7 1 16 64)
    endif()
  endforeach()
  bsda_add_mpi_test(${variant}.families mpi_slow 1 2 "${passed}" test_distributed_${variant} 1 2
    --gtest_filter=Families.*:Core.*:Large*)
  bsda_add_mpi_test(${variant}.large mpi_slow 2 1 "${passed}" test_distributed_${variant} 2 1 --gtest_filter=Large*)
  bsda_add_mpi_test(${variant}.quick mpi_quick 1 2 "${passed}" test_distributed_${variant} 1 2
    --gtest_filter=Quick.*:Arguments*)
endforeach()
foreach(grid "1;1;mpi_slow" "2;1;mpi_quick" "2;2;mpi_slow")
  list(POP_BACK grid label)
  bsda_add_mpi_test(rows ${label} ${grid} "${passed}" test_distributed_scalapack ${grid} --gtest_filter=Rows*)
endforeach()
if(BSDA_FORTRAN)
  bsda_add_mpi_test(demo mpi_slow 2 2 "lowest eigenvalue 0.5196152422" bsda_demo_mpi)
endif()
