# Everything but the bridge to ELPA, so that the tests can link the library both with and without it.
set(operations decompositions.cpp elementwise.cpp factorizations.cpp grid.cpp products.cpp reduction/eigenbasis.cpp
  reduction/to_band.cpp)
list(TRANSFORM operations PREPEND ../../distributed/)
set(drivers distributed_c.cpp distributed_d.cpp distributed_s.cpp distributed_z.cpp)
list(TRANSFORM drivers PREPEND ../../drivers/instances/)
add_library(bsda_distributed OBJECT
  argument_list.cpp entry_points.cpp sum.cpp ../../drivers/distributed_workspace.cpp ${drivers} ${operations})
target_include_directories(bsda_distributed PUBLIC "${PROJECT_SOURCE_DIR}/src" "${PROJECT_SOURCE_DIR}/include")
target_include_directories(bsda_distributed SYSTEM PUBLIC ${MPI_C_INCLUDE_DIRS})
target_compile_definitions(bsda_distributed PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_compile_options(bsda_distributed PRIVATE $<TARGET_PROPERTY:bsda_internal,COMPILE_OPTIONS>)
set_target_properties(bsda_distributed PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
bsda_prepare_unity_build(bsda_distributed)
set_target_properties(bsda_distributed PROPERTIES UNITY_BUILD ON)
# The drivers spend their time in the libraries, and are slow to optimise, above all with sanitizers.
if(NOT DEFINED BSDA_DISTRIBUTED_OPTIONS)
  set(BSDA_DISTRIBUTED_OPTIONS "$<IF:$<BOOL:${BSDA_SANITIZE}>,-O0,${BSDA_DRIVER_OPTIONS}>")
endif()
set_source_files_properties(${drivers} PROPERTIES COMPILE_OPTIONS "${BSDA_DISTRIBUTED_OPTIONS}")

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
    target_sources(${name} PRIVATE "${PROJECT_SOURCE_DIR}/src/distributed/elpa/bridge.c")
    target_include_directories(${name} SYSTEM PRIVATE ${BSDA_ELPA_INCLUDE_DIRS})
    target_compile_definitions(${name} PRIVATE ${BSDA_ELPA_DEFINITIONS})
    target_link_libraries(${name} PRIVATE ${BSDA_ELPA_LINK_LIBRARIES})
  else()
    target_sources(${name} PRIVATE "${PROJECT_SOURCE_DIR}/src/distributed/elpa/absent.c")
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
  target_link_libraries(${name} PUBLIC ${BSDA_SCALAPACK})
  set_target_properties(${name} PROPERTIES C_VISIBILITY_PRESET hidden LINKER_LANGUAGE CXX)
endfunction()

bsda_add_mpi_library(bsda_mpi ${BSDA_LIBRARY_TYPE} ${BSDA_WITH_ELPA})
add_library(bsda::mpi ALIAS bsda_mpi)
set_target_properties(bsda_mpi PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
