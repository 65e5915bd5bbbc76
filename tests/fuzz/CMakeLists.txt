# Without MMSM_LIBFUZZER, each target is a test that replays its seeds, past findings among them.
find_package(ZLIB REQUIRED)
add_custom_target(fuzzers)
foreach(format dump gsd xtc trr dcd gro pdb xyz oxdna psf data table wide pieces history model matrix rules molecule
               protocol reactions measurements)
  add_executable(fuzz_${format} target.c)
  target_link_libraries(fuzz_${format} PRIVATE multimsm ZLIB::ZLIB)
  target_compile_definitions(fuzz_${format} PRIVATE _GNU_SOURCE FORMAT="${format}"
                             SEEDS="${CMAKE_CURRENT_SOURCE_DIR}/seeds")
  add_dependencies(fuzzers fuzz_${format})
  if(MMSM_LIBFUZZER)
    target_link_options(fuzz_${format} PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzz_${format} PROPERTIES LINKER_LANGUAGE CXX)  # For UBSan's C++ runtime.
  else()
    target_sources(fuzz_${format} PRIVATE replay.c)
    file(GLOB seeds CONFIGURE_DEPENDS seeds/${format}/*)
    add_test(NAME fuzz_${format} COMMAND fuzz_${format} ${seeds})
    set_tests_properties(fuzz_${format} PROPERTIES LABELS fuzz)
  endif()
endforeach()
