find_package(Boost 1.74 REQUIRED CONFIG)

# The page's style and scripts are compiled in, and with them three.js.
find_path(TOLSMITH_THREE three.min.js PATH_SUFFIXES share/javascript/three REQUIRED)
set(view_files
  page/three-licence.js
  ${TOLSMITH_THREE}/three.min.js
  ${TOLSMITH_THREE}/examples/js/controls/OrbitControls.js
  page/model.js
  page/stage.js
  page/solid_painter.js
  page/line_painter.js
  page/overlay.js
  page/viewer.js)

function(read_together variable)
  set(whole "")
  foreach(file IN LISTS ARGN)
    file(READ ${file} text)
    string(APPEND whole "${text}\n")
  endforeach()
  set(${variable} "${whole}" PARENT_SCOPE)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
endfunction()
read_together(style page/report.css)
read_together(selection_script page/selection.js)
read_together(view_script ${view_files})
configure_file(src/assets.cpp.in assets.cpp @ONLY)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/assets.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)

tolsmith_library(report
  ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp
  src/chain.cpp
  src/charts.cpp
  src/cost_curve.cpp
  src/html.cpp
  src/page.cpp
  src/plot.cpp
  src/scene.cpp
  src/subject.cpp
  src/summary.cpp
  src/tables.cpp
  src/viewpoint.cpp)
target_include_directories(tolsmith_report PRIVATE src)
target_link_libraries(tolsmith_report PUBLIC Tolsmith::study PRIVATE Boost::headers fmt::fmt)
