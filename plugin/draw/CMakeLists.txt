find_package(OpenCASCADE REQUIRED)
find_package(TCL REQUIRED)
find_package(X11 REQUIRED)

# The scripts are compiled in.
foreach(script panel start)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script}.tcl)
  file(READ ${script}.tcl text)
  file(CONFIGURE OUTPUT ${script}.inc CONTENT "R\"script(@text@)script\"\n" @ONLY)
endforeach()

add_library(tolsmith_draw MODULE
  background.cpp
  commands.cpp
  document.cpp
  edit_commands.cpp
  panel_state.cpp
  picks.cpp
  plugin.cpp
  session.cpp
  stalled_events.cpp
  words.cpp)
target_include_directories(tolsmith_draw PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(tolsmith_draw SYSTEM PRIVATE ${TCL_INCLUDE_PATH})
target_link_libraries(tolsmith_draw
  PRIVATE Tolsmith::scan Tolsmith::system Tolsmith::viewer TKDraw TKViewerTest ${TCL_LIBRARY} X11::X11 fmt::fmt)
target_link_options(tolsmith_draw PRIVATE LINKER:--no-undefined LINKER:--exclude-libs,ALL)

add_executable(draw_host host.cpp)
target_link_libraries(draw_host PRIVATE Tolsmith::occt TKDraw)
target_compile_definitions(draw_host PRIVATE OCCT_RESOURCES="${OpenCASCADE_RESOURCE_DIR}")
add_dependencies(draw_host tolsmith_draw)

# `tolsmith view` looks in ../lib*/tolsmith for the host, the module, and the resource file by which `pload` finds that.
set_target_properties(draw_host PROPERTIES OUTPUT_NAME draw RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/tolsmith)
set_target_properties(tolsmith_draw PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/tolsmith)
configure_file(Tolsmith ${PROJECT_BINARY_DIR}/lib/tolsmith/Tolsmith COPYONLY)
install(TARGETS draw_host tolsmith_draw DESTINATION ${CMAKE_INSTALL_LIBDIR}/tolsmith)
install(FILES Tolsmith DESTINATION ${CMAKE_INSTALL_LIBDIR}/tolsmith)
