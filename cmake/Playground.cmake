# The files of playground/, for the server, the static folder and the HTML report.

set(LASTMILE_PLAYGROUND ${PROJECT_SOURCE_DIR}/playground)
# What draws a report. Each script comes after those that it imports.
set(LASTMILE_REPORT_STYLES base.css report.css)
set(LASTMILE_REPORT_SCRIPTS
  dom.js before_after.js places.js arrows.js sheet_grid.js sheet_tabs.js problem_details.js report.js)
# All but its back end, and its example.
set(LASTMILE_PLAYGROUND_FILES ${LASTMILE_REPORT_STYLES} ${LASTMILE_REPORT_SCRIPTS}
  index.html playground.css playground.js examples.js read_files.js dropped_files.js)

# lastmile_read(VARIABLE FILE...): the files' text, joined. A change to one configures the build again.
function(lastmile_read variable)
  set(all "")
  foreach(file ${ARGN})
    cmake_path(ABSOLUTE_PATH file BASE_DIRECTORY ${LASTMILE_PLAYGROUND})
    file(READ ${file} text)
    string(APPEND all "${text}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  endforeach()
  set(${variable} "${all}" PARENT_SCOPE)
endfunction()

# Writes the script that holds the playground's example of a workbook.
function(lastmile_example_file output)
  set(example_name orders.xlsx)
  set(example ${PROJECT_SOURCE_DIR}/examples/${example_name})
  file(READ ${example} example_hex HEX)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${example})
  configure_file(${LASTMILE_PLAYGROUND}/example_file.js.in ${output} @ONLY)
endfunction()
