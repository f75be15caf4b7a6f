#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/rounds/projection.h"
#include "common/rounds/ranking.h"

namespace treesolve {

// What all rounds share: the envelopes that cross an edge. Each kind of round has a header of its
// own in this folder, which says what goes in them.

// The number of a kind of round, as node.proto gives it.
enum class Op : int32_t {};

// What a round takes for b.
enum class Readings {
  kOwn,
  kZero,
  // b − Ax as the latest measurement left it, so that the round solves for a correction.
  kResiduals,
};

// The part of a round that is the same on every edge.
struct RoundSpec {
  Op op{1};
  bool is_complex = false;
  bool refresh = false;  // Each node first takes up its latest readings.
  int32_t suspects = 0;  // Afterwards, pool this many of the rows that fit worst.

  // Where protocol version 1 carries some rounds' parameters. Only those rounds' headers name them;
  // any other round puts its parameters in its payload.
  int32_t columns = 1;
  Readings readings = Readings::kOwn;
  double omega = 1;
  Projection update = Projection::kRows;
  int32_t exponent = 0;
  double damp = 0;
  double max_operations = 0;
  double max_scalars = 0;
  bool correct = false;

  // The number of doubles in a scalar.
  size_t width() const { return is_complex ? 2 : 1; }
};

// The numbers in a message. Vectors lie one after another, each over the edge's unknowns, and a
// complex value is its real part followed by its imaginary part.
struct Payload {
  std::vector<double> values;
  std::vector<int32_t> indices;
};

// The message from a parent to a child.
struct Dispersal {
  RoundSpec spec;
  Payload payload;
};

// How well x fits one node's rows.
struct NodeFigures {
  double residual_norm = 0;
  // The largest distance from x to one of the node's rows, |b − a·x| / ‖a‖, zero rows aside.
  double max_row_distance = 0;
  // The largest reading of a zero row, in absolute value.
  double max_zero_row_reading = 0;
  uint64_t bytes = 0;          // So far, on the edge above this node. Its parent fills this in.
  double block_condition = 0;  // See BlockUpdate::condition; 0 if the node has made no such update.
};

// A node whose equations a refresh found changed.
struct Revision {
  int32_t node = 0;  // A position in the sender's subtree.
  // More than its readings changed. It keeps its old equations, and a new solve must be opened.
  bool is_reshaped = false;
  // Otherwise, what is now true of its NodeInfo.
  uint64_t revision = 0;
  uint64_t fingerprint = 0;
  double reading_norm = 0;
  // Its sigmas changed too, and with them these and the norms of its columns.
  bool has_new_sigmas = false;
  double smallest_row_norm = 0;
  double largest_row_norm = 0;
  int64_t rows_with_sigma = 0;
  std::string row_without_sigma = {};
};

// The message from a child to its parent.
struct Pooling {
  Payload payload;
  std::vector<NodeFigures> nodes;  // Empty, or one for each node of the subtree, in pre-order.
  uint64_t bytes = 0;              // So far, on all the edges below the sender.
  bool overflow = false;  // A number left the range of a double. The payload is then empty.
  std::vector<Revision> revisions;
  Ranking ranking;
  bool is_stale = false;  // In a watched solve: some node of the subtree has newer equations.
};

}  // namespace treesolve
