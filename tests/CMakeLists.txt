find_package(GTest CONFIG REQUIRED)

lastmile_library(lastmile_test_support SOURCES support/packs.cc LINKS lastmile_trials)
target_compile_definitions(lastmile_test_support PRIVATE LASTMILE_SOURCE="${PROJECT_SOURCE_DIR}")

# lastmile_test(FOLDER LIBRARY): one program of all the tests in a folder.
function(lastmile_test folder library)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cc)
  add_executable(${folder}_test ${sources})
  # Tests spend their time in the product, and optimizing them only slows the build.
  target_compile_options(${folder}_test PRIVATE -O0)
  target_link_libraries(${folder}_test PRIVATE ${library} lastmile_test_support GTest::gmock GTest::gtest_main)
  add_test(NAME ${folder} COMMAND ${folder}_test --gtest_brief=1)
  set_tests_properties(${folder} PROPERTIES TIMEOUT 900)
endfunction()

lastmile_test(engine lastmile_engine)
lastmile_test(calc lastmile_calc)
lastmile_test(audit lastmile_audit)
lastmile_test(models lastmile_training)
lastmile_test(server lastmile_server_cli)
lastmile_test(files lastmile_file_service)

foreach(name formula pack weights input document calc)
  if(LASTMILE_FUZZERS)
    add_executable(${name}_fuzzer fuzz/${name}_fuzzer.cc)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  else()
    # Never built, but listed for the linter.
    add_library(${name}_fuzzer OBJECT EXCLUDE_FROM_ALL fuzz/${name}_fuzzer.cc)
  endif()
  target_link_libraries(${name}_fuzzer PRIVATE lastmile_test_support lastmile_models)
endforeach()
target_link_libraries(input_fuzzer PRIVATE lastmile_server_cli)
target_link_libraries(document_fuzzer PRIVATE lastmile_project)
target_link_libraries(calc_fuzzer PRIVATE lastmile_audit)

# The tests build this example as a project of its own. Here it is only listed for the linter.
add_library(embed_example OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/embed/main.cc)
target_link_libraries(embed_example PRIVATE lastmile_engine)
target_compile_definitions(embed_example PRIVATE LANGUAGES="")

# So are the bindings, which have builds of their own.
add_library(bindings OBJECT EXCLUDE_FROM_ALL ../bindings/c_api.cc ../bindings/python/files_api.cc
  ../bindings/web/calculator_api.cc ../bindings/web/no_evaluator.cc)
target_link_libraries(bindings PRIVATE lastmile_cli)
