# The tool `bsda`. BSDA_CLI is on by default at the top level, where CLI11 and fast_float are installed.
if(NOT DEFINED BSDA_CLI AND BSDA_TOP_LEVEL)
  find_package(CLI11 2 QUIET)
  find_package(FastFloat QUIET)
  if(NOT CLI11_FOUND OR NOT FastFloat_FOUND)
    # Left out of the cache, so that the next run looks again.
    message(STATUS "The tool bsda is not built: it needs CLI11 2 and fast_float (libcli11-dev, libfast-float-dev)")
    return()
  endif()
endif()
option(BSDA_CLI "Build the command-line tool" ${BSDA_TOP_LEVEL})
if(NOT BSDA_CLI)
  return()
endif()
find_package(CLI11 2 REQUIRED)
find_package(FastFloat REQUIRED)
find_package(Threads REQUIRED)

# From files to matrices. It needs no solver, and the fuzzers link it alone.
set(CMAKE_UNITY_BUILD ON)
add_library(bsda_cli_input STATIC
  read/binary/dump.cpp
  read/binary/hdf5.cpp
  read/binary/npy.cpp
  read/binary/npy_header.cpp
  read/binary/npz.cpp
  read/binary/payload.cpp
  read/dipoles.cpp
  read/layout.cpp
  read/lists.cpp
  read/matrix.cpp
  read/source.cpp
  read/symmetry.cpp
  read/table.cpp
  read/text/column_blocks.cpp
  read/text/decoder.cpp
  read/text/line_shape.cpp
  read/text/lines.cpp
  read/text/matrix_market.cpp
  read/text/number.cpp
  read/text/octave.cpp
  read/text/scanner.cpp
  read/text/sized_arrays.cpp
  read/text/text.cpp
  read/text/title.cpp
  read/two_blocks.cpp
)
target_include_directories(bsda_cli_input PUBLIC "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(bsda_cli_input PRIVATE FastFloat::fast_float)
set_target_properties(bsda_cli_input PROPERTIES ARCHIVE_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

option(BSDA_ZIP "Read .npz files in the tool, where libzip is found" ON)
option(BSDA_HDF5 "Read HDF5 and netCDF-4 files in the tool, where libhdf5 is found" ON)
find_package(PkgConfig QUIET)
if(BSDA_ZIP AND PKG_CONFIG_FOUND)
  pkg_check_modules(BSDA_LIBZIP QUIET IMPORTED_TARGET libzip)
endif()
if(BSDA_ZIP AND BSDA_LIBZIP_FOUND)
  target_compile_definitions(bsda_cli_input PUBLIC BSDA_WITH_ZIP)
  target_link_libraries(bsda_cli_input PRIVATE PkgConfig::BSDA_LIBZIP)
else()
  message(STATUS "The tool bsda reads no .npz files: that needs libzip (libzip-dev)")
endif()
if(BSDA_HDF5)
  find_package(HDF5 1.10.5 QUIET COMPONENTS C)
  # The serial wrapper h5cc may be there without its library, and then hides a parallel one.
  if(NOT HDF5_FOUND AND HDF5_C_COMPILER_EXECUTABLE MATCHES "/h5cc$")
    unset(HDF5_C_COMPILER_EXECUTABLE CACHE)
    unset(HDF5_IS_PARALLEL CACHE)
    unset(HDF5_IS_PARALLEL)
    set(HDF5_PREFER_PARALLEL ON)
    find_package(HDF5 1.10.5 QUIET COMPONENTS C)
  endif()
endif()
# A parallel HDF5 needs MPI's headers and library, though the tool never starts MPI.
if(HDF5_FOUND AND HDF5_IS_PARALLEL)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(BSDA_HDF5 AND HDF5_FOUND AND HDF5_IS_PARALLEL AND NOT MPI_C_FOUND)
  message(STATUS "The tool bsda reads no HDF5 files: this parallel libhdf5 needs its MPI")
elseif(BSDA_HDF5 AND HDF5_FOUND)
  target_compile_definitions(bsda_cli_input PUBLIC BSDA_WITH_HDF5)
  target_link_libraries(bsda_cli_input PRIVATE HDF5::HDF5)
  if(HDF5_IS_PARALLEL)
    target_compile_definitions(bsda_cli_input PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
    target_link_libraries(bsda_cli_input PRIVATE MPI::MPI_C)
  endif()
else()
  message(STATUS "The tool bsda reads no HDF5 files: that needs libhdf5 (libhdf5-dev)")
endif()

add_executable(bsda_cli
  commands/convention.cpp
  commands/direct_response.cpp
  commands/problem.cpp
  commands/resources.cpp
  commands/solution.cpp
  commands/stability.cpp
  commands/solve_command.cpp
  commands/solver.cpp
  commands/spectrum.cpp
  commands/spectrum_command.cpp
  commands/states.cpp
  commands/units.cpp
  main.cpp
  write/console.cpp
  write/outputs.cpp
  write/plot.cpp
)
target_link_libraries(bsda_cli PRIVATE bsda_cli_input bsda::bsda CLI11::CLI11 Threads::Threads)
set_target_properties(bsda_cli PROPERTIES OUTPUT_NAME bsda)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # CLI11 is slow to optimise, above all with sanitizers, and parsing the options takes no time.
  set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS "$<IF:$<BOOL:${BSDA_SANITIZE}>,-O0,-O1>")
endif()
