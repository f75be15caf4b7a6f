#include "common/model/preorder.h"

namespace treesolve {

std::vector<PlacedNode> InPreorder(const std::vector<int>& parents) {
  // Children are listed last first, so that they leave the stack in order.
  std::vector<std::vector<int>> children(parents.size());
  std::vector<PlacedNode> stack;
  for (int i = static_cast<int>(parents.size()) - 1; i >= 0; --i) {
    if (parents[i] < 0) {
      stack.push_back({i, -1});
    } else {
      children[parents[i]].push_back(i);
    }
  }
  std::vector<PlacedNode> order;
  while (!stack.empty()) {
    const int position = static_cast<int>(order.size());
    order.push_back(stack.back());
    stack.pop_back();
    for (const int child : children[order.back().source]) stack.push_back({child, position});
  }
  return order;
}

}  // namespace treesolve
