# A library of its own, so that a browser which checks no files does not download it.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_file_service SOURCES ${sources}
  LINKS lastmile_value_service lastmile_project lastmile_trials)
