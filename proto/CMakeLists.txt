# lastmile_proto(NAME path/without/extension [GRPC])
function(lastmile_proto name stem)
  set(out ${CMAKE_CURRENT_BINARY_DIR})
  set(sources ${out}/${stem}.pb.cc ${out}/${stem}.pb.h)
  set(flags --cpp_out=${out})
  if(GRPC IN_LIST ARGN)
    list(APPEND sources ${out}/${stem}.grpc.pb.cc ${out}/${stem}.grpc.pb.h)
    list(APPEND flags --grpc_out=${out} --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  endif()
  add_custom_command(
    OUTPUT ${sources}
    COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} ${flags} ${stem}.proto
    DEPENDS ${stem}.proto)
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)
  target_link_libraries(${name} PUBLIC protobuf::libprotobuf)
endfunction()

lastmile_proto(lastmile_pack_proto lastmile/pack/v1/pack)

if(LASTMILE_PROGRAM)
  lastmile_proto(lastmile_api_proto lastmile/v1/repair GRPC)
  target_link_libraries(lastmile_api_proto PUBLIC gRPC::grpc++)
endif()
