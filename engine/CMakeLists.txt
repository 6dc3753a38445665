pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
find_package(ICU REQUIRED COMPONENTS uc i18n)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_engine
  SOURCES ${sources}
  LINKS lastmile_pack_proto absl::flat_hash_map absl::flat_hash_set absl::node_hash_map
        absl::inlined_vector absl::function_ref absl::statusor absl::strings PkgConfig::RE2 ICU::uc ICU::i18n Threads::Threads)
lastmile_precompile(lastmile_engine)
target_compile_features(lastmile_engine PUBLIC cxx_std_20)
add_library(lastmile::engine ALIAS lastmile_engine)
