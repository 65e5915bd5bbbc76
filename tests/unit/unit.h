#pragma once

// cmocka needs these first. Include this file last, as cmocka's `fail` is a macro.
#include <csetjmp>
#include <cstdarg>
#include <cstddef>
#include <cstdint>

extern "C" {
#include <cmocka.h>
}
