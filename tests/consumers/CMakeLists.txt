add_subdirectory(guide)

# The folder released describes the interface at commit cfaa884.
bsda_add_gtest(released_tests SOURCES released/workspace_test.cpp LIBRARIES bsda::bsda bsda_support)
target_compile_options(released_tests PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)

# Clients outside the source tree. Those of a sanitized library would need the sanitizers' flags themselves.
if(BSDA_SANITIZE OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  return()
endif()

function(bsda_add_packaging_test name)
  add_test(NAME packaging.${name} COMMAND bash ${ARGN})
  set_tests_properties(packaging.${name} PROPERTIES LABELS packaging TIMEOUT 900
    ENVIRONMENT "CC=${CMAKE_C_COMPILER};CXX=${CMAKE_CXX_COMPILER};FC=${CMAKE_Fortran_COMPILER}")
endfunction()

if(BSDA_SHARED)
  bsda_add_packaging_test(exports "${CMAKE_CURRENT_SOURCE_DIR}/exports.sh" $<TARGET_FILE:bsda> "${PROJECT_SOURCE_DIR}")
  foreach(library IN ITEMS bsda bsda_fortran bsda_mpi)
    # The names of a module's procedures depend on the compiler.
    if(TARGET ${library} AND (NOT library STREQUAL "bsda_fortran" OR CMAKE_Fortran_COMPILER_ID STREQUAL "GNU"))
      bsda_add_packaging_test(released.${library} "${CMAKE_CURRENT_SOURCE_DIR}/released.sh" $<TARGET_FILE:${library}>
        "${CMAKE_CURRENT_SOURCE_DIR}/released/lib${library}.txt")
    endif()
  endforeach()
endif()

if(BSDA_FORTRAN)
  bsda_add_packaging_test(released.module "${CMAKE_CURRENT_SOURCE_DIR}/procedures.sh" "${BSDA_FORTRAN_SOURCE}"
    "${CMAKE_CURRENT_SOURCE_DIR}/released/module.txt")
endif()

find_program(BSDA_PROGRAM_mpich mpicc.mpich)
mark_as_advanced(BSDA_PROGRAM_mpich)
if(BSDA_MPI_FOUND AND BSDA_MPI_IS_OPEN_MPI AND BSDA_PROGRAM_mpich AND NOT BSDA_MKL_DIR)
  bsda_add_packaging_test(mixed_mpi "${CMAKE_CURRENT_SOURCE_DIR}/mixed_mpi.sh" "${PROJECT_SOURCE_DIR}"
    "${BSDA_PROGRAM_mpich}" "${SCALAPACK_LIBRARIES}" "$<$<BOOL:${BSDA_WITH_ELPA}>:elpa>")
endif()

# bsda_add_route(ROUTE [PROGRAM...]): CTest lists a route as disabled where a program that it needs is missing.
function(bsda_add_route route)
  bsda_add_packaging_test(${route} "${CMAKE_CURRENT_SOURCE_DIR}/consume.sh" ${route}
    "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}" ${BSDA_NAME} -G "${CMAKE_GENERATOR}" --no-warn-unused-cli
    -DBSDA_ILP64=${BSDA_ILP64} -DBSDA_OPENMP=${BSDA_OPENMP} "-DBLA_VENDOR=${BLA_VENDOR}")
  foreach(program IN LISTS ARGN)
    find_program(BSDA_PROGRAM_${program} ${program})
    mark_as_advanced(BSDA_PROGRAM_${program})
    if(NOT BSDA_PROGRAM_${program})
      message(STATUS "No ${program}: disabling the test packaging.${route}")
      set_tests_properties(packaging.${route} PROPERTIES DISABLED ON)
    endif()
  endforeach()
endfunction()

if(BSDA_FORTRAN AND BSDA_INSTALL)
  bsda_add_route(find_package)
  bsda_add_route(pkg_config pkg-config make)
  bsda_add_route(fetch_content git pkg-config make)
  bsda_add_route(deb dpkg-deb dpkg-shlibdeps file pkg-config make)
  # Each installation rewrites the build's install_manifest.txt.
  set_tests_properties(packaging.find_package packaging.pkg_config packaging.deb PROPERTIES RESOURCE_LOCK install)
endif()
