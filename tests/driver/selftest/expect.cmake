# Runs PROGRAM with ARGUMENT, or with the file STDIN as its input, and checks its exit STATUS, its LAST_LINE,
# and that the output has a match for CONTAINS. The last line shows that nothing stopped it with status 0.
if(STDIN)
  set(redirection INPUT_FILE "${STDIN}")
endif()
execute_process(COMMAND "${PROGRAM}" ${ARGUMENT} ${redirection}
  RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE output)
message("${output}")
if(NOT status STREQUAL STATUS)
  message(FATAL_ERROR "The exit status is ${status}, not ${STATUS}")
elseif(NOT output MATCHES "${LAST_LINE}[^\n]*\n$")
  message(FATAL_ERROR "The last line does not match '${LAST_LINE}'")
elseif(CONTAINS AND NOT output MATCHES "${CONTAINS}")
  message(FATAL_ERROR "The output has no match for '${CONTAINS}'")
endif()
