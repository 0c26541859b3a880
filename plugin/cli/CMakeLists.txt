find_package(CLI11 2.1 REQUIRED)

add_executable(tolsmith
  allocate.cpp
  analyse.cpp
  calibrate.cpp
  command_line.cpp
  console.cpp
  main.cpp
  manual.cpp
  review.cpp
  scan.cpp
  split.cpp
  study_flags.cpp)
target_link_libraries(tolsmith PRIVATE Tolsmith::report Tolsmith::scan Tolsmith::study Tolsmith::system CLI11::CLI11 fmt::fmt)
if(TOLSMITH_BATCH)
  target_sources(tolsmith PRIVATE batch.cpp)
  target_link_libraries(tolsmith PRIVATE Tolsmith::batch)
  set_property(SOURCE main.cpp APPEND PROPERTY COMPILE_DEFINITIONS TOLSMITH_BATCH)
endif()
if(TOLSMITH_DRAW)
  target_sources(tolsmith PRIVATE view.cpp)
  set_property(SOURCE main.cpp APPEND PROPERTY COMPILE_DEFINITIONS TOLSMITH_DRAW)
endif()
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS TOLSMITH_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS -O0)  # it runs once, and CLI11 takes three times as long to compile optimised
