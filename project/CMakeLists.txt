file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_project SOURCES ${sources} LINKS lastmile_formats lastmile_audit)
