# A static libbsda needs the C++ and OpenMP runtimes. They are named as plain libraries, because a client that
# enables only C or Fortran has neither C++'s implicit libraries nor the target OpenMP::OpenMP_CXX.
set(BSDA_RUNTIMES ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM BSDA_RUNTIMES "" ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
if(BSDA_OPENMP AND OpenMP_CXX_FOUND)
  list(PREPEND BSDA_RUNTIMES ${OpenMP_CXX_LIBRARIES})
endif()

foreach(library bsda bsda_mpi)
  if(TARGET ${library} AND NOT BSDA_SHARED)
    get_property(needed TARGET ${library} PROPERTY INTERFACE_LINK_LIBRARIES)
    list(FILTER needed EXCLUDE REGEX "OpenMP::OpenMP_CXX")
    set_property(TARGET ${library} PROPERTY INTERFACE_LINK_LIBRARIES ${needed} ${BSDA_RUNTIMES})
  endif()
endforeach()
