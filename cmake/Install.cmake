# `cmake --install`, the package files for find_package, and the Debian package.
include(CMakePackageConfigHelpers)

set_target_properties(lastmile_engine PROPERTIES EXPORT_NAME engine)
set_target_properties(lastmile_pack_proto PROPERTIES EXPORT_NAME pack_proto)
install(TARGETS lastmile_engine lastmile_pack_proto EXPORT lastmile COMPONENT dev
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/lastmile)
foreach(header repair.h request.h repair_job.h model.h text/edit.h text/wording.h)
  get_filename_component(folder ${header} DIRECTORY)
  install(FILES engine/${header} COMPONENT dev
          DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/lastmile/engine/${folder})
endforeach()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/lastmile)
set(languages_folder share/lastmile/languages)
install(EXPORT lastmile NAMESPACE lastmile:: FILE lastmileTargets.cmake
        DESTINATION ${package_folder} COMPONENT dev)
configure_package_config_file(cmake/lastmileConfig.cmake.in lastmileConfig.cmake
                              INSTALL_DESTINATION ${package_folder} PATH_VARS languages_folder)
write_basic_package_version_file(lastmileConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/lastmileConfig.cmake ${PROJECT_BINARY_DIR}/lastmileConfigVersion.cmake
        DESTINATION ${package_folder} COMPONENT dev)

# The program finds these from where it runs, so their places are fixed.
install(DIRECTORY languages/ DESTINATION ${languages_folder} COMPONENT runtime
        PATTERN "*.checkpoint" EXCLUDE)
install(DIRECTORY messages DESTINATION share/lastmile COMPONENT runtime)
install(DIRECTORY proto/lastmile DESTINATION share/lastmile/proto COMPONENT runtime)
if(NOT LASTMILE_PROGRAM)
  return()
endif()
install(TARGETS lastmile DESTINATION bin COMPONENT runtime)
lastmile_notices(${PROJECT_BINARY_DIR}/NOTICES.txt libcli11-dev libboost1.81-dev)
install(FILES ${PROJECT_BINARY_DIR}/NOTICES.txt DESTINATION share/lastmile COMPONENT runtime)
if(LASTMILE_TORCH)
  install(TARGETS lastmile_torch DESTINATION lib/lastmile COMPONENT runtime)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The lastmile authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(LASTMILE_TORCH AND NOT LASTMILE_TORCH_ROOT)
  # Debian's libtorch would settle for the reference BLAS, which is many times slower.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libopenblas0-pthread)
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libabsl-dev, libprotobuf-dev, libre2-dev, libutf8proc-dev, pkg-config")
include(CPack)
