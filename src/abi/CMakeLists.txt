target_sources(bsda_internal PRIVATE c/entry_points.cpp c/info_message.cpp c/version.cpp fortran/entry_points.cpp)

if(BSDA_MPI_FOUND)
  add_subdirectory(mpi)
endif()
