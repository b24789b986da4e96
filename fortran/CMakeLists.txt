include(Precisions.cmake)

# bsda_module_part(SECTION TEMPLATE [PRECISION...]): appends a template to the module's DECLARATIONS or
# PROCEDURES, once for each precision, or just once where none is given.
function(bsda_module_part section template)
  if(NOT ARGN)
    set(ARGN d)
  endif()
  bsda_expand(text "module/${template}" ${ARGN})
  set(${section} "${${section}}${text}" PARENT_SCOPE)
endfunction()

set(DECLARATIONS "")
set(PROCEDURES "")
bsda_module_part(DECLARATIONS types.f90.in)
bsda_module_part(DECLARATIONS solver_interfaces.f90.in s d c z)
bsda_module_part(DECLARATIONS spectra_generics.f90.in)
bsda_module_part(DECLARATIONS spectra_interfaces.f90.in s d c z)
bsda_module_part(PROCEDURES request.f90.in)
bsda_module_part(PROCEDURES solve.f90.in s d c z)
bsda_module_part(PROCEDURES status.f90.in)
bsda_module_part(PROCEDURES weights.f90.in s d c z)
bsda_module_part(PROCEDURES curves.f90.in c z)

# A template in module/drivers has a driver's declarations, then a line "contains", and then its procedures.
file(GLOB drivers CONFIGURE_DEPENDS module/drivers/*.f90.in)
foreach(driver IN LISTS drivers)
  foreach(precision s d c z)
    bsda_expand(text "${driver}" ${precision})
    if(NOT text MATCHES "^(.*\n)contains\n\n(.*)$")
      message(FATAL_ERROR "${driver} needs a line 'contains', and an empty one after it")
    endif()
    string(APPEND DECLARATIONS "${CMAKE_MATCH_1}")
    string(APPEND PROCEDURES "${CMAKE_MATCH_2}")
  endforeach()
endforeach()

if(BSDA_ILP64)
  set(BSDA_INT_KIND c_int64_t)
else()
  set(BSDA_INT_KIND c_int32_t)
endif()
configure_file(module/bsda.f90.in "${BSDA_FORTRAN_SOURCE}" @ONLY)

add_library(bsda_fortran ${BSDA_LIBRARY_TYPE} "${BSDA_FORTRAN_SOURCE}")
add_library(bsda::fortran ALIAS bsda_fortran)
target_link_libraries(bsda_fortran PUBLIC bsda)
target_include_directories(bsda_fortran INTERFACE "$<BUILD_INTERFACE:${BSDA_FORTRAN_MODULE_DIR}>")
target_compile_options(bsda_fortran PRIVATE "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2008>")
if(BSDA_SANITIZE)
  # To pass on an absent optional array, gfortran 12 computes extents from bounds that it never set or uses.
  target_compile_options(bsda_fortran PRIVATE -fno-sanitize=signed-integer-overflow)
endif()
set_target_properties(bsda_fortran PROPERTIES
  OUTPUT_NAME ${BSDA_NAME}_fortran EXPORT_NAME fortran Fortran_MODULE_DIRECTORY "${BSDA_FORTRAN_MODULE_DIR}"
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# Interfaces alone, so libbsda_fortran needs no MPI for them.
if(TARGET bsda_mpi)
  bsda_expand(GRID_INTERFACES module/grid_interfaces.f90.in s d c z)
  configure_file(module/bsda_mpi.f90.in bsda_mpi.f90 @ONLY)
  target_sources(bsda_fortran PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/bsda_mpi.f90")
endif()

if(BSDA_TOP_LEVEL AND TARGET bsda_mpi)
  add_library(bsda_blacs STATIC example/blacs.f90)
  set_target_properties(bsda_blacs PROPERTIES Fortran_MODULE_DIRECTORY blacs)
  target_include_directories(bsda_blacs PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/blacs")
  add_executable(bsda_demo_mpi example/demo_mpi.f90)
  target_link_libraries(bsda_demo_mpi PRIVATE bsda::fortran bsda::mpi bsda_blacs)
endif()

if(BSDA_TOP_LEVEL)
  add_library(bsda_crystal_data STATIC example/crystal_data.f90)
  set_target_properties(bsda_crystal_data PROPERTIES Fortran_MODULE_DIRECTORY example)
  target_include_directories(bsda_crystal_data PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/example")
  add_executable(bsda_demo example/demo.f90)
  target_link_libraries(bsda_demo PRIVATE bsda::fortran bsda_crystal_data)
endif()
