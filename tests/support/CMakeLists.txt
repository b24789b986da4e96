# Problems, LAPACK references and the contract, for tests and benchmarks. It needs no GoogleTest.
add_library(bsda_support STATIC contract.cpp dense.cpp general.cpp npy.cpp own_scale.cpp problems.cpp
  families.cpp recipe.cpp soak_case.cpp transitions.cpp
  matrix_free/kinds.cpp matrix_free/lowest.cpp matrix_free/lowest_case.cpp matrix_free/response.cpp
  matrix_free/response_case.cpp)
target_include_directories(bsda_support PUBLIC "${PROJECT_SOURCE_DIR}/tests" "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(bsda_support PUBLIC $<$<BOOL:${BSDA_ILP64}>:BSDA_ILP64>)
target_link_libraries(bsda_support PUBLIC ${BSDA_LAPACK})
# A program takes only the parts that it needs, and so need not link every library.
set_target_properties(bsda_support PROPERTIES UNITY_BUILD OFF)
