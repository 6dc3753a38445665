# lastmile_proto(NAME path/without/extension): the messages of one schema.
function(lastmile_proto name stem)
  set(out ${CMAKE_CURRENT_BINARY_DIR})
  if(EMSCRIPTEN)
    # Messages are then read and written by reflection, which the download has anyway.
    set(options code_size:)
  endif()
  add_custom_command(
    OUTPUT ${out}/${stem}.pb.cc ${out}/${stem}.pb.h
    COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=${options}${out} ${stem}.proto
    DEPENDS ${stem}.proto)
  add_library(${name} STATIC ${out}/${stem}.pb.cc ${out}/${stem}.pb.h)
  target_include_directories(${name} SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)
  target_link_libraries(${name} PUBLIC protobuf::libprotobuf)
  target_compile_options(${name} PRIVATE $<$<BOOL:${EMSCRIPTEN}>:-Oz>)
endfunction()

lastmile_proto(lastmile_pack_proto lastmile/pack/v1/pack)
if(LASTMILE_SERVICE)
  lastmile_proto(lastmile_api_proto lastmile/v1/repair)
endif()

if(LASTMILE_PROGRAM)
  set(stubs ${CMAKE_CURRENT_BINARY_DIR}/lastmile/v1/repair.grpc.pb)
  add_custom_command(
    OUTPUT ${stubs}.cc ${stubs}.h
    COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --grpc_out=${CMAKE_CURRENT_BINARY_DIR}
            --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin> lastmile/v1/repair.proto
    DEPENDS lastmile/v1/repair.proto)
  add_library(lastmile_grpc_proto STATIC ${stubs}.cc ${stubs}.h)
  target_link_libraries(lastmile_grpc_proto PUBLIC lastmile_api_proto gRPC::grpc++)
  # The generated headers alone, for the linter.
  add_custom_target(lastmile_schemas DEPENDS ${stubs}.h lastmile/v1/repair.pb.h lastmile/pack/v1/pack.pb.h)
endif()
