target_sources(bsda_internal PRIVATE c/entry_points.cpp c/info_message.cpp c/version.cpp fortran/entry_points.cpp)
# It gives the macros of the Fortran entry points other meanings.
set_source_files_properties(c/entry_points.cpp TARGET_DIRECTORY bsda_internal PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

if(BSDA_MPI_FOUND)
  add_subdirectory(mpi)
endif()
