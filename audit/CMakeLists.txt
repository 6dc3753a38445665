file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_audit SOURCES ${sources} LINKS lastmile_calc)
target_compile_options(lastmile_audit PRIVATE $<$<BOOL:${EMSCRIPTEN}>:-Oz>)
