#include <array>

#include "linalg/sliced_matrix.h"
#include "multimsm/base.h"

const char* mmsm_version() { return MMSM_VERSION_TEXT; }

const char* mmsm_status_name(mmsm_status status) {
  constexpr std::array names{"MMSM_OK",        "MMSM_BAD_ARGUMENT", "MMSM_BAD_INPUT",
                             "MMSM_IO_ERROR",  "MMSM_SHORT_BUFFER", "MMSM_OUT_OF_MEMORY",
                             "MMSM_LIMIT",     "MMSM_CANCELLED",    "MMSM_TOO_NEW",
                             "MMSM_NUMERICAL", "MMSM_INTERNAL"};
  return status >= 0 && status < std::ssize(names) ? names[status] : "an unknown status";
}

const char* mmsm_kernel_name() { return mmsm::chosen_kernel().name; }
