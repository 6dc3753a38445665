add_library(lastmile_python MODULE ../c_api.cc files_api.cc)
lastmile_warnings(lastmile_python)
target_link_libraries(lastmile_python PRIVATE lastmile_cli)
target_link_options(lastmile_python PRIVATE -Wl,--exclude-libs,ALL -Wl,--gc-sections -Wl,--as-needed)
set_target_properties(lastmile_python PROPERTIES OUTPUT_NAME lastmile CXX_VISIBILITY_PRESET hidden)

install(TARGETS lastmile_python DESTINATION lastmile_formulas)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/languages DESTINATION lastmile_formulas/share/lastmile
  PATTERN "*.checkpoint" EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/messages DESTINATION lastmile_formulas/share/lastmile
  FILES_MATCHING PATTERN "*.po")

# libzip brings the last four.
lastmile_notices(${CMAKE_CURRENT_BINARY_DIR}/NOTICES.txt libboost1.81-dev libcli11-dev libdeflate0 libexpat1 libyaml-0-2 libzip4
  libssl3 libbz2-1.0 liblzma5 libzstd1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/NOTICES.txt DESTINATION lastmile_formulas)
