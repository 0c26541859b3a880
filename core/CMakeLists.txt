find_package(Boost 1.74 REQUIRED CONFIG)
find_package(Iconv REQUIRED)
find_package(muparser REQUIRED)

tolsmith_library(core
  src/allocation.cpp
  src/analysis.cpp
  src/calibration.cpp
  src/column_functions.cpp
  src/column_program.cpp
  src/comparison.cpp
  src/cost.cpp
  src/differences.cpp
  src/discrete.cpp
  src/encoding.cpp
  src/error.cpp
  src/fits.cpp
  src/formula.cpp
  src/iso286.cpp
  src/optimum.cpp
  src/parallel.cpp
  src/response.cpp
  src/simulation.cpp
  src/text.cpp
  src/usual_tolerances.cpp)
target_link_libraries(tolsmith_core
  PRIVATE Boost::headers Eigen3::Eigen fmt::fmt Iconv::Iconv muparser::muparser Threads::Threads)
# The loops over columns of samples are what a simulation spends its time in, and -O2 does not vectorise them.
set_source_files_properties(src/formula.cpp src/simulation.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
set_source_files_properties(src/column_functions.cpp PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3;-ffast-math>")
