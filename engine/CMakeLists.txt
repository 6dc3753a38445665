pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_engine
  SOURCES ${sources}
  LINKS lastmile_pack_proto absl::flat_hash_map absl::flat_hash_set absl::node_hash_map
        absl::inlined_vector absl::function_ref absl::statusor absl::strings PkgConfig::RE2 PkgConfig::UTF8PROC Threads::Threads)

# lastmile_unit(NAME REGEX): the files whose path matches are compiled as one. The last match wins.
function(lastmile_unit name regex)
  list(FILTER sources INCLUDE REGEX "/engine/${regex}[^.]*\\.cc$")
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
endfunction()
set_target_properties(lastmile_engine PROPERTIES UNITY_BUILD_MODE GROUP)
lastmile_unit(repair "")
lastmile_unit(pack "(text|pack|load)/")
lastmile_unit(semantics "(semantics|stored|fixers|checks)/")
# Together, the search's inner loop can inline the parser and the prior.
lastmile_unit(search "(syntax|repair/prior|repair/search)/")

if(CMAKE_BUILD_TYPE STREQUAL Release)
  target_compile_options(lastmile_engine PRIVATE -O3 -fno-plt)
endif()
if(EMSCRIPTEN)
  # All but the search, and the parsing that it repeats, may as well be small.
  set(cold ${sources})
  list(FILTER cold EXCLUDE REGEX "/engine/(syntax/(lexer|parser|parsed|names|source)|repair/(prior|search)/)")
  set_source_files_properties(${cold} PROPERTIES COMPILE_OPTIONS -Oz)
endif()
target_compile_features(lastmile_engine PUBLIC cxx_std_20)
add_library(lastmile::engine ALIAS lastmile_engine)
