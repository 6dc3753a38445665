find_package(spdlog CONFIG REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(Boost 1.81 REQUIRED)
find_package(ZLIB REQUIRED)

foreach(name index.html playground.css playground.js examples.js on_server.js)
  set(file ${PROJECT_SOURCE_DIR}/playground/${name})
  string(MAKE_C_IDENTIFIER ${name} variable)
  file(READ ${file} ${variable})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endforeach()
configure_file(http/playground.cc.in playground.cc @ONLY)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_server
  SOURCES ${sources} ${CMAKE_CURRENT_BINARY_DIR}/playground.cc
  LINKS lastmile_grpc_proto lastmile_file_service gRPC::grpc++_reflection spdlog::spdlog
        prometheus-cpp::core Boost::headers ZLIB::ZLIB OpenSSL::SSL absl::time)
# Optimizing all that Beast brings takes longer than it could ever save.
set_source_files_properties(http/listener.cc PROPERTIES COMPILE_OPTIONS -O1)
if(LASTMILE_SANITIZE MATCHES undefined)
  # Clang 14 cannot compile a coroutine with this check.
  set_property(SOURCE http/listener.cc APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=function)
endif()
