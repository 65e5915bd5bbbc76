find_package(cmocka REQUIRED)
if(NOT TARGET cmocka::cmocka)
  add_library(cmocka::cmocka INTERFACE IMPORTED)
  target_link_libraries(cmocka::cmocka INTERFACE ${CMOCKA_LIBRARIES})
endif()
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

add_library(test_support STATIC capi/support.c capi/kinetics.c)
target_link_libraries(test_support PUBLIC multimsm cmocka::cmocka Threads::Threads m ${CMAKE_DL_LIBS})
target_compile_definitions(test_support PUBLIC _GNU_SOURCE
                           EXAMPLE_DATA="${PROJECT_SOURCE_DIR}/examples/pentagons")

file(GLOB capi_tests CONFIGURE_DEPENDS capi/test_*.c capi/test_*.cpp)
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.cpp)
foreach(source IN LISTS capi_tests unit_tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_compile_options(${name} PRIVATE -O1)
  add_test(NAME ${name} COMMAND ${name})
  if(source IN_LIST capi_tests)
    target_link_libraries(${name} PRIVATE test_support)
    set_tests_properties(${name} PROPERTIES LABELS capi)
  else()
    target_link_libraries(${name} PRIVATE multimsm_stages cmocka::cmocka)
    set_tests_properties(${name} PROPERTIES LABELS unit)
  endif()
endforeach()

# The system's Python comes first, as that is where Debian's gsd, scipy and pytest are.
find_program(MMSM_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(source IN LISTS cli_tests)
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME cli_${name} COMMAND ${MMSM_PYTHON} -B -m pytest -q -p no:cacheprovider ${source})
  set_tests_properties(cli_${name} PROPERTIES LABELS cli ENVIRONMENT MMSM_BUILD=${PROJECT_BINARY_DIR})
endforeach()
# Without the data that is not part of the project, pytest collects nothing here.
set_tests_properties(cli_test_shared_data PROPERTIES SKIP_RETURN_CODE 5)

# Labelled python, julia, fortran, r, generator, dlopen and install. None skips: a missing toolchain is a failure.
file(GLOB binding_tests CONFIGURE_DEPENDS bindings/test_*.py)
foreach(source IN LISTS binding_tests)
  string(REGEX REPLACE ".*/test_(.*)\\.py" "\\1" label ${source})
  add_test(NAME ${label} COMMAND ${MMSM_PYTHON} -B -m pytest -q -p no:cacheprovider ${source})
  set_tests_properties(${label} PROPERTIES LABELS ${label} ENVIRONMENT MMSM_BUILD=${PROJECT_BINARY_DIR})
endforeach()
set_property(TEST python APPEND PROPERTY ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/bindings/python/src
             MULTIMSM_LIBRARY=$<TARGET_FILE:multimsm> PYTHONDONTWRITEBYTECODE=1)

add_subdirectory(bench)
add_subdirectory(fuzz)
