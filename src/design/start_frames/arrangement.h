#pragma once

#include "design/start_frames/source.h"
#include "io/rules.h"
#include "track/histories/history.h"

namespace mmsm {

struct Site {
  std::string type;
  Vector3 position;
  /// Its row in its frame, or for a restored site that of its body's first.
  Index row = 0;
};

/// A body or a free particle, in one piece.
struct Body {
  std::vector<Site> sites;

  /// Equal for subunits of one kind.
  [[nodiscard]] std::vector<std::string> kind() const;
};

/// Bodies that move together: a cluster in one piece, or something that is not a subunit.
struct Piece {
  std::vector<Body> bodies;
  /// Empty for what is not a subunit.
  std::string state;
  /// The numbers that tracking gives its subunits, body by body.
  std::vector<Id> subunits;
  /// The cells of its rows in a cluster table, past the cluster's number.
  std::vector<Id> counts;
  /// Of a sphere that holds every site.
  Vector3 centre{};
  double radius = 0;
  std::shared_ptr<const FrameOrigin> origin;
  /// 0 for the frame's own pieces, and else which of the placed clusters it is.
  Index copy = 0;

  [[nodiscard]] bool is_monomer() const { return !state.empty() && bodies.size() == 1; }
  void move_to(const Vector3& place);
};

/// One frame as pieces. That of a cluster table has no box and no origin, and one site to a body.
struct Arrangement {
  Box box;
  std::vector<std::string> type_names;
  std::vector<Piece> pieces;
  std::shared_ptr<const FrameOrigin> origin;
  /// Of the pieces' counts.
  std::vector<std::string> count_names = {};

  /// Fails if a bond, angle or the like ties two pieces together.
  void require_separate_pieces() const;
};

/// `number` is the frame's place in the run.
Arrangement read_arrangement(const Context& context, const StartSource& source, Index number,
                             const Rules& rules);

/// The same from the clusters alone.
Arrangement table_arrangement(const Run& run, Index number);
std::string to_cluster_table(const Arrangement& arrangement);

Configuration configuration_of(const Arrangement& arrangement, bool for_gsd);

}  // namespace mmsm
