#include "shell.h"

#include <math.h>

static double dot(const double* a, const double* b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// The volume that three vertices span, which is positive if they go round anticlockwise.
static double turn(const double* a, const double* b, const double* c) {
  const double cross[3] = {b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2],
                           b[0] * c[1] - b[1] * c[0]};
  return dot(a, cross);
}

static int adjacent(const double* a, const double* b) { return dot(a, b) > 1 && dot(a, b) < 2; }

// A place is a vertex together with one of the five vertices next to it.
struct shell make_shell(void) {
  double vertices[12][3] = {{0}};
  for (int v = 0; v < 12; ++v) {
    vertices[v][(v / 4 + 1) % 3] = v % 2 == 0 ? 1 : -1;
    vertices[v][(v / 4 + 2) % 3] = (v / 2 % 2 == 0 ? 1 : -1) * (1 + sqrt(5)) / 2;
  }
  int toward[shell_size];
  int count = 0;
  for (int pair = 0; pair < 144; ++pair) {
    if (adjacent(vertices[pair / 12], vertices[pair % 12])) toward[count++] = pair % 12;
  }
  struct shell shell;
  for (int a = 0; a < shell_size; ++a) {
    for (int b = 0; b < shell_size; ++b) {
      if (toward[a] == b / 5 && toward[b] == a / 5) shell.across[a] = b;
      if (a / 5 == b / 5 && adjacent(vertices[toward[a]], vertices[toward[b]]) &&
          turn(vertices[a / 5], vertices[toward[a]], vertices[toward[b]]) > 0) {
        shell.next[a] = b;
        shell.previous[b] = a;
      }
    }
  }
  return shell;
}

places neighbours_of(const struct shell* shell, int place) {
  return (places)1 << shell->next[place] | (places)1 << shell->previous[place] |
         (places)1 << shell->across[place];
}

static int links(const int* partner, places set) {
  int count = 0;
  for (places left = set; left != 0; left &= left - 1)
    count += (int)(set >> partner[__builtin_ctzll(left)] & 1);
  return count;
}

int pentamer_bonds(const struct shell* shell, places set) { return links(shell->next, set); }

int dimer_bonds(const struct shell* shell, places set) { return links(shell->across, set) / 2; }

int is_connected(const struct shell* shell, places set) {
  places reached = set & -set;
  for (places open = reached; open != 0;) {
    const places found = neighbours_of(shell, __builtin_ctzll(open)) & set & ~reached;
    reached |= found;
    open = (open & (open - 1)) | found;
  }
  return reached == set;
}
