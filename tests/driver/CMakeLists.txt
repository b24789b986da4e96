set(CMAKE_Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/modules")
# The driver's own arithmetic is a small part of its run time, and compiles much faster this way.
add_compile_options("$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2008;-O1>")

# What every mode of the driver shares: the matrices, the ratios, the input and the report.
add_library(bsda_test_support STATIC
  precisions.f90 random.f90 problem.f90 generator.f90 general.f90 calls.f90 spectrum_ratios.f90 response.f90
  ratios.f90 input.f90 report.f90 suite.f90)
target_include_directories(bsda_test_support PUBLIC "${CMAKE_Fortran_MODULE_DIRECTORY}")
target_link_libraries(bsda_test_support PUBLIC bsda::fortran)

# Objects, because XERBLA must be in the program itself and the self-test links them a second time.
bsda_generate("${CMAKE_CURRENT_BINARY_DIR}/solvers.f90" solver.f90.in s d c z)
add_library(bsda_test_calls OBJECT error_exits.f90 xerbla.f90 "${CMAKE_CURRENT_BINARY_DIR}/solvers.f90")
target_link_libraries(bsda_test_calls PUBLIC bsda_test_support)
add_library(bsda_test_objects OBJECT main.f90)
target_link_libraries(bsda_test_objects PUBLIC bsda_test_calls INTERFACE $<TARGET_OBJECTS:bsda_test_calls>)

add_executable(bsda_test)
target_link_libraries(bsda_test PRIVATE bsda_test_objects)

if(TARGET bsda_mpi)
  bsda_generate("${CMAKE_CURRENT_BINARY_DIR}/grid_solvers.f90" grid_solver.f90.in s d c z)
  add_library(bsda_test_mpi_objects OBJECT main_mpi.f90 grid.f90 "${CMAKE_CURRENT_BINARY_DIR}/grid_solvers.f90")
  target_link_libraries(bsda_test_mpi_objects
    PUBLIC bsda_test_calls bsda_blacs INTERFACE $<TARGET_OBJECTS:bsda_test_calls>)
  add_executable(bsda_test_mpi)
  target_link_libraries(bsda_test_mpi PRIVATE bsda_test_mpi_objects bsda::mpi)
endif()
