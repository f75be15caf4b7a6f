#include "common/model/tree.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <unordered_set>

#include "common/base/error.h"
#include "common/base/limits.h"
#include "common/base/text.h"

namespace treesolve {

int SubtreeEnd(const Tree& tree, int node) {
  int end = node + 1;
  while (end < std::ssize(tree) && tree[end].parent >= node) ++end;
  return end;
}

std::string Mention(const TreeNode& node) {
  if (node.joins) return "node " + Quoted(node.name);
  return fmt::format("{} at {}", node.name.empty() ? "the node" : "node " + Quoted(node.name),
                     Printable(node.address));
}

Error Blame(const TreeNode& node, ErrorKind kind, std::string_view cause) {
  return {kind, fmt::format("{}: {}", Mention(node), cause), {node.name}};
}

std::optional<int> FindNode(const Tree& tree, std::string_view name) {
  const auto node = std::ranges::find(tree, name, &TreeNode::name);
  if (node == tree.end()) return std::nullopt;
  return static_cast<int>(node - tree.begin());
}

std::vector<int> AncestorsOf(const Tree& tree, int node) {
  std::vector<int> ancestors;
  for (int at = tree[node].parent; at >= 0; at = tree[at].parent) ancestors.push_back(at);
  return ancestors;
}

std::vector<int> ChildrenOf(const Tree& tree, int node) {
  std::vector<int> children;
  const int end = SubtreeEnd(tree, node);
  for (int i = node + 1; i < end; ++i) {
    if (tree[i].parent == node) children.push_back(i);
  }
  return children;
}

Tree SubtreeAt(const Tree& tree, int node) {
  Tree subtree(tree.begin() + node, tree.begin() + SubtreeEnd(tree, node));
  for (TreeNode& member : subtree) member.parent -= node;
  subtree.front().parent = -1;
  return subtree;
}

int Depth(const Tree& tree) {
  std::vector<int> depth(tree.size(), 1);
  for (size_t i = 1; i < tree.size(); ++i) depth[i] = depth[tree[i].parent] + 1;
  return tree.empty() ? 0 : std::ranges::max(depth);
}

std::vector<double> NormalisedWeights(const Tree& tree) {
  // Dividing by the heaviest sibling first keeps the sum finite.
  std::vector<double> heaviest(tree.size());
  std::vector<double> sum(tree.size());
  std::vector<double> weights(tree.size(), 1);
  for (size_t i = 1; i < tree.size(); ++i) {
    heaviest[tree[i].parent] = std::max(heaviest[tree[i].parent], tree[i].weight);
  }
  for (size_t i = 1; i < tree.size(); ++i) {
    weights[i] = tree[i].weight / heaviest[tree[i].parent];
    sum[tree[i].parent] += weights[i];
  }
  for (size_t i = 1; i < tree.size(); ++i) weights[i] /= sum[tree[i].parent];
  return weights;
}

void CheckTree(const Tree& tree) {
  if (tree.empty() || tree.front().parent != -1) throw BadInput("the tree has no root");
  std::unordered_set<std::string_view> names;
  std::vector<int> path;
  for (int i = 0; i < std::ssize(tree); ++i) {
    const TreeNode& node = tree[i];
    while (!path.empty() && path.back() != node.parent) path.pop_back();
    if (i > 0 && path.empty()) {
      throw BadInput(fmt::format("node '{}' is out of depth-first order", node.name));
    }
    path.push_back(i);
    if (path.size() > kMaxDepth) {
      throw Error(ErrorKind::kLimit,
                  fmt::format("the tree is deeper than the limit of {} nodes", kMaxDepth));
    }
    if (node.name.empty()) throw BadInput("a node of the tree has no name");
    if (!names.insert(node.name).second) {
      throw BadInput(fmt::format("the tree has two nodes named '{}'", node.name));
    }
    if (!std::isfinite(node.weight) || node.weight <= 0) {
      throw BadInput(fmt::format("the weight of node '{}' is not a positive number", node.name));
    }
  }
}

}  // namespace treesolve
