set(CMAKE_Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/modules")
# The driver's own arithmetic is a small part of its run time, and compiles much faster this way.
add_compile_options("$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2008;-O1>")

# What every mode of the driver shares: the matrices, the ratios, the input and the report.
add_library(bsda_test_support STATIC
  precisions.f90 random.f90 problem.f90 generator.f90 general.f90 calls.f90 spectrum_ratios.f90 response.f90
  ratios.f90 input.f90 report.f90 suite.f90 iterative.f90 tensors.f90)
target_include_directories(bsda_test_support PUBLIC "${CMAKE_Fortran_MODULE_DIRECTORY}")
target_link_libraries(bsda_test_support PUBLIC bsda::fortran)

# Objects, because XERBLA must be in the program itself and the self-test links them a second time.
bsda_generate("${CMAKE_CURRENT_BINARY_DIR}/solvers.f90" solver.f90.in s d c z)
add_library(bsda_test_calls OBJECT error_exits.f90 xerbla.f90 "${CMAKE_CURRENT_BINARY_DIR}/solvers.f90")
target_link_libraries(bsda_test_calls PUBLIC bsda_test_support)

# For each precision x, families/NAME.f90.in has the module driver_NAME_x. That gives the names of its routines as
# NAME_routines_x, and tests one of them in test_NAME_x.
file(GLOB templates CONFIGURE_DEPENDS families/*.f90.in)
foreach(part FAMILY_SOURCES FAMILY_USES FAMILY_NAMES FAMILY_CALLS)
  set(${part} "")
endforeach()
foreach(template IN LISTS templates)
  get_filename_component(name "${template}" NAME_WE)
  bsda_generate("${CMAKE_CURRENT_BINARY_DIR}/family_${name}.f90" "${template}" s d c z)
  list(APPEND FAMILY_SOURCES "${CMAKE_CURRENT_BINARY_DIR}/family_${name}.f90")
  string(APPEND FAMILY_NAMES "    do i = 1, size(${name}_routines_s)\n")
  foreach(x s d c z)
    set(routines ${name}_routines_${x})
    string(APPEND FAMILY_USES "  use driver_${name}_${x}, only: ${routines}, test_${name}_${x}\n")
    string(APPEND FAMILY_NAMES "      names = [names, ${routines}(i)]\n")
    string(APPEND FAMILY_CALLS "    if (any(routine%name == ${routines})) call test_${name}_${x}(plan, routine, report)\n")
  endforeach()
  string(APPEND FAMILY_NAMES "    end do\n")
endforeach()
configure_file(families.f90.in families.f90 @ONLY)
bsda_generate("${CMAKE_CURRENT_BINARY_DIR}/operators.f90" operator.f90.in s d c z)
add_library(bsda_test_objects OBJECT main.f90 "${CMAKE_CURRENT_BINARY_DIR}/families.f90"
  "${CMAKE_CURRENT_BINARY_DIR}/operators.f90" ${FAMILY_SOURCES})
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
