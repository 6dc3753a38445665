file(GLOB sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_service SOURCES ${sources} LINKS lastmile_api_proto lastmile_audit lastmile_models)
target_compile_options(lastmile_service PRIVATE $<$<BOOL:${EMSCRIPTEN}>:-Oz>)
target_compile_definitions(lastmile_service PUBLIC LASTMILE_VERSION="${PROJECT_VERSION}")
