cmake_minimum_required(VERSION 3.25)
# gRPC's and Torch's package files need C.
project(lastmile VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Repairs broken Excel, Power Fx and Google Sheets formulas")

option(LASTMILE_PROGRAM "Build the lastmile program, and not only the engine" ${PROJECT_IS_TOP_LEVEL})
option(LASTMILE_TORCH "Build the libtorch back end, which runs and trains the models" ON)
option(LASTMILE_TESTS "Build the tests and benchmarks" OFF)
option(LASTMILE_FUZZERS "Build the fuzzers, which need Clang" OFF)
set(LASTMILE_TORCH_ROOT "" CACHE PATH "A libtorch to use instead of the system's, such as one with CUDA")
set(LASTMILE_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

include(GNUInstallDirs)
include(cmake/Targets.cmake)

if(LASTMILE_PROGRAM)
  find_package(gRPC CONFIG REQUIRED)
  find_package(nlohmann_json CONFIG REQUIRED)
endif()

add_subdirectory(proto)
add_subdirectory(engine)
if(LASTMILE_PROGRAM)
  add_subdirectory(models)
  add_subdirectory(server)
  add_subdirectory(cli)
endif()
if(LASTMILE_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
else()
  set(lastmile_LANGUAGES_DIR ${PROJECT_SOURCE_DIR}/languages CACHE INTERNAL "")
endif()
