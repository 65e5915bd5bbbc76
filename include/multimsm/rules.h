/// Bond rules. A pair of subunits has at most one bond, of the first rule that holds.
#ifndef MULTIMSM_RULES_H
#define MULTIMSM_RULES_H

#include "multimsm/context.h"

typedef struct mmsm_rules mmsm_rules;

/// @param[out] rules  An empty set. Free it with mmsm_rules_free().
MMSM_API mmsm_status mmsm_rules_create(mmsm_context* context, mmsm_rules** rules);
MMSM_API void mmsm_rules_free(mmsm_rules* rules);

/// Two subunits bond when sites of these types come closer than `cutoff`. "*" is any type.
/// @param break_cutoff  The bond lasts until those sites are this far apart. 0 means `cutoff`.
MMSM_API mmsm_status mmsm_rules_add(mmsm_context* context, mmsm_rules* rules,
                                    const char* first_type, const char* second_type, double cutoff,
                                    double break_cutoff);

/// Makes each particle of a type, or the body that holds it, a nanoparticle. A subunit is on it if
/// their centres are within 1.6 times `radius`, plus the largest cutoff of a bond.
MMSM_API mmsm_status mmsm_rules_add_template(mmsm_context* context, mmsm_rules* rules,
                                             const char* type_name, double radius);

/// Adds the rules of a file with lines of `TYPE TYPE CUTOFF [BREAK_CUTOFF]` or `TYPE RADIUS`.
MMSM_API mmsm_status mmsm_rules_add_file(mmsm_context* context, mmsm_rules* rules,
                                         const char* path);

#endif
