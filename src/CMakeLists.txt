# The algorithms, as objects: the library links them, and so do the tests of its internals.
add_library(bsda_internal OBJECT
  abi/spectra.cpp
  abi/version.cpp
  spectra/weights.cpp
)
target_include_directories(bsda_internal PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(bsda_internal
  PUBLIC $<$<BOOL:${BSDA_ILP64}>:BSDA_ILP64>
  PRIVATE BSDA_VERSION="${PROJECT_VERSION}")
set_target_properties(bsda_internal PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
set(BSDA_LINK_LIBRARIES LAPACK::LAPACK)
if(BSDA_OPENMP AND OpenMP_CXX_FOUND)
  list(APPEND BSDA_LINK_LIBRARIES OpenMP::OpenMP_CXX)
endif()
target_link_libraries(bsda_internal PUBLIC ${BSDA_LINK_LIBRARIES})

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
