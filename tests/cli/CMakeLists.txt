bsda_add_gtest(cli_reader_test SOURCES dump_test.cpp reader_test.cpp LIBRARIES bsda_cli_input)

bsda_add_gtest(cli_tool_test SOURCES files_test.cpp states_test.cpp tool_test.cpp LIBRARIES bsda_cli_input)
target_compile_definitions(cli_tool_test PRIVATE BSDA_TOOL="$<TARGET_FILE:bsda_cli>" BSDA_VERSION="${PROJECT_VERSION}")
add_dependencies(cli_tool_test bsda_cli)

# The tests' own arithmetic is slight, and optimising GoogleTest's macros doubles their build time.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(cli_reader_test PRIVATE -O0)
  target_compile_options(cli_tool_test PRIVATE -O0)
endif()
