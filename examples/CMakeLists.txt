add_executable(pipeline_c pipeline/pipeline.c)
target_link_libraries(pipeline_c PRIVATE multimsm::multimsm)

add_executable(t3_kinetic triangles/kinetic.c triangles/shell.c)
target_link_libraries(t3_kinetic PRIVATE multimsm::multimsm m)

add_executable(plugin_host embedding/plugin_host.c)
target_include_directories(plugin_host PRIVATE ../include)
target_link_libraries(plugin_host PRIVATE ${CMAKE_DL_LIBS})

find_library(LAMMPS_LIBRARY lammps)
find_path(LAMMPS_INCLUDE_DIR lammps/library.h)
if(LAMMPS_LIBRARY AND LAMMPS_INCLUDE_DIR)
  add_executable(lammps_driver embedding/lammps_driver.c)
  target_include_directories(lammps_driver SYSTEM PRIVATE ${LAMMPS_INCLUDE_DIR})
  target_link_libraries(lammps_driver PRIVATE multimsm::multimsm ${LAMMPS_LIBRARY})
endif()

if(MMSM_FORTRAN)
  add_executable(pipeline_fortran pipeline/pipeline.f90)
  add_executable(sticky_discs embedding/sticky_discs.f90)
  target_link_libraries(pipeline_fortran PRIVATE multimsm::fortran)
  target_link_libraries(sticky_discs PRIVATE multimsm::fortran)
endif()
