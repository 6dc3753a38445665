# A library of its own, as the WebAssembly build has none of those that the formats need.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_file_service SOURCES ${sources}
  LINKS lastmile_value_service lastmile_project lastmile_trials)
