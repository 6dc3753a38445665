file(GLOB sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/main.cc$")
lastmile_library(lastmile_server_cli SOURCES ${sources} LINKS lastmile_cli lastmile_server)

add_executable(lastmile main.cc)
lastmile_warnings(lastmile)
target_compile_options(lastmile PRIVATE -O1)
target_link_libraries(lastmile PRIVATE lastmile_server_cli)
# A call makes hundreds of small allocations. Sanitizers bring their own allocator.
if(NOT LASTMILE_SANITIZE)
  pkg_check_modules(JEMALLOC REQUIRED IMPORTED_TARGET jemalloc)
  target_link_libraries(lastmile PRIVATE PkgConfig::JEMALLOC)
endif()
if(LASTMILE_TORCH)
  add_dependencies(lastmile lastmile_torch)
endif()

# The build tree has the layout of an installation, so the program finds its packs the same way.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/lastmile)
foreach(folder languages messages)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/lastmile/${folder} SYMBOLIC)
endforeach()
