/// A reaction model for other programs, such as COPASI and libRoadRunner.
#ifndef MULTIMSM_SBML_H
#define MULTIMSM_SBML_H

#include "multimsm/solution.h"

/// Writes the rate equations as SBML Level 3 Version 2. A species is the number concentration of a
/// state over c0, and the time is that of the column `time`. A binned model is refused.
/// @param solving  The start and the conditions. Its horizon and accuracy are not used.
/// @param show  As for mmsm_history_yields(). Each yield is a variable, such as `yield_n12`.
MMSM_API mmsm_status mmsm_model_save_sbml(mmsm_context* context, const mmsm_model* model,
                                          const mmsm_propagate_options* solving, const char* path,
                                          const char* show);

#endif
