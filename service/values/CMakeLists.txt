# A library of its own, so that a browser which only repairs formulas does not download it.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_value_service SOURCES ${sources} LINKS lastmile_service lastmile_calc)
target_compile_options(lastmile_value_service PRIVATE $<$<BOOL:${EMSCRIPTEN}>:-Oz>)
