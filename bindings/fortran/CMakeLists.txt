add_library(multimsm_fortran STATIC src/generated/multimsm_c.f90 src/multimsm_calls.f90
            src/multimsm_handles.f90 src/multimsm_results.f90 src/generated/multimsm_stages.f90
            src/generated/multimsm_lists.F90 src/multimsm.f90)
add_library(multimsm::fortran ALIAS multimsm_fortran)
set(modules ${CMAKE_CURRENT_BINARY_DIR}/modules)
set_target_properties(multimsm_fortran PROPERTIES EXPORT_NAME fortran Fortran_MODULE_DIRECTORY ${modules}
                      POSITION_INDEPENDENT_CODE ON)
target_include_directories(multimsm_fortran PUBLIC $<BUILD_INTERFACE:${modules}>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/multimsm/fortran>)
target_link_libraries(multimsm_fortran PUBLIC multimsm)
if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
  # The wrappers only pass arguments on.
  target_compile_options(multimsm_fortran PRIVATE -std=f2008 -O0 -Wall -Wextra $<$<BOOL:${MMSM_WERROR}>:-Werror>)
endif()

install(TARGETS multimsm_fortran EXPORT multimsm)
install(DIRECTORY ${modules}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/multimsm/fortran)
