#pragma once

#include <cstdint>
#include <vector>

#include "common/update.h"

namespace treesolve {

// What a round does. The .proto defines each one's messages.
enum class Op {
  kKaczmarz,  // Disperse x; each node updates it. Pool the weighted mean of the changes.
  kMeasure,   // Disperse x. Pool each node's residual.
};

// The part of a round that is the same on every edge.
struct RoundSpec {
  Op op = Op::kKaczmarz;
  bool is_complex = false;
  int32_t columns = 1;       // The number of vectors carried at once.
  bool homogeneous = false;  // Take every reading as 0.
  double omega = 1;
  Update update = Update::kRows;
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

// What a kMeasure round finds at one node.
struct NodeFigures {
  double residual_norm = 0;
  // The largest distance from x to one of the node's rows, |b − a·x| / ‖a‖, zero rows aside.
  double distance = 0;
  // The largest reading of a zero row, in absolute value.
  double stray = 0;
  uint64_t bytes = 0;  // So far, on the edge above this node. Its parent fills this in.
};

// The message from a child to its parent.
struct Pooling {
  Payload payload;
  std::vector<NodeFigures> nodes;  // Empty, or one for each node of the subtree, in pre-order.
  uint64_t bytes = 0;              // So far, on all the edges below the sender.
};

}  // namespace treesolve
