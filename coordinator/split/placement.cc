#include "coordinator/split/placement.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "common/model/preorder.h"

namespace treesolve {
namespace {

Bundles Every(const std::vector<Bundle>& all) {
  Bundles bundles(all.size());
  std::iota(bundles.begin(), bundles.end(), 0);
  return bundles;
}

// Takes out the one that has most unknowns in common with the others. Above them, it shares those
// unknowns over no more links than they would cross anyway.
int32_t TakeHub(const std::vector<Bundle>& all, Bundles& some) {
  std::unordered_map<int32_t, int64_t> mentions;
  for (const int32_t bundle : some) {
    for (const int32_t j : all[bundle].unknowns) ++mentions[j];
  }
  std::vector<int64_t> shared;
  for (const int32_t bundle : some) {
    shared.push_back(
        std::ranges::count_if(all[bundle].unknowns, [&](int32_t j) { return mentions[j] > 1; }));
  }
  const auto hub = some.begin() + (std::ranges::max_element(shared) - shared.begin());
  const int32_t bundle = *hub;
  some.erase(hub);
  return bundle;
}

}  // namespace

std::vector<Bundles> DealInOrder(const std::vector<Bundle>& all, const std::vector<int>& parents) {
  int64_t left = 0;
  for (const Bundle& bundle : all) left += bundle.weight;
  std::vector<Bundles> dealt(parents.size());
  int32_t next = 0;
  int64_t nodes = std::ssize(parents);
  for (const PlacedNode& node : InPreorder(parents)) {
    const int64_t left_after = left - (left + nodes - 1) / nodes;
    for (--nodes; left > left_after; left -= all[next++].weight) dealt[node.source].push_back(next);
  }
  return dealt;
}

std::vector<Bundles> DealByUnknowns(const std::vector<Bundle>& all,
                                    const std::vector<int>& parents) {
  const std::vector<PlacedNode> order = InPreorder(parents);
  std::vector<int64_t> sizes(parents.size(), 1);
  std::vector<std::vector<int>> children(parents.size());
  for (size_t k = order.size(); k-- > 1;) {
    const int node = order[k].source;
    sizes[parents[node]] += sizes[node];
    children[parents[node]].push_back(node);
  }
  // A node holds the bundles of its whole subtree until its turn comes.
  std::vector<Bundles> dealt(parents.size());
  dealt[order.front().source] = Every(all);
  for (const PlacedNode& placed : order) {
    std::vector<int> takers{placed.source};
    std::vector<int64_t> shares{1};
    for (const int child : children[placed.source]) {
      takers.push_back(child);
      shares.push_back(sizes[child]);
    }
    std::vector<Bundles> parts = Partition(all, std::move(dealt[placed.source]), shares);
    for (size_t k = 0; k < takers.size(); ++k) dealt[takers[k]] = std::move(parts[k]);
  }
  return dealt;
}

std::vector<int> TreeOf(const std::vector<Bundle>& all, int fanout) {
  std::vector<int> parents(all.size());
  std::vector<std::pair<int, Bundles>> subtrees{{-1, Every(all)}};
  while (!subtrees.empty()) {
    auto [parent, members] = std::move(subtrees.back());
    subtrees.pop_back();
    if (members.empty()) continue;
    const int32_t hub = TakeHub(all, members);
    parents[hub] = parent;
    if (std::ssize(members) <= fanout) {
      for (const int32_t leaf : members) parents[leaf] = hub;
      continue;
    }
    for (Bundles& part : Partition(all, std::move(members), std::vector<int64_t>(fanout, 1))) {
      subtrees.emplace_back(hub, std::move(part));
    }
  }
  return parents;
}

}  // namespace treesolve
