find_package(nlohmann_json 3.11 REQUIRED)
find_package(tomlplusplus 3.3 REQUIRED)
find_package(ZLIB REQUIRED)
find_library(TOLSMITH_PUGIXML pugixml REQUIRED)
find_library(TOLSMITH_ZIP zip REQUIRED)
find_library(TOLSMITH_XLSX_WRITER xlsxwriter REQUIRED)

# Studies and results as plain values, without the code that makes them. `present` words these, and `study` uses it.
add_library(tolsmith_study_values INTERFACE)
add_library(Tolsmith::study_values ALIAS tolsmith_study_values)
target_include_directories(tolsmith_study_values INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(tolsmith_study_values INTERFACE Tolsmith::core Tolsmith::geometry)

tolsmith_library(study
  src/input/carried.cpp
  src/input/cost_file.cpp
  src/input/csv.cpp
  src/input/decoding.cpp
  src/input/study.cpp
  src/input/study_reader.cpp
  src/input/study_writer.cpp
  src/input/times.cpp
  src/input/toml_table.cpp
  src/input/values.cpp
  src/measure/model_stackups.cpp
  src/measure/stackups.cpp
  src/output/book.cpp
  src/output/files.cpp
  src/output/json.cpp
  src/output/result_csv.cpp
  src/output/review_terminal.cpp
  src/output/stackup_workbook.cpp
  src/output/terminal.cpp
  src/resolve/fit_classes.cpp
  src/resolve/limits.cpp
  src/resolve/model_claims.cpp
  src/resolve/outside.cpp
  src/resolve/resolve.cpp
  src/resolve/settings.cpp
  src/resolve/stated_roles.cpp
  src/resolve/substitution.cpp
  src/resolve/table.cpp
  src/resolve/temperature.cpp
  src/resolve/uncounted.cpp
  src/resolve/unused_settings.cpp
  src/sheet/column_doubts.cpp
  src/sheet/column_sides.cpp
  src/sheet/columns.cpp
  src/sheet/figures.cpp
  src/sheet/grid.cpp
  src/sheet/headings.cpp
  src/sheet/read_table.cpp
  src/sheet/row_names.cpp src/sheet/row_sums.cpp
  src/sheet/sheet_limits.cpp
  src/sheet/sheet_term.cpp
  src/sheet/stack_rows.cpp
  src/sheet/stackup_reader.cpp
  src/sheet/table_extent.cpp
  src/sheet/workbook_reader.cpp
  src/solve/allocate.cpp
  src/solve/analyse.cpp
  src/solve/infeasible.cpp
  src/solve/near_rivals.cpp
  src/solve/pipeline.cpp
  src/solve/remarks.cpp
  src/solve/repair.cpp
  src/solve/review.cpp
  src/solve/room.cpp
  src/solve/second_opinion.cpp
  src/solve/verdict.cpp)
target_include_directories(tolsmith_study PRIVATE src)
target_link_libraries(tolsmith_study
  PUBLIC Tolsmith::present
  PRIVATE Tolsmith::system fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus ZLIB::ZLIB
          ${TOLSMITH_PUGIXML} ${TOLSMITH_ZIP} ${TOLSMITH_XLSX_WRITER})
