/// The T=3 shell of 60 triangles: an icosahedron with a five-sided cap on each vertex.
#ifndef TRIANGLES_SHELL_H
#define TRIANGLES_SHELL_H

#include <stdint.h>

enum { shell_size = 60 };

/// A set of places in the shell, one bit each. Places 5v to 5v + 4 are the pentamer of vertex v.
typedef uint64_t places;

struct shell {
  /// For each place: its two neighbours in its pentamer (sides 1 and 2), and the one across side 3.
  int next[shell_size];
  int previous[shell_size];
  int across[shell_size];
};

struct shell make_shell(void);

places neighbours_of(const struct shell* shell, int place);

/// The bonds within a set: those between sides 1 and 2, and those between sides 3.
int pentamer_bonds(const struct shell* shell, places set);
int dimer_bonds(const struct shell* shell, places set);

int is_connected(const struct shell* shell, places set);

#endif
