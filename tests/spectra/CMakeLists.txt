bsda_add_gtest(spectra_tests SOURCES arguments_test.cpp values_test.cpp LIBRARIES bsda::bsda bsda_support)
target_include_directories(spectra_tests PRIVATE "${PROJECT_SOURCE_DIR}/src")
# Optimising the typed tests would cost more time than it saves.
target_compile_options(spectra_tests PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)

if(BSDA_FORTRAN)
  add_executable(spectra_module_test module_test.f90)
  target_link_libraries(spectra_module_test PRIVATE bsda::fortran)
  add_test(NAME spectra.module COMMAND spectra_module_test)
  set_tests_properties(spectra.module PROPERTIES PASS_REGULAR_EXPRESSION "spectra passed")
endif()
