find_package(GTest REQUIRED)
find_package(Threads REQUIRED)
include(GoogleTest)
set(CMAKE_UNITY_BUILD ON)

# bsda_add_gtest(NAME SOURCES ... LIBRARIES ... [PROPERTIES ...]): a GoogleTest program whose tests CTest runs one by one.
function(bsda_add_gtest name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES;PROPERTIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}/tests")
  target_compile_definitions(${name} PRIVATE BSDA_TESTING_DATA="${PROJECT_SOURCE_DIR}/testing-data")
  target_link_libraries(${name} PRIVATE ${ARG_LIBRARIES} GTest::gtest_main)
  # Reference XERBLA stops with status 0, so a test counts only if it prints its last line.
  gtest_discover_tests(${name} DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600 ${ARG_PROPERTIES}
    PASS_REGULAR_EXPRESSION "  PASSED  . 1 test" FAIL_REGULAR_EXPRESSION "  FAILED  |Sanitizer|runtime error")
endfunction()

if(BSDA_FORTRAN)
  add_subdirectory(driver/selftest)
  add_subdirectory(fortran)
endif()

if(BSDA_CLI)
  add_subdirectory(cli)
  add_subdirectory(fuzz)
endif()

bsda_add_gtest(solver_tests LIBRARIES bsda_support bsda Threads::Threads SOURCES
  abi/c99_client.c abi/c_test.cpp abi/fortran_test.cpp doubling/doubling_test.cpp drivers/batch_test.cpp drivers/drivers_test.cpp
  drivers/general_test.cpp drivers/lanczos_test.cpp drivers/lowest_test.cpp drivers/molecules_test.cpp
  drivers/response_test.cpp drivers/scales_test.cpp drivers/transitions_test.cpp drivers/zero_modes_test.cpp)
set_target_properties(solver_tests PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF ENABLE_EXPORTS ON)
# The tests spend their time in the library, and compile several times faster unoptimised.
target_compile_options(solver_tests PRIVATE -O0)
target_compile_definitions(solver_tests PRIVATE $<$<BOOL:${BSDA_SANITIZE}>:BSDA_SANITIZE>)
add_test(NAME solver.on_threads COMMAND solver_tests --gtest_filter=Batches/3.*:LargeRealProblem.*)
set_tests_properties(solver.on_threads PROPERTIES PROCESSORS 2 ENVIRONMENT OMP_NUM_THREADS=2 TIMEOUT 600
  PASS_REGULAR_EXPRESSION "  PASSED  " FAIL_REGULAR_EXPRESSION "  FAILED  |Sanitizer|runtime error")
bsda_add_gtest(kernel_tests LIBRARIES bsda_internal bsda_support SOURCES dense/kernels_test.cpp lift/updated_modes_test.cpp
  drivers/parts_test.cpp subspace/tiles_test.cpp
  PROPERTIES PROCESSORS 2 ENVIRONMENT OMP_NUM_THREADS=2)
target_compile_options(kernel_tests PRIVATE -O0)
set_target_properties(kernel_tests PROPERTIES UNITY_BUILD OFF)  # its files use different namespaces

add_executable(bsda_soak soak/soak.cpp)
target_link_libraries(bsda_soak PRIVATE bsda_support bsda)
add_test(NAME soak.slice COMMAND bsda_soak 1032 0 20)
set_tests_properties(soak.slice PROPERTIES PASS_REGULAR_EXPRESSION "soak: 1032 passed, 0 failed" TIMEOUT 600)

add_executable(bsda_soak_lowest soak/soak_lowest.cpp)
target_link_libraries(bsda_soak_lowest PRIVATE bsda_support bsda)
add_test(NAME soak.lowest COMMAND bsda_soak_lowest 240 0 100)
set_tests_properties(soak.lowest PROPERTIES PASS_REGULAR_EXPRESSION "soak: 240 right, 0 unfinished, 0 wrong" TIMEOUT 600)

add_executable(bsda_soak_response soak/soak_response.cpp)
target_link_libraries(bsda_soak_response PRIVATE bsda_support bsda)
add_test(NAME soak.response COMMAND bsda_soak_response 160 0 60)
set_tests_properties(soak.response PROPERTIES PASS_REGULAR_EXPRESSION "soak: passed" TIMEOUT 600)

add_subdirectory(spectra)
add_subdirectory(consumers)

if(BSDA_MPI_FOUND)
  add_subdirectory(distributed)
endif()
