# Install rules. Every installed path is relative to the prefix, so the tree can be moved afterwards.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(BSDA_INSTALL_MODULEDIR "${CMAKE_INSTALL_INCLUDEDIR}/${BSDA_NAME}")
set(BSDA_INSTALL_CMAKEDIR "${CMAKE_INSTALL_LIBDIR}/cmake/${BSDA_NAME}")
set(BSDA_PACKAGE_DIR "${PROJECT_BINARY_DIR}/package")

# bsda_install(DIRECTORY TARGET [install options]): a binary that finds our libraries from where it lies.
function(bsda_install directory target)
  if(NOT TARGET ${target})
    return()
  endif()
  if(BSDA_SHARED AND NOT DEFINED CMAKE_INSTALL_RPATH)
    file(RELATIVE_PATH to_libraries "${directory}" "${CMAKE_INSTALL_FULL_LIBDIR}")
    if(APPLE)
      set_property(TARGET ${target} PROPERTY INSTALL_RPATH "@loader_path/${to_libraries}")
    else()
      set_property(TARGET ${target} PROPERTY INSTALL_RPATH "$ORIGIN/${to_libraries}")
    endif()
  endif()
  if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
    # Keeps the BLAS that the build chose, where that lies outside the loader's path.
    set_property(TARGET ${target} PROPERTY INSTALL_RPATH_USE_LINK_PATH ON)
  endif()
  install(TARGETS ${target} ${ARGN})
endfunction()

bsda_install("${CMAKE_INSTALL_FULL_LIBDIR}" bsda EXPORT bsda INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
bsda_install("${CMAKE_INSTALL_FULL_LIBDIR}" bsda_fortran EXPORT bsda INCLUDES DESTINATION "${BSDA_INSTALL_MODULEDIR}")
bsda_install("${CMAKE_INSTALL_FULL_LIBDIR}" bsda_mpi EXPORT bsda_mpi INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
bsda_install("${CMAKE_INSTALL_FULL_BINDIR}" bsda_cli)
bsda_install("${CMAKE_INSTALL_FULL_BINDIR}" bsda_test)
bsda_install("${CMAKE_INSTALL_FULL_BINDIR}" bsda_test_mpi)

install(FILES include/bsda.h include/bsda_batch.h include/bsda_general.h include/bsda_iterative.h include/bsda_response.h include/bsda_spectra.h include/bsda_stability.h
  include/bsda_types.h TYPE INCLUDE)
install(FILES README.md DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/${BSDA_NAME}" OPTIONAL)
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/${BSDA_NAME}" OPTIONAL)
if(TARGET bsda_fortran)
  # gfortran ignores /usr/include, and pkg-config drops that flag, so the module has a directory of its own.
  install(DIRECTORY "${BSDA_FORTRAN_MODULE_DIR}/" DESTINATION "${BSDA_INSTALL_MODULEDIR}")
  install(FILES "${BSDA_FORTRAN_SOURCE}" DESTINATION "${BSDA_INSTALL_MODULEDIR}")
endif()
if(TARGET bsda_test)
  file(GLOB driver_inputs CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/testing-data/*.in")
  install(FILES ${driver_inputs} DESTINATION "${CMAKE_INSTALL_DATADIR}/${BSDA_NAME}")
endif()

install(EXPORT bsda NAMESPACE bsda:: FILE targets.cmake DESTINATION "${BSDA_INSTALL_CMAKEDIR}")
if(TARGET bsda_mpi)
  set_property(TARGET bsda_mpi PROPERTY EXPORT_NAME mpi)
  install(FILES include/bsda_mpi.h TYPE INCLUDE)
  install(FILES "${PROJECT_BINARY_DIR}/fortran/bsda_mpi.f90" DESTINATION "${BSDA_INSTALL_MODULEDIR}" OPTIONAL)
  install(EXPORT bsda_mpi NAMESPACE bsda:: FILE mpi.cmake DESTINATION "${BSDA_INSTALL_CMAKEDIR}")
endif()
configure_file(cmake/package/Config.cmake.in "${BSDA_PACKAGE_DIR}/${BSDA_NAME}Config.cmake" @ONLY)
write_basic_package_version_file("${BSDA_PACKAGE_DIR}/${BSDA_NAME}ConfigVersion.cmake"
  COMPATIBILITY SameMajorVersion)
install(FILES "${BSDA_PACKAGE_DIR}/${BSDA_NAME}Config.cmake" "${BSDA_PACKAGE_DIR}/${BSDA_NAME}ConfigVersion.cmake"
  DESTINATION "${BSDA_INSTALL_CMAKEDIR}")

include(cmake/InstallPkgConfig.cmake)
if(BSDA_TOP_LEVEL)
  include(cmake/InstallDebian.cmake)
endif()
