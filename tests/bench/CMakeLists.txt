# Built by tests/bench/run only.
add_executable(bench_steps EXCLUDE_FROM_ALL steps.c common.c)
target_link_libraries(bench_steps PRIVATE multimsm m)
target_compile_definitions(bench_steps PRIVATE _GNU_SOURCE)
