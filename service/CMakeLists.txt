file(GLOB sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_service SOURCES ${sources} LINKS lastmile_api_proto lastmile_models)
lastmile_precompile(lastmile_service)
target_compile_definitions(lastmile_service PUBLIC LASTMILE_VERSION="${PROJECT_VERSION}")
