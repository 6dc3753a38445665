# Makes dist/: the module, its languages, and the playground as static files.
set(dist ${PROJECT_BINARY_DIR}/dist)

add_executable(lastmile_web ../c_api.cc no_iconv.cc)
lastmile_warnings(lastmile_web)
target_link_libraries(lastmile_web PRIVATE lastmile_service)
set_target_properties(lastmile_web PROPERTIES OUTPUT_NAME engine RUNTIME_OUTPUT_DIRECTORY ${dist})
target_link_options(lastmile_web PRIVATE --no-entry -Os -sMODULARIZE -sEXPORT_ES6 -sALLOW_MEMORY_GROWTH
  -sSTACK_SIZE=1MB -sFORCE_FILESYSTEM -sDYNAMIC_EXECUTION=0 -sNODEJS_CATCH_EXIT=0 -sNODEJS_CATCH_REJECTION=0
  -sEXPORTED_FUNCTIONS=_free -sEXPORTED_RUNTIME_METHODS=FS,UTF8ToString,stringToNewUTF8)

foreach(file lastmile.js lastmile.d.ts package.json)
  configure_file(${file} ${dist}/${file} @ONLY)
endforeach()
foreach(file index.html playground.css playground.js examples.js)
  configure_file(${PROJECT_SOURCE_DIR}/playground/${file} ${dist}/${file} COPYONLY)
endforeach()
configure_file(${PROJECT_SOURCE_DIR}/playground/in_page.js ${dist}/backend.js COPYONLY)
lastmile_notices(${dist}/NOTICES.txt ${EMSCRIPTEN_ROOT_PATH}/LICENSE ${EMSCRIPTEN_ROOT_PATH}/system/lib/libc/musl/COPYRIGHT)

file(GLOB_RECURSE pack_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/languages/*)
add_custom_command(OUTPUT ${dist}/languages/index.json
  COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/bundle_languages.js ${PROJECT_SOURCE_DIR}/languages ${dist}
  DEPENDS lastmile_web bundle_languages.js ${pack_files})
add_custom_target(lastmile_web_languages ALL DEPENDS ${dist}/languages/index.json)
