pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_engine
  SOURCES ${sources}
  LINKS lastmile_pack_proto absl::flat_hash_map absl::flat_hash_set absl::node_hash_map
        absl::inlined_vector absl::function_ref absl::statusor absl::strings PkgConfig::RE2 PkgConfig::UTF8PROC Threads::Threads)
lastmile_precompile(lastmile_engine)
target_compile_features(lastmile_engine PUBLIC cxx_std_20)
add_library(lastmile::engine ALIAS lastmile_engine)
