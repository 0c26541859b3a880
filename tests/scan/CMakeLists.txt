find_package(nlohmann_json 3.11 REQUIRED)

tolsmith_test(scan
  SOURCES findings_test.cpp scan_test.cpp
  LIBRARIES geometry_fixture Tolsmith::scan)

tolsmith_test(healing
  SOURCES healing_test.cpp
  LIBRARIES geometry_fixture Tolsmith::scan nlohmann_json::nlohmann_json)
target_include_directories(healing_test PRIVATE ${PROJECT_SOURCE_DIR}/geometry/src)

add_test(NAME scan_cli
         COMMAND ${TOLSMITH_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/cli_test.py $<TARGET_FILE:tolsmith>
                 ${PROJECT_BINARY_DIR}/samples ${TOLSMITH_SHARED})
