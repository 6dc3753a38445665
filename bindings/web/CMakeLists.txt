# Makes dist/: the module, its languages, and the playground as static files.
set(dist ${PROJECT_BINARY_DIR}/dist)

# lastmile_module(TARGET NAME LIBRARY [SOURCE...])
function(lastmile_module target name library)
  add_executable(${target} ../c_api.cc no_iconv.cc ${ARGN})
  lastmile_warnings(${target})
  target_link_libraries(${target} PRIVATE ${library})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${dist})
  target_link_options(${target} PRIVATE --no-entry -Oz -sMODULARIZE -sEXPORT_ES6 -sALLOW_MEMORY_GROWTH
    -sSTACK_SIZE=1MB -sFORCE_FILESYSTEM -sDYNAMIC_EXECUTION=0 -sNODEJS_CATCH_EXIT=0 -sNODEJS_CATCH_REJECTION=0
    -sEXPORTED_FUNCTIONS=_free -sEXPORTED_RUNTIME_METHODS=FS,UTF8ToString,stringToNewUTF8)
  # Optimizing the finished module once more takes 1% off the download.
  add_custom_command(TARGET ${target} POST_BUILD
    COMMAND wasm-opt -Oz --enable-simd --enable-sign-ext --enable-mutable-globals ${name}.wasm -o ${name}.wasm
    WORKING_DIRECTORY ${dist})
endfunction()

lastmile_module(lastmile_web engine lastmile_service no_evaluator.cc)
# A module of its own, so that a page which only repairs formulas does not download it.
lastmile_module(lastmile_web_calculator calculator lastmile_value_service calculator_api.cc)

foreach(file lastmile.js lastmile.d.ts package.json)
  configure_file(${file} ${dist}/${file} @ONLY)
endforeach()
foreach(file index.html playground.css playground.js examples.js)
  configure_file(${PROJECT_SOURCE_DIR}/playground/${file} ${dist}/${file} COPYONLY)
endforeach()
configure_file(${PROJECT_SOURCE_DIR}/playground/in_page.js ${dist}/backend.js COPYONLY)
lastmile_notices(${dist}/NOTICES.txt libboost1.81-dev ${EMSCRIPTEN_ROOT_PATH}/LICENSE ${EMSCRIPTEN_ROOT_PATH}/system/lib/libc/musl/COPYRIGHT)

file(GLOB_RECURSE pack_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/languages/*)
add_custom_command(OUTPUT ${dist}/languages/index.json
  COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/bundle_languages.js ${PROJECT_SOURCE_DIR}/languages ${dist}
  DEPENDS lastmile_web_calculator bundle_languages.js ${pack_files})
add_custom_target(lastmile_web_languages ALL DEPENDS ${dist}/languages/index.json)
