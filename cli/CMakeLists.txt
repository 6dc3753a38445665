find_package(CLI11 CONFIG REQUIRED)

lastmile_read(style ${LASTMILE_REPORT_STYLES})
lastmile_read(script ${LASTMILE_REPORT_SCRIPTS} report_page.js)
# A page that is one file can import nothing, so the modules become one.
string(REGEX REPLACE "\nimport [^\n]*" "" script "${script}")
string(REPLACE "\nexport " "\n" script "${script}")
string(SHA256 script_hash "${script}")
configure_file(report_assets.cc.in report_assets.cc @ONLY)

file(GLOB sources CONFIGURE_DEPENDS *.cc mcp/*.cc)
lastmile_library(lastmile_cli SOURCES ${sources} ${CMAKE_CURRENT_BINARY_DIR}/report_assets.cc
  LINKS lastmile_file_service lastmile_training CLI11::CLI11 absl::str_format)
# Nothing here is hot, and optimizing CLI11 and the JSON library takes long.
target_compile_options(lastmile_cli PRIVATE -O1)
