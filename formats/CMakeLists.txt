pkg_check_modules(FORMAT_LIBRARIES REQUIRED IMPORTED_TARGET libzip libdeflate expat yaml-0.1)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_formats SOURCES ${sources}
  LINKS lastmile_engine nlohmann_json::nlohmann_json PkgConfig::FORMAT_LIBRARIES)
if(CMAKE_BUILD_TYPE STREQUAL Release)
  # Reading is most of the time that a large workbook takes.
  target_compile_options(lastmile_formats PRIVATE -O3 -fno-plt)
endif()
