# Everything but the bridge to ELPA, so that the tests can link the library both with and without it.
add_library(bsda_distributed OBJECT
  arguments.cpp decompositions.cpp driver.cpp elementwise.cpp entry_points.cpp factorizations.cpp grid.cpp
  products.cpp)
target_include_directories(bsda_distributed PUBLIC "${PROJECT_SOURCE_DIR}/src" "${PROJECT_SOURCE_DIR}/include")
target_include_directories(bsda_distributed SYSTEM PUBLIC ${MPI_C_INCLUDE_DIRS})
target_compile_definitions(bsda_distributed PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_compile_options(bsda_distributed PRIVATE $<TARGET_PROPERTY:bsda_internal,COMPILE_OPTIONS>)
set_target_properties(bsda_distributed PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
set_source_files_properties(driver.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)

# libbsda hides the serial code that solves the core. From an archive, the linker takes just that.
if(BSDA_SHARED)
  add_library(bsda_serial_parts STATIC $<TARGET_OBJECTS:bsda_internal>)
  target_link_libraries(bsda_serial_parts PRIVATE ${BSDA_LINK_LIBRARIES})
  set_target_properties(bsda_serial_parts PROPERTIES
    LINKER_LANGUAGE CXX ARCHIVE_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
endif()

# bsda_add_mpi_library(NAME TYPE WITH_ELPA)
function(bsda_add_mpi_library name type with_elpa)
  add_library(${name} ${type} $<TARGET_OBJECTS:bsda_distributed>)
  if(with_elpa)
    target_sources(${name} PRIVATE "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/elpa_bridge.c")
    target_include_directories(${name} SYSTEM PRIVATE ${BSDA_ELPA_INCLUDE_DIRS})
    target_link_libraries(${name} PRIVATE ${BSDA_ELPA_LINK_LIBRARIES})
  else()
    target_sources(${name} PRIVATE "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/elpa_absent.c")
  endif()
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}/src"
    INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
  target_include_directories(${name} SYSTEM PRIVATE ${MPI_C_INCLUDE_DIRS})
  if(BSDA_SHARED)
    target_link_libraries(${name} PRIVATE bsda_serial_parts)
  else()
    target_link_libraries(${name} PRIVATE bsda)
  endif()
  if(type STREQUAL SHARED AND UNIX AND NOT APPLE)
    target_link_options(${name} PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/src/abi/exports.map")
  endif()
  # Every caller sets up its grid with the BLACS.
  target_link_libraries(${name} PUBLIC ${SCALAPACK_LIBRARIES} ${MPI_C_LIBRARIES})
  set_target_properties(${name} PROPERTIES C_VISIBILITY_PRESET hidden LINKER_LANGUAGE CXX)
endfunction()

bsda_add_mpi_library(bsda_mpi ${BSDA_LIBRARY_TYPE} ${BSDA_WITH_ELPA})
add_library(bsda::mpi ALIAS bsda_mpi)
set_target_properties(bsda_mpi PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
