# Tests that know the program only by its manual, its command line and its JSON.
function(oracle_test name)
  add_test(NAME oracle_${name}
           COMMAND ${TOLSMITH_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py $<TARGET_FILE:tolsmith> ${ARGN})
endfunction()

oracle_test(property)
oracle_test(seating)
oracle_test(examples)
oracle_test(pattern)
oracle_test(zones)
oracle_test(datums)
oracle_test(sheets)
oracle_test(analyse)
oracle_test(workbook)
oracle_test(annotated ${TOLSMITH_SHARED})
set_tests_properties(oracle_annotated PROPERTIES SKIP_RETURN_CODE 77)
oracle_test(manual ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/samples/gearbox.step)
oracle_test(keys ${PROJECT_SOURCE_DIR}/docs/study.md ${PROJECT_BINARY_DIR}/samples)
