tolsmith_library(present
  src/figures.cpp src/frames.cpp src/labels.cpp src/layout.cpp src/palette.cpp src/phrases.cpp
  src/stack_notes.cpp src/supports.cpp)
target_link_libraries(tolsmith_present PUBLIC Tolsmith::study_values PRIVATE fmt::fmt)
