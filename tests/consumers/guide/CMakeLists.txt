# bsda_extract_examples(PAGE): each code block under a line <!-- example: FILE --> becomes FILE in the build tree.
function(bsda_extract_examples page)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${page}")
  file(READ "${page}" text)
  while(text MATCHES "<!-- example: ([^ ]+) -->\n```[a-z]*\n([^`]*)```(.*)")
    set(code "${CMAKE_MATCH_2}")
    set(text "${CMAKE_MATCH_3}")
    file(CONFIGURE OUTPUT "${CMAKE_MATCH_1}" CONTENT "@code@" @ONLY)
  endwhile()
endfunction()

bsda_extract_examples("${PROJECT_SOURCE_DIR}/docs/switching.md")
bsda_extract_examples("${PROJECT_SOURCE_DIR}/docs/spectra.md")
bsda_extract_examples("${PROJECT_SOURCE_DIR}/docs/tool.md")

function(bsda_add_guide_test name source)
  add_executable(guide_${name} ${source})
  target_include_directories(guide_${name} PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
  target_link_libraries(guide_${name} PRIVATE ${ARGN})
  # The examples use default integers, as their readers do.
  if(BSDA_ILP64)
    target_compile_options(guide_${name} PRIVATE $<$<COMPILE_LANGUAGE:Fortran>:-fdefault-integer-8>)
  endif()
  add_test(NAME guide.${name} COMMAND guide_${name})
  set_tests_properties(guide.${name} PROPERTIES PASS_REGULAR_EXPRESSION "examples passed\n$")
endfunction()

bsda_add_guide_test(c examples.c bsda::bsda)
if(BSDA_FORTRAN AND (NOT BSDA_ILP64 OR CMAKE_Fortran_COMPILER_ID STREQUAL "GNU"))
  bsda_add_guide_test(fortran examples.f90 bsda::fortran LAPACK::LAPACK)
endif()
if(BSDA_FORTRAN AND TARGET bsda_mpi AND NOT BSDA_SANITIZE)
  bsda_add_guide_test(distributed distributed.f90 bsda::mpi)
  # One process, started without mpirun or Open MPI's helper daemon.
  set_tests_properties(guide.distributed PROPERTIES TIMEOUT 120
    ENVIRONMENT "OMPI_MCA_ess_singleton_isolated=1;OMPI_MCA_pml=ob1;OMPI_MCA_btl=self")
endif()
