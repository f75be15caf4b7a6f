#pragma once

#include <vector>

namespace treesolve {

struct PlacedNode {
  int source;  // Its index in the list of parents.
  int parent;  // A position in the result, or -1.
};

// The nodes that hang from a root, in depth-first pre-order with siblings in their given order.
// `parents` holds each node's parent, or -1 for the root. A node on or below a cycle is left out.
std::vector<PlacedNode> InPreorder(const std::vector<int>& parents);

}  // namespace treesolve
