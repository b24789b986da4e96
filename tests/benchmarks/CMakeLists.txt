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

set(CMAKE_UNITY_BUILD ON)
add_library(bsda_bench_common STATIC common/accuracy.cpp common/options.cpp common/source.cpp common/table.cpp)
target_include_directories(bsda_bench_common PUBLIC . "${PROJECT_SOURCE_DIR}/src")
target_compile_definitions(bsda_bench_common PRIVATE BSDA_TESTING_DATA="${PROJECT_SOURCE_DIR}/testing-data")
target_link_libraries(bsda_bench_common PUBLIC bsda_support PRIVATE CLI11::CLI11)
# CLI11 compiles several times faster without optimisation.
set_source_files_properties(common/options.cpp PROPERTIES COMPILE_OPTIONS -O0)

# The phases of a solver show only below the public interface, so this links the library's objects.
add_library(bsda_bench_serial STATIC serial/drivers.cpp serial/lapack_peers.cpp serial/phases.cpp)
target_link_libraries(bsda_bench_serial PUBLIC bsda_bench_common bsda_internal)
bsda_prepare_unity_build(bsda_bench_serial)

add_executable(bsda_bench serial/elpa_peer.cpp serial/main.cpp)
target_link_libraries(bsda_bench PRIVATE bsda_bench_serial)

add_executable(bsda_paper paper/examples.cpp paper/main.cpp paper/table.cpp)
target_link_libraries(bsda_paper PRIVATE bsda_bench_serial)

if(BSDA_MPI_FOUND)
  add_executable(bsda_bench_mpi distributed/drivers.cpp distributed/grid.cpp distributed/main.cpp distributed/qr_route.cpp)
  target_compile_definitions(bsda_bench_mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(bsda_bench_mpi PRIVATE bsda_bench_common bsda::mpi MPI::MPI_C)
  if(BSDA_WITH_ELPA)
    target_sources(bsda_bench_mpi PRIVATE distributed/elpa_route.cpp)
    target_compile_definitions(bsda_bench_mpi PRIVATE BSDA_BENCH_ELPA ${BSDA_ELPA_DEFINITIONS})
    target_include_directories(bsda_bench_mpi SYSTEM PRIVATE ${BSDA_ELPA_INCLUDE_DIRS})
    target_link_libraries(bsda_bench_mpi PRIVATE ${BSDA_ELPA_LINK_LIBRARIES})
  endif()
endif()

# bsda_add_smoke_test(NAME COMMAND...): the programs check their results, and are not timed here.
function(bsda_add_smoke_test name)
  add_test(NAME ${name} COMMAND ${ARGN} --min-seconds 0)
  set_tests_properties(${name} PROPERTIES TIMEOUT 300 FAIL_REGULAR_EXPRESSION "illegal value")
endfunction()

if(BUILD_TESTING)
  bsda_add_smoke_test(bench.complex bsda_bench gapped:24 --check)
  bsda_add_smoke_test(bench.real bsda_bench gapped:24 --real --check)
  bsda_add_smoke_test(bench.sampled bsda_bench gapped:130 --solvers bsev,bsevx --csv)
  bsda_add_smoke_test(bench.phases
    bsda_bench unstable:24 gaussian:24 --real --solvers bsev,bsda,bsevx,geev --phases --check)
  bsda_add_smoke_test(paper.quick bsda_paper --quick)
  if(BSDA_MPI_FOUND)
    # One rank, which needs no launcher.
    bsda_add_smoke_test(bench.mpi bsda_bench_mpi gapped:21 --block 8 --check)
  endif()
endif()
