#include "kinetics.h"

static void add_channel(struct system* system, int first, int second, double join) {
  const double* f = system->free_energy;
  const struct channel channel = {first, second, join,
                                  join * exp(f[first + second] - f[first] - f[second])};
  system->channels[system->channel_count++] = channel;
}

struct system becker_doering(void) {
  struct system system = {
      12, {0, 0, 3.0, 4.9, 6.0, 6.5, 6.3, 5.7, 4.7, 3.5, 2.0, 0.3, -3.5}, 0, {{0}}};
  for (int size = 1; size < 12; ++size) add_channel(&system, size, 1, 0.01);
  return system;
}

struct system pentamer_biased(void) {
  struct system system = {
      30,
      {0, 0, 0.5, 0.5, 0, -7, [10] = -14, [15] = -22.5, [20] = -32, [25] = -42.5, [30] = -57},
      0,
      {{0}}};
  for (int size = 1; size < 5; ++size) add_channel(&system, size, 1, 0.01);
  add_channel(&system, 2, 2, 0.005);
  add_channel(&system, 3, 2, 0.01);
  for (int size = 5; size < 30; size += 5) add_channel(&system, size, 5, 0.03);
  add_channel(&system, 10, 10, 0.015);
  add_channel(&system, 15, 10, 0.03);
  add_channel(&system, 20, 10, 0.03);
  return system;
}

/// Clusters are linked lists of subunits, and each size has a stack of its clusters' first members.
struct box {
  mmsm_index* next;
  mmsm_index* labels;
  mmsm_index* stacks[most_size + 1];
  mmsm_index counts[most_size + 1];
};

static mmsm_index take(struct box* box, int size) {
  mmsm_index* slot = box->stacks[size] + below(box->counts[size]);
  const mmsm_index head = *slot;
  *slot = box->stacks[size][--box->counts[size]];
  return head;
}

/// Makes a cluster of the first `size` members of a list, and returns the rest of the list.
static mmsm_index put(struct box* box, mmsm_index head, int size) {
  box->stacks[size][box->counts[size]++] = head;
  mmsm_index member = head;
  for (int i = 0; i < size; ++i, member = box->next[member]) box->labels[member] = head;
  return member;
}

static void react(struct box* box, const struct channel* channel, int joining) {
  if (!joining) {
    put(box, put(box, take(box, channel->first + channel->second), channel->second),
        channel->first);
    return;
  }
  const mmsm_index head = take(box, channel->first);
  mmsm_index tail = head;
  for (int i = 1; i < channel->first; ++i) tail = box->next[tail];
  box->next[tail] = take(box, channel->second);
  put(box, head, channel->first + channel->second);
}

/// Gillespie's method, for one frame.
static void advance(struct box* box, const struct system* system, double volume) {
  for (double time = 0;;) {
    double sums[2 * most_channels];
    double total = 0;
    for (mmsm_index k = 0; k < system->channel_count; ++k) {
      const struct channel* channel = &system->channels[k];
      const mmsm_index pairs = box->counts[channel->first] *
                               (box->counts[channel->second] - (channel->first == channel->second));
      sums[2 * k] = total += channel->join * (double)pairs / volume;
      sums[2 * k + 1] = total +=
          channel->split * (double)box->counts[channel->first + channel->second];
    }
    time -= log(1 - uniform()) / total;
    if (!(time < 1)) return;
    const double pick = uniform() * total;
    int chosen = 0;
    while (sums[chosen] <= pick) ++chosen;
    react(box, &system->channels[chosen / 2], chosen % 2 == 0);
  }
}

mmsm_history* simulate(const struct system* system, mmsm_index subunits, double concentration,
                       mmsm_index frames, const char* group) {
  mmsm_index* memory = calloc((most_size + 3) * subunits, sizeof *memory);
  struct box box = {memory, memory + subunits, {NULL}, {0}};
  for (int size = 0; size <= most_size; ++size) box.stacks[size] = memory + (2 + size) * subunits;
  for (mmsm_index i = 0; i < subunits; ++i) put(&box, i, 1);

  mmsm_track_options options;
  mmsm_track_options_init(&options, sizeof options);
  options.volume = (double)subunits / concentration;
  options.group = group;
  mmsm_tracker* tracker = NULL;
  OK(mmsm_tracker_for_clusters(context, NULL, subunits, 0, &options, &tracker));
  for (mmsm_index frame = 0; frame <= frames; ++frame) {
    OK(mmsm_tracker_push_clusters(context, tracker, frame, box.labels, subunits, NULL, 0));
    advance(&box, system, options.volume);
  }
  mmsm_history* history = NULL;
  OK(mmsm_tracker_history(context, tracker, NULL, &history));
  mmsm_tracker_free(tracker);
  free(memory);
  return history;
}

mmsm_history* simulate_runs(const struct system* system, int runs, mmsm_index subunits,
                            double concentration, mmsm_index frames) {
  mmsm_history* history = NULL;
  for (int run = 0; run < runs; ++run)
    history = merged(history, simulate(system, subunits, concentration, frames, NULL));
  return history;
}

static void slope(const struct system* system, const double* c, int held, double* change) {
  memset(change, 0, (system->largest + 1) * sizeof *change);
  for (int k = 0; k < system->channel_count; ++k) {
    const struct channel* channel = &system->channels[k];
    const int sum = channel->first + channel->second;
    const double net =
        channel->join * c[channel->first] * c[channel->second] - channel->split * c[sum];
    change[channel->first] -= net;
    change[channel->second] -= net;
    change[sum] += net;
  }
  if (held) change[1] = 0;
}

/// The midpoint rule in steps of one frame, which is well inside the systems' fastest time.
void integrate_exactly(const struct system* system, double* c, double frames, int held) {
  for (mmsm_index frame = 0; frame < (mmsm_index)frames; ++frame) {
    double change[most_size + 1];
    double middle[most_size + 1];
    slope(system, c, held, change);
    for (int size = 0; size <= system->largest; ++size) middle[size] = c[size] + change[size] / 2;
    slope(system, middle, held, change);
    for (int size = 0; size <= system->largest; ++size) c[size] += change[size];
  }
}

double exact_committor(const struct system* system, double monomers, int size) {
  // Each step up is a resistance of 1 / (the equilibrium concentration below it).
  double below_size = 0;
  double total = 0;
  for (int n = 1; n < system->largest; ++n) {
    total += exp(system->free_energy[n]) / pow(monomers, n);
    if (n < size) below_size = total;
  }
  return below_size / total;
}
