/// Tables: named columns of equal length. A summary is a table of one row.
#ifndef MULTIMSM_TABLE_H
#define MULTIMSM_TABLE_H

#include "multimsm/context.h"

typedef struct mmsm_table mmsm_table;

enum { MMSM_COLUMN_INTEGER = 0, MMSM_COLUMN_REAL = 1, MMSM_COLUMN_TEXT = 2 };

/// A table of your own. The columns are equally long, and each takes its values, in turn, from the
/// array of its type. As in files, indices in it count from 0.
/// @param column_types  The MMSM_COLUMN_ type of each column.
/// @param[out] table  Free it with mmsm_table_free().
MMSM_API mmsm_status mmsm_table_from_columns(mmsm_context* context, const char* const* names,
                                             const mmsm_index* column_types,
                                             mmsm_index column_count, const mmsm_index* integers,
                                             mmsm_index integer_count, const double* reals,
                                             mmsm_index real_count, const char* const* texts,
                                             mmsm_index text_count, mmsm_table** table);
MMSM_API void mmsm_table_free(mmsm_table* table);

MMSM_API mmsm_status mmsm_table_shape(mmsm_context* context, const mmsm_table* table,
                                      mmsm_index* rows, mmsm_index* columns);

/// The name and MMSM_COLUMN_ type of a column.
MMSM_API mmsm_status mmsm_table_column(mmsm_context* context, const mmsm_table* table,
                                       mmsm_index index, const char** name, mmsm_index* type);

/// Copies a real or integer column. NaN marks a value that is not known.
MMSM_API mmsm_status mmsm_table_reals(mmsm_context* context, const mmsm_table* table,
                                      const char* column, double* values, mmsm_index capacity);

MMSM_API mmsm_status mmsm_table_integers(mmsm_context* context, const mmsm_table* table,
                                         const char* column, mmsm_index* values,
                                         mmsm_index capacity);

/// One cell of a text column.
MMSM_API mmsm_status mmsm_table_text(mmsm_context* context, const mmsm_table* table,
                                     const char* column, mmsm_index row, const char** text);

/// The table as CSV with a header. Its numbers read back to the same doubles.
MMSM_API mmsm_status mmsm_table_csv(mmsm_context* context, const mmsm_table* table,
                                    const char** text);

/// Writes that CSV. Like every file that the library writes, it appears whole or not at all.
MMSM_API mmsm_status mmsm_table_save(mmsm_context* context, const mmsm_table* table,
                                     const char* path);

#endif
