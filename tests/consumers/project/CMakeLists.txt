# A user's project. It enables no C++, and has tests of its own, which BSDA's must not join.
cmake_minimum_required(VERSION 3.20)
project(client LANGUAGES C Fortran)
include(CTest)

if(BSDA_URL)
  include(FetchContent)
  FetchContent_Declare(bsda GIT_REPOSITORY "${BSDA_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(bsda)
else()
  find_package(${BSDA_PACKAGE} 1.0 REQUIRED COMPONENTS fortran)
endif()

add_executable(c_client client.c)
target_link_libraries(c_client PRIVATE bsda::bsda)

add_executable(fortran_client client.f90)
target_link_libraries(fortran_client PRIVATE bsda::fortran)

if(TARGET bsda::mpi)
  add_executable(mpi_client mpi_client.c)
  target_link_libraries(mpi_client PRIVATE bsda::mpi)
endif()
