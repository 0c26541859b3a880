add_test(NAME freecad
         COMMAND ${TOLSMITH_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/start_freecad.py $<TARGET_FILE:tolsmith>
                 ${PROJECT_BINARY_DIR}/samples)
set_tests_properties(freecad PROPERTIES ENVIRONMENT "TOLSMITH_SHARED=${TOLSMITH_SHARED}" COST 200)  # the longest starts first

add_test(NAME freecad_install COMMAND ${TOLSMITH_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/install_test.py)
