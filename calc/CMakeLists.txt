if(NOT EMSCRIPTEN)
  # For the browser, scripts/lib/web.sh puts its headers among the other libraries'.
  find_package(Boost 1.81 REQUIRED)
  set(boost Boost::headers)
endif()

find_package(Eigen3 CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_calc SOURCES ${sources}
  LINKS lastmile_engine absl::btree absl::civil_time Eigen3::Eigen ${boost})

target_compile_definitions(lastmile_calc PRIVATE EIGEN_MPL2_ONLY)

target_compile_options(lastmile_calc PRIVATE $<IF:$<BOOL:${EMSCRIPTEN}>,-Oz,-fno-plt>)

# Boost.Math and Eigen take long to compile, and so each has a unit of its own.
set_source_files_properties(functions/special.cc functions/families/regression.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
