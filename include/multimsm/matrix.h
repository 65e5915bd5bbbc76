/// Square sparse matrices over a model's states. Rows are "from" and columns are "to".
#ifndef MULTIMSM_MATRIX_H
#define MULTIMSM_MATRIX_H

#include "multimsm/context.h"

typedef struct mmsm_matrix mmsm_matrix;

/// A matrix of your own, with `order` rows. Entry i is values[i] at (rows[i], columns[i]), and
/// repeated entries add up.
/// @param[out] matrix  Free it with mmsm_matrix_free().
MMSM_API mmsm_status mmsm_matrix_from_entries(mmsm_context* context, mmsm_index order,
                                              const mmsm_index* rows, const mmsm_index* columns,
                                              const double* values, mmsm_index entry_count,
                                              mmsm_matrix** matrix);
MMSM_API void mmsm_matrix_free(mmsm_matrix* matrix);

MMSM_API mmsm_status mmsm_matrix_shape(mmsm_context* context, const mmsm_matrix* matrix,
                                       mmsm_index* size, mmsm_index* nonzeros);

/// Copies the non-zeros, sorted by row and then by column. Each array holds `capacity` values.
MMSM_API mmsm_status mmsm_matrix_entries(mmsm_context* context, const mmsm_matrix* matrix,
                                         mmsm_index* rows, mmsm_index* columns, double* values,
                                         mmsm_index capacity);

/// Writes a Matrix Market file.
MMSM_API mmsm_status mmsm_matrix_save(mmsm_context* context, const mmsm_matrix* matrix,
                                      const char* path);

#endif
