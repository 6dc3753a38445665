pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_engine
  SOURCES ${sources}
  LINKS lastmile_pack_proto absl::flat_hash_map absl::flat_hash_set absl::node_hash_map
        absl::inlined_vector absl::function_ref absl::statusor absl::strings PkgConfig::RE2 PkgConfig::UTF8PROC Threads::Threads)
lastmile_precompile(lastmile_engine)
if(EMSCRIPTEN)
  # All but the search's inner loop may as well be small.
  set(cold ${sources})
  list(FILTER cold EXCLUDE REGEX "/engine/(search|parser|lexer|prior|patterns)/")
  set_source_files_properties(${cold} PROPERTIES COMPILE_OPTIONS -Oz)
endif()
if(NOT CMAKE_UNITY_BUILD)
  # Compiled as one file, the search's inner loop can inline the parser and the prior.
  set_target_properties(lastmile_engine PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  set_source_files_properties(lexer/lexer.cc parser/breaches.cc parser/parser.cc parser/workspace.cc
    prior/contexts.cc prior/prior.cc rules/matcher.cc search/beam_search.cc search/lattice.cc
    search/scoring.cc search/trellis.cc patterns/holes.cc patterns/token_matcher.cc
    PROPERTIES UNITY_GROUP hot)
endif()
target_compile_features(lastmile_engine PUBLIC cxx_std_20)
add_library(lastmile::engine ALIAS lastmile_engine)
