#include "coordinator/recovery/pruning.h"

#include <algorithm>
#include <limits>
#include <vector>

namespace treesolve {

Tree Without(const Tree& tree, const NameSet& absent) {
  if (absent.empty()) return tree;
  // What a node hands down: the new position of its children's parent, and their part of its share.
  struct Legacy {
    int parent = -1;
    double share = 1;
  };
  std::vector<Legacy> legacies(tree.size());
  const std::vector<double> weights = NormalisedWeights(tree);
  Tree rest;
  for (size_t i = 0; i < tree.size(); ++i) {
    const Legacy above = i == 0 ? Legacy() : legacies[tree[i].parent];
    const double share = std::max(above.share * weights[i], std::numeric_limits<double>::min());
    if (absent.contains(tree[i].name)) {
      legacies[i] = {above.parent, share};
      continue;
    }
    const bool is_root = rest.empty();
    legacies[i] = {static_cast<int>(rest.size()), is_root ? share : 1};
    TreeNode& node = rest.emplace_back(tree[i]);
    node.parent = is_root ? -1 : std::max(above.parent, 0);
    node.weight = is_root ? 1 : share;
  }
  return rest;
}

}  // namespace treesolve
