find_package(Eigen3 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_models
  SOURCES ${sources} cpu/network.cc
  LINKS lastmile_engine nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
set_source_files_properties(backend.cc PROPERTIES
  COMPILE_DEFINITIONS LASTMILE_HAS_TORCH=$<BOOL:${LASTMILE_TORCH}>)

# lastmile_kernels(NAME FLAG...): a copy of the kernels for one set of vector instructions.
function(lastmile_kernels name)
  add_library(lastmile_${name}_kernels OBJECT cpu/kernels.cc)
  lastmile_warnings(lastmile_${name}_kernels)
  target_include_directories(lastmile_${name}_kernels PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(lastmile_${name}_kernels PRIVATE Eigen3::Eigen absl::statusor)
  target_compile_definitions(lastmile_${name}_kernels PRIVATE
    LASTMILE_INSTRUCTIONS=${name} Eigen=Eigen_${name} EIGEN_MPL2_ONLY)
  target_compile_options(lastmile_${name}_kernels PRIVATE ${ARGN})
  target_sources(lastmile_models PRIVATE $<TARGET_OBJECTS:lastmile_${name}_kernels>)
endfunction()

if(EMSCRIPTEN)
  target_compile_options(lastmile_models PRIVATE -Oz)
  lastmile_kernels(plain -O3 -msimd128)
  return()
endif()
lastmile_kernels(plain)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  lastmile_kernels(avx2 -mavx2 -mfma)
endif()

find_package(ZLIB REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS training/*.cc)
lastmile_library(lastmile_training SOURCES ${sources} LINKS lastmile_models lastmile_trials ZLIB::ZLIB)

if(LASTMILE_TORCH)
  add_subdirectory(torch)
endif()
