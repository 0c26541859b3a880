find_package(CLI11 2.1 REQUIRED)

add_executable(tolsmith
  allocate.cpp
  analyse.cpp
  batch.cpp
  calibrate.cpp
  command_line.cpp
  console.cpp
  main.cpp
  manual.cpp
  review.cpp
  scan.cpp
  study_flags.cpp
  view.cpp)
target_link_libraries(tolsmith PRIVATE Tolsmith::batch Tolsmith::report Tolsmith::scan Tolsmith::study CLI11::CLI11 fmt::fmt)
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS TOLSMITH_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS -O0)  # it runs once, and CLI11 takes three times as long to compile optimised
