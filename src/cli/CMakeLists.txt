find_package(CLI11 REQUIRED)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS *.cpp)
add_executable(mmsm ${cli_sources})
target_include_directories(mmsm PRIVATE ..)
target_link_libraries(mmsm PRIVATE multimsm CLI11::CLI11 fmt::fmt ${CMAKE_DL_LIBS})
# Nothing here is hot, and it compiles several times faster this way.
target_compile_options(mmsm PRIVATE -Og)
target_precompile_headers(mmsm PRIVATE <algorithm> <chrono> <map> <memory> <string> <vector> <fmt/core.h>)

file(RELATIVE_PATH library_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(mmsm PROPERTIES INSTALL_RPATH $ORIGIN/${library_from_program})
install(TARGETS mmsm)
