# Uses the engine in process: from an installation, or with -DLASTMILE_GIT=URL from source.
cmake_minimum_required(VERSION 3.25)
project(embed LANGUAGES C CXX)

if(LASTMILE_GIT)
  include(FetchContent)
  FetchContent_Declare(lastmile GIT_REPOSITORY ${LASTMILE_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(lastmile)
else()
  find_package(lastmile 1 CONFIG REQUIRED)
endif()

add_executable(embed main.cc)
target_link_libraries(embed PRIVATE lastmile::engine)
target_compile_definitions(embed PRIVATE LANGUAGES="${lastmile_LANGUAGES_DIR}")
