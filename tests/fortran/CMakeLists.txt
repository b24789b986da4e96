bsda_generate("${CMAKE_CURRENT_BINARY_DIR}/solve_tests.f90" solve_tests.f90.in s d c z)
bsda_generate("${CMAKE_CURRENT_BINARY_DIR}/lowest_tests.f90" lowest_tests.f90.in s d c z)
add_executable(test_fortran main.f90 checks.f90 argument_tests.f90 "${CMAKE_CURRENT_BINARY_DIR}/solve_tests.f90"
  "${CMAKE_CURRENT_BINARY_DIR}/lowest_tests.f90")
target_compile_options(test_fortran PRIVATE "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2008;-O0;-fcheck=bounds>")
if(BSDA_SANITIZE)
  target_compile_options(test_fortran PRIVATE -fno-sanitize=signed-integer-overflow)  # see fortran/CMakeLists.txt
endif()
target_link_libraries(test_fortran PRIVATE bsda::fortran bsda_crystal_data bsda_test_support)

set(passed "[1-9][0-9]* checks, 0 failed")
set(gaas "${PROJECT_SOURCE_DIR}/testing-data/GaAs_128")
foreach(name precisions arguments lowest matching)
  bsda_expect(fortran.${name} test_fortran 0 "${passed}" ARGUMENT ${name})
endforeach()
bsda_expect(fortran.failure_without_info test_fortran 0 "${passed}" ARGUMENT failure_without_info
  CONTAINS "bse_solve failed with info = -2: b must have the shape of a")
bsda_expect(fortran.gaas test_fortran 0 "${passed}" ARGUMENT "${gaas}")
bsda_expect(fortran.exciton bsda_demo_exciton 0 "6 +0.2093979")
bsda_expect(fortran.demo bsda_demo 0 "Largest residual" ARGUMENT "${gaas}")
