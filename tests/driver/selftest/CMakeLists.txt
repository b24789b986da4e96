# bsda_expect(NAME TARGET STATUS LAST_LINE [ARGUMENT a] [STDIN file] [CONTAINS regex]): see expect.cmake.
function(bsda_expect name target status last_line)
  cmake_parse_arguments(ARG "" "ARGUMENT;STDIN;CONTAINS" "" ${ARGN})
  add_test(NAME ${name} COMMAND "${CMAKE_COMMAND}" "-DPROGRAM=$<TARGET_FILE:${target}>" "-DSTATUS=${status}"
    "-DLAST_LINE=${last_line}" "-DARGUMENT=${ARG_ARGUMENT}" "-DSTDIN=${ARG_STDIN}" "-DCONTAINS=${ARG_CONTAINS}"
    -P "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/expect.cmake")
  set_tests_properties(${name} PROPERTIES LABELS fortran TIMEOUT 900)
endfunction()

set(passed "End of tests: all [1-9][0-9]* passed")
set(failed "End of tests: [1-9][0-9]* out of [0-9]+ FAILED")
bsda_expect(driver.standard bsda_test 0 "${passed}" STDIN "${PROJECT_SOURCE_DIR}/testing-data/bsda.in")
bsda_expect(driver.large bsda_test 0 "${passed}" ARGUMENT "${PROJECT_SOURCE_DIR}/testing-data/bsda_large.in")
bsda_expect(driver.help bsda_test 0 "response" ARGUMENT --help CONTAINS "Usage")

# Input files.
function(input_test name text status last_line)
  set(file "${CMAKE_CURRENT_BINARY_DIR}/${name}.in")
  file(WRITE "${file}" "${text}")
  bsda_expect(driver.input.${name} bsda_test ${status} "${last_line}" ARGUMENT "${file}")
endfunction()
set(head "Title\n1\n4\n30\nF\n1\n")
input_test(untidy "Title\r\n\r\n 2\tsizes\r\n1,4\r\n# note\r\n3D1\r\n.true.\r\n0\r\nzbsev 6,8-9 ! note" 0 "${passed}")
input_test(zero_threshold "Title\n1\n4\n0\nF\n1\nZBSEV 6\n" 1 "${failed}")
input_test(empty "" 2 "ends before a title")
input_test(truncated "Title\n1\n4\n" 2 "ends before the threshold")
input_test(too_few_sizes "Title\n3\n4 5\n30\n" 2 "line 3: expected size 3 of 3.*found nothing")
input_test(too_many_sizes "Title\n1\n4 5\n30\n" 2 "line 3: expected no more numbers.*but found .5")
input_test(negative_size "Title\n1\n-4\n" 2 "line 3: expected size 1 of 1.*but found .-4")
input_test(huge_size "Title\n1\n99999999999999999999\n" 2 "line 3: expected size 1 of 1")
input_test(nan_threshold "Title\n1\n4\nNaN\n" 2 "line 4: expected the threshold")
input_test(bad_flag "Title\n1\n4\n30\nperhaps\n" 2 "line 5: expected T or F")
input_test(bad_seed "Title\n1\n4\n30\nT\n1.5\n" 2 "line 6: expected the seed")
input_test(no_routine "${head}" 2 "ends before a routine")
input_test(unknown_routine "${head}ZGEEV\n" 2 "line 7: expected a routine.*ZGEEV")
input_test(unknown_type "${head}ZBSDA 1 99\n" 2 "line 7: expected a matrix type.*99")
input_test(reversed_range "${head}ZBSDA 9-3\n" 2 "line 7: expected the end of a range")
bsda_expect(driver.input.missing bsda_test 2 "missing.in" ARGUMENT missing.in)
bsda_expect(driver.input.binary bsda_test 2 "not a plain text file"
  ARGUMENT "${PROJECT_SOURCE_DIR}/testing-data/GaAs_128/A.npy")

# The driver once more, with a shim between it and the library that spoils each result in one way.
include(CheckLinkerFlag)
check_linker_flag(C "LINKER:--wrap=zbsdax_" BSDA_LINKER_WRAPS)
if(NOT BSDA_LINKER_WRAPS)
  return()
endif()
add_executable(bsda_test_corrupted corrupting_shim.f90)
target_link_libraries(bsda_test_corrupted PRIVATE bsda_test_objects)
target_link_options(bsda_test_corrupted PRIVATE "LINKER:--wrap=zbsdax_,--wrap=zbsevx_")

set(input "${CMAKE_CURRENT_BINARY_DIR}/corrupted.in")
file(WRITE "${input}" "Title\n1\n8\n30\nT\n1\nZBSDAX 6 18 20\nZBSEVX 6\n")
bsda_expect(driver.corrupted.nothing bsda_test_corrupted 0 "${passed}" STDIN "${input}")
foreach(case
    "status:INFO" "input:memory" "overrun:memory" "conjugate:pairing" "nan:pairing" "eigenvalue:eigenvalues"
    "sign:signs" "triangle:agreement" "vector:residual" "scale:orthonormality" "scale:unit norm"
    "repeat:partners" "count:report" "riccati:Riccati equation" "drop:range" "position:error exits")
  string(REGEX MATCH "(.*):(.*)" case "${case}")
  set(corruption "${CMAKE_MATCH_1}")
  set(caught_by "${CMAKE_MATCH_2}")
  string(REPLACE " " "_" name "driver.corrupted.${corruption}.${caught_by}")
  bsda_expect(${name} bsda_test_corrupted 1 "${failed}" STDIN "${input}"
    CONTAINS "(test [0-9]+ .|failed the tests of the )${caught_by}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT BSDA_CORRUPTION=${corruption})
endforeach()
