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

/// Each particle of a type carries a site at this position in its own frame. A rule can name the
/// site as it would a type, and several sites can share a name.
MMSM_API mmsm_status mmsm_rules_add_site(mmsm_context* context, mmsm_rules* rules,
                                         const char* type_name, const char* site_name,
                                         const double position[3]);

/// Each particle of a type has a patch that faces this way in its own frame. Two patches bond if
/// their centres are within a rule's cutoff, and each faces the other to within `degrees`.
/// @param break_degrees  The bond lasts until one is this far off. 0 means `degrees`.
/// @param reference  A direction across the patch, or NULL for a bond that may twist. Seen along
/// the bond, the references of the two must be within `twist_degrees`.
/// @param break_twist_degrees  0 means `twist_degrees`.
MMSM_API mmsm_status mmsm_rules_add_patch(mmsm_context* context, mmsm_rules* rules,
                                          const char* type_name, const char* patch_name,
                                          const double direction[3], double degrees,
                                          double break_degrees, const double reference[3],
                                          double twist_degrees, double break_twist_degrees);

/// Adds lines of `TYPE TYPE CUTOFF [BREAK_CUTOFF]`, `TYPE RADIUS`, `site TYPE NAME X Y Z`, or
/// `patch TYPE NAME X Y Z DEGREES [BREAK] [twist X Y Z DEGREES [BREAK]]`.
MMSM_API mmsm_status mmsm_rules_add_lines(mmsm_context* context, mmsm_rules* rules,
                                          const char* lines);

/// The same from a file.
MMSM_API mmsm_status mmsm_rules_add_file(mmsm_context* context, mmsm_rules* rules,
                                         const char* path);

#endif
