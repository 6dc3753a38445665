find_package(ZLIB REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc training/*.cc)
lastmile_library(lastmile_models
  SOURCES ${sources}
  LINKS lastmile_engine nlohmann_json::nlohmann_json ZLIB::ZLIB ${CMAKE_DL_LIBS})
lastmile_precompile(lastmile_models)
set_source_files_properties(backend.cc PROPERTIES
  COMPILE_DEFINITIONS LASTMILE_HAS_TORCH=$<BOOL:${LASTMILE_TORCH}>)

if(LASTMILE_TORCH)
  add_subdirectory(torch)
endif()
