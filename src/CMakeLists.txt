set(drivers local_c.cpp local_d.cpp local_s.cpp local_z.cpp)
list(TRANSFORM drivers PREPEND drivers/instances/)

# The algorithms, as objects: the library links them, and so do the tests of its internals.
add_library(bsda_internal OBJECT
  dense/decompositions.cpp dense/elementwise.cpp dense/factorizations.cpp dense/products.cpp dense/threads.cpp
  doubling/shift.cpp
  ${drivers} drivers/lanczos.cpp drivers/lanczos_lines.cpp drivers/lowest.cpp drivers/response.cpp
  drivers/batch/jacobi.cpp drivers/few/few_modes.cpp
  iterative/lanczos/chain.cpp iterative/lowest/davidson.cpp
  iterative/response/projected.cpp iterative/response/sweep.cpp
  lift/search/search.cpp
  qr/defective_modes.cpp qr/gram_schmidt.cpp qr/inverse_iteration.cpp qr/mode_list.cpp qr/qr_solver.cpp qr/resolvent.cpp
  reduction/band/band_chase.cpp reduction/band/band_kernels.cpp reduction/band/to_band.cpp
  reduction/divide_and_conquer.cpp reduction/eigensolvers.cpp reduction/merges.cpp reduction/reduced_basis.cpp
  reduction/reduction_kernels.cpp reduction/reflectors.cpp reduction/tridiagonalize.cpp
  spectra/weights.cpp
  stability/witnesses.cpp
  subspace/basis.cpp subspace/ritz.cpp subspace/tile_kernels.cpp
)
target_include_directories(bsda_internal PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(bsda_internal
  PUBLIC $<$<BOOL:${BSDA_ILP64}>:BSDA_ILP64>
  PRIVATE BSDA_VERSION="${PROJECT_VERSION}")
set_target_properties(bsda_internal PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
# Complex products as in Fortran, without a test for NaN after each, so that their loops vectorise.
target_compile_options(bsda_internal PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules -fno-math-errno -Wno-psabi>)
# The drivers spend their time in the BLAS, and compile twice as fast at -O2.
set(BSDA_DRIVER_OPTIONS "")
if(CMAKE_CXX_FLAGS_RELEASE MATCHES "-O3")
  set(BSDA_DRIVER_OPTIONS $<$<CONFIG:Release>:-O2>)
endif()
set_source_files_properties(${drivers} lift/search/search.cpp PROPERTIES COMPILE_OPTIONS "${BSDA_DRIVER_OPTIONS}")
set_source_files_properties(reduction/band/band_kernels.cpp reduction/reduction_kernels.cpp subspace/tile_kernels.cpp
  PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
set_source_files_properties(drivers/batch/jacobi.cpp PROPERTIES COMPILE_OPTIONS "-ffp-contract=fast;-fno-math-errno")
set(BSDA_LINK_LIBRARIES ${BSDA_LAPACK})
if(BSDA_OPENMP AND OpenMP_CXX_FOUND)
  list(APPEND BSDA_LINK_LIBRARIES OpenMP::OpenMP_CXX)
endif()
target_link_libraries(bsda_internal PUBLIC ${BSDA_LINK_LIBRARIES})
bsda_prepare_unity_build(bsda_internal)
# It instantiates a member of the class that merges.cpp instantiates.
set_source_files_properties(reduction/divide_and_conquer.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(bsda ${BSDA_LIBRARY_TYPE} $<TARGET_OBJECTS:bsda_internal>)
add_library(bsda::bsda ALIAS bsda)
target_include_directories(bsda INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_compile_definitions(bsda INTERFACE $<$<BOOL:${BSDA_ILP64}>:BSDA_ILP64>)
target_link_libraries(bsda PRIVATE ${BSDA_LINK_LIBRARIES})
set_target_properties(bsda PROPERTIES
  OUTPUT_NAME ${BSDA_NAME} VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINKER_LANGUAGE CXX)
if(BSDA_SHARED AND NOT APPLE AND UNIX)
  target_link_options(bsda PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/abi/exports.map")
endif()

add_subdirectory(abi)
