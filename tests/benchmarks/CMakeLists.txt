# The benchmarks and the paper's results. They need CLI11, but not GoogleTest.
if(BSDA_BENCHMARKS)
  find_package(CLI11 2 REQUIRED)
else()
  find_package(CLI11 2 QUIET)
  if(NOT CLI11_FOUND)
    message(STATUS "The benchmarks are not built: they need CLI11 2 (libcli11-dev)")
    return()
  endif()
endif()

add_library(bsda_bench_common STATIC common/accuracy.cpp common/options.cpp common/source.cpp common/table.cpp)
target_include_directories(bsda_bench_common
  PUBLIC . "${PROJECT_SOURCE_DIR}/src" "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(bsda_bench_common
  PUBLIC $<$<BOOL:${BSDA_ILP64}>:BSDA_ILP64>
  PRIVATE BSDA_TESTING_DATA="${PROJECT_SOURCE_DIR}/testing-data")
target_compile_options(bsda_bench_common PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)
target_link_libraries(bsda_bench_common PRIVATE CLI11::CLI11)
# CLI11 compiles several times faster without optimisation.
set_source_files_properties(common/options.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_executable(bsda_bench
  serial/drivers.cpp serial/elpa_peer.cpp serial/lapack_peers.cpp serial/main.cpp serial/phases.cpp)
target_link_libraries(bsda_bench PRIVATE bsda_bench_common bsda_internal)

if(BUILD_TESTING)
  # The programs check their own results.
  set(once --min-seconds 0)
  add_test(NAME bench.complex COMMAND bsda_bench gapped:24 --check ${once})
  add_test(NAME bench.real COMMAND bsda_bench gapped:24 --real --check ${once})
  add_test(NAME bench.phases
    COMMAND bsda_bench unstable:24 gaussian:24 --real --solvers bsev,bsda,bsevx,geev --phases --check ${once})
endif()
