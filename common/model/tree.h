#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/error.h"

namespace treesolve {

struct TreeNode {
  std::string name;
  std::string address;  // HOST:PORT, or empty if it joins.
  int parent = -1;      // An earlier position in the tree, or -1 for the root.
  double weight = 1;    // Positive; divided by the sum over its siblings when it is used.
  bool joins = false;   // It dials its parent, and cannot be dialled.
};

// A rooted tree in depth-first pre-order: the root comes first, and each subtree is one run.
using Tree = std::vector<TreeNode>;

// "node 'NAME' at ADDRESS". Outside a tree, a node may be known by its address alone.
std::string Mention(const TreeNode& node);

// Reads "node 'NAME' at ADDRESS: CAUSE".
Error Blame(const TreeNode& node, ErrorKind kind, std::string_view cause);

// The position of the node of this name, if there is one.
std::optional<int> FindNode(const Tree& tree, std::string_view name);

// The positions of a node's children, in order.
std::vector<int> ChildrenOf(const Tree& tree, int node);

// The positions of its ancestors, nearest first.
std::vector<int> AncestorsOf(const Tree& tree, int node);

// One past the last position of a node's subtree.
int SubtreeEnd(const Tree& tree, int node);

// A node and its descendants, as a tree of their own.
Tree SubtreeAt(const Tree& tree, int node);

// The number of nodes on the longest path from the root.
int Depth(const Tree& tree);

// Each node's weight divided by the sum over its siblings; 1 for the root.
std::vector<double> NormalisedWeights(const Tree& tree);

// Throws bad input unless the tree is in pre-order, with distinct names and positive weights.
// A tree that is too deep is past a limit.
void CheckTree(const Tree& tree);

}  // namespace treesolve
