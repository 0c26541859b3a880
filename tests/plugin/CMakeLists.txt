tolsmith_test(study
  SOURCES fits_test.cpp input_test.cpp labels_test.cpp model_test.cpp output_test.cpp parts_test.cpp
          pipeline_test.cpp seating_test.cpp zones_test.cpp
  LIBRARIES Tolsmith::samples Tolsmith::study)

add_test(NAME cli
         COMMAND ${TOLSMITH_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/cli_test.py $<TARGET_FILE:tolsmith>
                 ${PROJECT_SOURCE_DIR}/samples/tables)

tolsmith_cases(method)
tolsmith_cases(stack)
tolsmith_cases(real)
tolsmith_cases(3d)
tolsmith_accept(faults)
tolsmith_accept(released)
tolsmith_accept(parts)
tolsmith_accept(seating)
tolsmith_accept(zones)
tolsmith_accept(sheets)

# Designers' questions about real assemblies: none may be answered wrongly, and at least 31 rightly at the first try.
add_test(NAME questions
         COMMAND sh -c [[test -d "$1/questions" || { echo "skipped: $1 is absent"; exit 77; }
                         exec "$0" -B "$1/check/questions.py" "$2" "$1"/questions/*.toml]]
                 ${TOLSMITH_PYTHON} ${TOLSMITH_SHARED} $<TARGET_FILE:tolsmith>)
set_tests_properties(questions PROPERTIES SKIP_RETURN_CODE 77 FAIL_REGULAR_EXPRESSION
                     "of [0-9]+: ([12]?[0-9]|30) right;, [1-9][0-9]* bought")
