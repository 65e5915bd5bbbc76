add_executable(t3_kinetic triangles/kinetic.c triangles/shell.c)
target_link_libraries(t3_kinetic PRIVATE multimsm::multimsm m)
