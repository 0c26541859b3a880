find_package(nlohmann_json 3.11 REQUIRED)

tolsmith_library(scan
  src/job.cpp
  src/proposal.cpp
  src/proposal_json.cpp
  src/split.cpp
  src/study_text.cpp)
target_link_libraries(tolsmith_scan
  PUBLIC Tolsmith::study
  PRIVATE Tolsmith::report fmt::fmt nlohmann_json::nlohmann_json)
