file(GLOB sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_trials SOURCES ${sources} LINKS lastmile_engine)
