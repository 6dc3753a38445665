find_package(spdlog CONFIG REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(Boost 1.81 REQUIRED)
find_package(ZLIB REQUIRED)

lastmile_example_file(${CMAKE_CURRENT_BINARY_DIR}/example_file.js)
set(route_of_index.html /)
set(route_of_on_server.js /backend.js)
set(type_of.html text/html)
set(type_of.css text/css)
set(type_of.js text/javascript)
foreach(file ${LASTMILE_PLAYGROUND_FILES} on_server.js ${CMAKE_CURRENT_BINARY_DIR}/example_file.js)
  cmake_path(GET file FILENAME name)
  cmake_path(GET file EXTENSION extension)
  if(NOT DEFINED route_of_${name})
    set(route_of_${name} /${name})
  endif()
  lastmile_read(text ${file})
  string(APPEND assets "{\"${route_of_${name}}\", \"${type_of${extension}}; charset=utf-8\", R\"asset(${text})asset\"},\n")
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
