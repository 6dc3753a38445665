find_package(spdlog CONFIG REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)
pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)

foreach(kind html css js)
  set(file ${CMAKE_CURRENT_SOURCE_DIR}/http/playground/playground.${kind})
  file(READ ${file} playground_${kind})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endforeach()
configure_file(http/playground.cc.in playground.cc @ONLY)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_server
  SOURCES ${sources} ${CMAKE_CURRENT_BINARY_DIR}/playground.cc
  LINKS lastmile_api_proto lastmile_models gRPC::grpc++_reflection spdlog::spdlog
        prometheus-cpp::core PkgConfig::HTTPLIB OpenSSL::SSL)
lastmile_precompile(lastmile_server <grpcpp/grpcpp.h>)
target_compile_definitions(lastmile_server PUBLIC LASTMILE_VERSION="${PROJECT_VERSION}")
