tolsmith_library(viewer
  src/label_layout.cpp
  src/overlay.cpp
  src/picture.cpp
  src/scene.cpp
  src/sketch.cpp
  src/solids.cpp)

target_link_libraries(tolsmith_viewer
  PUBLIC Tolsmith::study Tolsmith::occt TKV3d TKService
  PRIVATE TKMesh fmt::fmt)

if(TOLSMITH_DRAW)  # it too needs X11
  add_executable(example_host example/host.cpp)
  target_link_libraries(example_host PRIVATE Tolsmith::viewer TKOpenGl)
endif()
