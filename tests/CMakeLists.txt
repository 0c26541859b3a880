find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS unit_test_framework)
find_program(TOLSMITH_PYTHON python3 HINTS /usr/bin REQUIRED)

# Public models and acceptance studies. Tests that need them are skipped when the folder is absent.
set(TOLSMITH_SHARED ${PROJECT_SOURCE_DIR}/../shared CACHE PATH "The folder of shared test material")

add_library(test_support STATIC support/main.cpp support/files.cpp)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC Boost::unit_test_framework PRIVATE Tolsmith::system)

# tolsmith_test(NAME SOURCES file... LIBRARIES target...): one Boost.Test program, run by CTest.
function(tolsmith_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name}_test ${arg_SOURCES})
  target_link_libraries(${name}_test PRIVATE test_support ${arg_LIBRARIES})
  target_compile_options(${name}_test PRIVATE -O0)  # the libraries under test do the work; this halves the build
  set_target_properties(${name}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_test(NAME ${name} COMMAND ${name}_test --report_level=short)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "TOLSMITH_SHARED=${TOLSMITH_SHARED}")
endfunction()

# tolsmith_cases(PREFIX): runs the shared acceptance studies PREFIX-*.toml against the program.
function(tolsmith_cases prefix)
  add_test(NAME cases_${prefix}
           COMMAND sh -c [[test -d "$1/cases" || { echo "skipped: $1 is absent"; exit 77; }
                           exec "$0" -B "$1/check/cases.py" "$2" "$1/cases/$3"-*.toml]]
                   ${TOLSMITH_PYTHON} ${TOLSMITH_SHARED} $<TARGET_FILE:tolsmith> ${prefix})
  set_tests_properties(cases_${prefix} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

# tolsmith_accept(GROUP): runs one group of the shared acceptance checks against the program.
function(tolsmith_accept group)
  add_test(NAME accept_${group}
           COMMAND sh -c [[test -d "$1/accept" || { echo "skipped: $1 is absent"; exit 77; }
                           exec "$0" -B "$1/check/accept.py" "$2" "$3"]]
                   ${TOLSMITH_PYTHON} ${TOLSMITH_SHARED} $<TARGET_FILE:tolsmith> ${group})
  set_tests_properties(accept_${group} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

add_subdirectory(layers)
add_subdirectory(core)
add_subdirectory(geometry)
add_subdirectory(plugin)
add_subdirectory(batch)
add_subdirectory(report)
add_subdirectory(scan)
add_subdirectory(fuzz)
add_subdirectory(pmi)
add_subdirectory(oracle)
add_subdirectory(freecad)
add_subdirectory(viewer)
add_subdirectory(package)
add_subdirectory(bench)
