#include "common.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

mmsm_context* context;
const double bin_edges[bin_count + 1] = {0, 0.035, 0.06, 0.1, 0.2, 0.57, 0.63, 1};

void check(mmsm_status status) {
  if (status == MMSM_OK) return;
  fprintf(stderr, "%s\n", mmsm_context_error(context));
  exit(1);
}

double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double uniform(void) {
  static uint64_t state = 1;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (double)(state >> 11U) * 0x1p-53;
}

struct entries {
  mmsm_index *bins, *rows, *columns;
  double* values;
  mmsm_index count;
};

/// Moves `value` from the row's diagonal, which is its first entry, to `column`.
static void add(struct entries* list, mmsm_index diagonal, mmsm_index column, double value) {
  const mmsm_index i = list->count++;
  list->bins[i] = list->bins[diagonal];
  list->rows[i] = list->rows[diagonal];
  list->columns[i] = column;
  list->values[i] = value;
  list->values[diagonal] -= value;
}

static mmsm_index state_near(mmsm_index size, mmsm_index place, mmsm_index width) {
  place += (mmsm_index)(5 * uniform()) - 2;
  return size == 1 ? 0 : 1 + (size - 2) * width + (place + width) % width;
}

static void add_row(struct entries* list, mmsm_index bin, mmsm_index row, mmsm_index width,
                    double growth) {
  const mmsm_index diagonal = list->count++;
  list->bins[diagonal] = bin;
  list->rows[diagonal] = list->columns[diagonal] = row;
  list->values[diagonal] = 1;
  const double fraction = (bin_edges[bin] + bin_edges[bin + 1]) / 2;
  if (row == 0) {
    for (int k = 0; k < 200; ++k) {
      const mmsm_index size = 2 + (mmsm_index)(58 * uniform() * uniform());
      add(list, diagonal, state_near(size, (mmsm_index)((double)width * uniform()), width),
          growth * fraction / 200);
    }
    return;
  }
  const mmsm_index size = 2 + (row - 1) / width;
  const mmsm_index place = (row - 1) % width;
  const double calm = size == 60 ? 1e-3 * growth : 1;
  if (size < 60)
    add(list, diagonal, state_near(size + 1, place, width), 0.1 * fraction + 0.02 * uniform());
  if (uniform() < 0.6) {
    const double loss = 0.02 * calm * uniform();
    add(list, diagonal, state_near(size - 1, place, width),
        loss * (double)(size - 1) / (double)size);
    add(list, diagonal, 0, loss / (double)size);
  }
  while (uniform() < 0.42) add(list, diagonal, state_near(size, place, width), 0.03 * uniform());
}

mmsm_model* capsid_model(mmsm_index states, double growth) {
  const mmsm_index width = states / 59;
  states = 1 + 59 * width;
  const size_t room = (size_t)bin_count * (8 * states + 200);
  struct entries list = {calloc(room, 8), calloc(room, 8), calloc(room, 8), calloc(room, 8), 0};
  char(*names)[32] = calloc(states, sizeof *names);
  const char** labels = calloc(states, sizeof *labels);
  for (mmsm_index i = 0; i < states; ++i) {
    snprintf(names[i], sizeof names[i], "n%d_%d", i == 0 ? 1 : (int)(2 + (i - 1) / width),
             i == 0 ? 0 : (int)((i - 1) % width));
    labels[i] = names[i];
    for (mmsm_index bin = 0; bin < bin_count; ++bin) add_row(&list, bin, i, width, growth);
  }
  mmsm_build_options options;
  mmsm_build_options_init(&options, sizeof options);
  options.edges = bin_edges;
  options.edge_count = bin_count + 1;
  mmsm_model* model = NULL;
  check(mmsm_model_from_matrices(context, labels, states, list.bins, list.rows, list.columns,
                                 list.values, list.count, 1, &options, &model));
  free(list.bins);
  free(list.rows);
  free(list.columns);
  free(list.values);
  free(names);
  free(labels);
  return model;
}

void report(const char* work, double ours, const char* peer, double theirs, const char* unit) {
  printf("| %s | %.3g %s | %s | %.3g %s | %.3g |\n", work, ours, unit, peer, theirs, unit,
         theirs / ours);
  fflush(stdout);
}
