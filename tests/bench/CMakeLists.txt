# Built by tests/bench/run only.
add_custom_target(benchmarks)
foreach(name steps analyses horizons)
  add_executable(bench_${name} EXCLUDE_FROM_ALL ${name}.c common.c)
  target_link_libraries(bench_${name} PRIVATE multimsm m)
  target_compile_definitions(bench_${name} PRIVATE _GNU_SOURCE)
  set_target_properties(bench_${name} PROPERTIES UNITY_BUILD OFF)
  add_dependencies(benchmarks bench_${name})
endforeach()

add_executable(bench_coverage EXCLUDE_FROM_ALL coverage.c)
target_link_libraries(bench_coverage PRIVATE test_support)
add_dependencies(benchmarks bench_coverage)

add_executable(bench_factors EXCLUDE_FROM_ALL factors.cpp)
target_link_libraries(bench_factors PRIVATE multimsm_stages)
add_dependencies(benchmarks bench_factors)
