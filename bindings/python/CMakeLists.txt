# Builds the library and mmsm for the wheel. pip runs this; see pyproject.toml.
cmake_minimum_required(VERSION 3.20)
project(multimsm_python LANGUAGES C CXX)

set(root ${CMAKE_CURRENT_SOURCE_DIR}/../..)
if(NOT EXISTS ${root}/include/multimsm)
  message(FATAL_ERROR "The package is built from the whole repository, not from this folder alone.")
endif()

set(MMSM_CLI ON CACHE BOOL "")
set(CMAKE_INSTALL_LIBDIR lib CACHE PATH "")
add_subdirectory(${root} library)

# A wheel holds no links, so the one copy has the name that mmsm asks for.
install(PROGRAMS $<TARGET_FILE:multimsm> DESTINATION lib RENAME libmultimsm.so.0 COMPONENT python)
install(TARGETS mmsm DESTINATION bin COMPONENT python)
install(FILES ${root}/LICENSE DESTINATION ${SKBUILD_METADATA_DIR}/licenses COMPONENT python)
