cmake_minimum_required(VERSION 3.20)

# The header is the one place that states the version.
file(STRINGS include/multimsm/base.h version REGEX "^#define MMSM_VERSION_")
list(TRANSFORM version REPLACE ".* " "")
list(JOIN version . version)
project(multimsm VERSION ${version} LANGUAGES C CXX)

set(top_level OFF)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(top_level ON)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
endif()
option(MMSM_TESTS "Build the tests and benchmarks" OFF)
option(MMSM_CLI "Build the mmsm command" ${top_level})
option(MMSM_WERROR "Treat compiler warnings in the source as errors" OFF)

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
include(GNUInstallDirs)

# Fused multiply-adds would make results differ between processors.
add_compile_options($<$<COMPILE_LANGUAGE:C,CXX>:-ffp-contract=off>)
add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow>")

add_subdirectory(src)
if(MMSM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
