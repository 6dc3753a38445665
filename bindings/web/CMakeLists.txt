# Makes dist/: the module, its languages, and the playground as static files.
set(dist ${PROJECT_BINARY_DIR}/dist)

# lastmile_module(TARGET NAME LIBRARY [SOURCE...])
function(lastmile_module target name library)
  add_executable(${target} ../c_api.cc ${ARGN})
  lastmile_warnings(${target})
  target_link_libraries(${target} PRIVATE ${library})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${dist})
  target_link_options(${target} PRIVATE --no-entry -Oz --profiling-funcs -sMODULARIZE -sEXPORT_ES6 -sALLOW_MEMORY_GROWTH
    -sSTACK_SIZE=1MB -sFORCE_FILESYSTEM -sDYNAMIC_EXECUTION=0 -sNODEJS_CATCH_EXIT=0 -sNODEJS_CATCH_REJECTION=0
    -sEXPORTED_FUNCTIONS=_free -sEXPORTED_RUNTIME_METHODS=FS,UTF8ToString,stringToNewUTF8)
  # Optimizing the finished module once more takes 1% off the download. Sorting its functions by their
  # names, which are kept only until then, puts a template's copies side by side, and takes off 3%.
  add_custom_command(TARGET ${target} POST_BUILD
    COMMAND wasm-opt -Oz --enable-simd --enable-sign-ext --enable-mutable-globals
            --reorder-functions-by-name --strip-debug ${name}.wasm -o ${name}.wasm
    WORKING_DIRECTORY ${dist})
endfunction()

lastmile_module(lastmile_web engine lastmile_service no_evaluator.cc no_iconv.cc)
# A module of its own, so that a page which only repairs formulas does not download it.
lastmile_module(lastmile_web_calculator calculator lastmile_value_service calculator_api.cc no_iconv.cc)
# And one for files. It keeps the C library's encodings, which old CSV files need.
lastmile_module(lastmile_web_files files lastmile_file_service files_api.cc)
# A static libzip does not bring it.
pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)
target_link_libraries(lastmile_web_files PRIVATE PkgConfig::ZLIB)

file(GLOB catalogs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/messages/*.po)
foreach(catalog ${catalogs})
  cmake_path(GET catalog STEM tongue)
  list(APPEND tongues ${tongue})
  configure_file(${catalog} ${dist}/messages/${tongue}.po COPYONLY)
endforeach()
foreach(file lastmile.js lastmile.d.ts package.json)
  configure_file(${file} ${dist}/${file} @ONLY)
endforeach()
foreach(file ${LASTMILE_PLAYGROUND_FILES} files_worker.js)
  configure_file(${LASTMILE_PLAYGROUND}/${file} ${dist}/${file} COPYONLY)
endforeach()
configure_file(${LASTMILE_PLAYGROUND}/in_page.js ${dist}/backend.js COPYONLY)
lastmile_example_file(${dist}/example_file.js)
lastmile_notices(${dist}/NOTICES.txt libboost1.81-dev zlib1g-dev libzip-dev libdeflate-dev libexpat1-dev libyaml-dev
  ${EMSCRIPTEN_ROOT_PATH}/LICENSE ${EMSCRIPTEN_ROOT_PATH}/system/lib/libc/musl/COPYRIGHT)

file(GLOB_RECURSE pack_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/languages/*)
add_custom_command(OUTPUT ${dist}/languages/index.json
  COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/bundle_languages.js ${PROJECT_SOURCE_DIR}/languages ${dist}
  DEPENDS lastmile_web_calculator bundle_languages.js ${pack_files})
add_custom_target(lastmile_web_languages ALL DEPENDS ${dist}/languages/index.json)
