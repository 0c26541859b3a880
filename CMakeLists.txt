cmake_minimum_required(VERSION 3.25)
project(Tolsmith VERSION 0.1.0 LANGUAGES C CXX)

option(TOLSMITH_WERROR "Treat compiler warnings as errors" OFF)
option(TOLSMITH_BATCH "Build `tolsmith batch`, which needs Linux" ${LINUX})
option(TOLSMITH_DRAW "Build `tolsmith view` and the DRAW plugin, which need Linux, X11 and Tcl" ${LINUX})
include(CMakeDependentOption)
cmake_dependent_option(TOLSMITH_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL}
                       "TOLSMITH_BATCH;TOLSMITH_DRAW" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Missing initialisers are how designated initialisers take a struct's defaults.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                    $<$<BOOL:${TOLSMITH_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # GCC 12 warns falsely about "text" + std::string
endif()

if(MINGW)
  add_compile_options("SHELL:-include ${PROJECT_SOURCE_DIR}/plugin/system/windows_prelude.hpp")
endif()

set(CMAKE_INSTALL_DOCDIR share/doc/tolsmith)
include(GNUInstallDirs)

find_package(Eigen3 REQUIRED NO_MODULE)  # 3.4 or later; Eigen 5 would not answer a request for 3.4
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

# A library sees only the `include` folders of the targets that it links, so an #include against the direction
# plugin -> geometry -> core does not compile.
function(tolsmith_library name)
  add_library(tolsmith_${name} STATIC ${ARGN})
  add_library(Tolsmith::${name} ALIAS tolsmith_${name})
  target_include_directories(tolsmith_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_compile_features(tolsmith_${name} PUBLIC cxx_std_20)
endfunction()

add_subdirectory(core)
add_subdirectory(geometry)
add_subdirectory(plugin)
add_subdirectory(samples)
add_subdirectory(plugin/package)

if(TOLSMITH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
