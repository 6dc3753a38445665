find_package(CLI11 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc mcp/*.cc)
lastmile_library(lastmile_cli SOURCES ${sources}
  LINKS lastmile_file_service lastmile_training CLI11::CLI11 absl::str_format)
# Nothing here is hot, and optimizing CLI11 and the JSON library takes long.
target_compile_options(lastmile_cli PRIVATE -O1)
