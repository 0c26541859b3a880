find_package(NLopt REQUIRED CONFIG)

tolsmith_test(core
  SOURCES allocation_test.cpp analysis_test.cpp calibration_test.cpp comparison_test.cpp fits_test.cpp
          iso286_test.cpp parallel_test.cpp response_test.cpp text_test.cpp usual_tolerances_test.cpp
  LIBRARIES Tolsmith::core NLopt::nlopt)
