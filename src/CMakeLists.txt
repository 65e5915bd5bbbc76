find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_path(ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)
find_package(Armadillo REQUIRED)
find_package(LAPACK REQUIRED)
find_path(SUPERLU_INCLUDE_DIR slu_ddefs.h PATH_SUFFIXES superlu SuperLU REQUIRED)
find_library(SUPERLU_LIBRARY superlu REQUIRED)
find_path(NAUTY_INCLUDE_DIR nausparse.h PATH_SUFFIXES nauty REQUIRED)
# Debian keeps the header that depends on the processor apart.
find_path(NAUTY_CONFIG_DIR nauty.h PATH_SUFFIXES nauty REQUIRED)
find_library(NAUTY_LIBRARY nauty REQUIRED)
find_path(NLOPT_INCLUDE_DIR nlopt.h REQUIRED)
find_library(NLOPT_LIBRARY nlopt REQUIRED)

if(MMSM_WERROR)
  add_compile_options(-Werror)
endif()

# The stages are a library of their own, so that unit tests can reach behind the C boundary.
set(stage_folders core linalg io track count models propagate simulate tpt entropy free_energy uncertainty
                  selection design experiment study adapt report)
list(TRANSFORM stage_folders APPEND /*.cpp)
file(GLOB_RECURSE stage_sources CONFIGURE_DEPENDS ${stage_folders})
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(FILTER stage_sources EXCLUDE REGEX "kernel_avx")
endif()
add_library(multimsm_stages STATIC ${stage_sources})
target_include_directories(multimsm_stages PUBLIC .)
target_include_directories(multimsm_stages SYSTEM PRIVATE ${SUPERLU_INCLUDE_DIR} ${ARMADILLO_INCLUDE_DIRS}
                           ${ZSTD_INCLUDE_DIR} ${NAUTY_INCLUDE_DIR} ${NAUTY_CONFIG_DIR} ${NLOPT_INCLUDE_DIR})
target_link_libraries(multimsm_stages PUBLIC fmt::fmt Threads::Threads
                      PRIVATE ZLIB::ZLIB ${ZSTD_LIBRARY} ${NAUTY_LIBRARY} ${SUPERLU_LIBRARY} ${NLOPT_LIBRARY}
                              LAPACK::LAPACK)
# The files that include SuperLU and nauty, whose macros and declarations must not reach the others.
set_source_files_properties(linalg/sparse_lu.cpp track/histories/canonical_graph.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Their loops store a few scalars side by side, and packing those into vectors first is slower.
set_source_files_properties(io/text/fields.cpp track/bonds/neighbours.cpp track/bonds/site_search.cpp PROPERTIES
                            COMPILE_OPTIONS -fno-tree-slp-vectorize SKIP_PRECOMPILE_HEADERS ON)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_definitions(multimsm_stages PRIVATE MMSM_X86_KERNELS)
  set_source_files_properties(linalg/kernel_avx2.cpp PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(linalg/kernel_avx512.cpp PROPERTIES COMPILE_OPTIONS -mavx512dq)
endif()

file(GLOB capi_sources CONFIGURE_DEPENDS capi/*.cpp)
add_library(multimsm SHARED ${capi_sources})
add_library(multimsm::multimsm ALIAS multimsm)
target_include_directories(multimsm PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(multimsm PRIVATE multimsm_stages)
set_source_files_properties(capi/base.cpp report/page.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                            COMPILE_DEFINITIONS MMSM_VERSION_TEXT="${PROJECT_VERSION}")
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/capi/exports.map)
target_link_options(multimsm PRIVATE LINKER:--version-script=${exports})
set_target_properties(multimsm PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0 LINK_DEPENDS ${exports})
set_target_properties(multimsm multimsm_stages PROPERTIES POSITION_INDEPENDENT_CODE ON
                      CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

# Parsing these headers is most of the time that a file takes to compile.
target_precompile_headers(multimsm_stages PRIVATE <algorithm> <cmath> <functional> <map> <memory>
  <optional> <span> <stdexcept> <string> <unordered_map> <utility> <variant> <vector> <fmt/core.h>)
target_precompile_headers(multimsm PRIVATE capi/boundary.h)
set_source_files_properties(linalg/kernel_avx2.cpp linalg/kernel_avx512.cpp
                            PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
# The boundary only passes calls on.
target_compile_options(multimsm PRIVATE $<$<CONFIG:Release>:-O1>)

install(TARGETS multimsm EXPORT multimsm)

if(MMSM_CLI)
  add_subdirectory(cli)
endif()
