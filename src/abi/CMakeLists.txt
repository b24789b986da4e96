target_sources(bsda_internal PRIVATE c/entry_points.cpp c/version.cpp fortran/entry_points.cpp solver_call.cpp)

if(BSDA_MPI_FOUND)
  add_subdirectory(mpi)
endif()
