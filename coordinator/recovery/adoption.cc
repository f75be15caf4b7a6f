#include "coordinator/recovery/adoption.h"

#include <algorithm>
#include <memory>
#include <span>

#include "common/model/preorder.h"
#include "coordinator/recovery/probe.h"

namespace treesolve {
namespace {

bool HasChoiceOfAdopter(const Tree& tree, const Tree& rest, int node) {
  const int adopter = rest[node].parent;
  return rest[node].joins && adopter > 0 &&
         tree[tree[FindNode(tree, rest[node].name).value()].parent].name != rest[adopter].name;
}

// An orphan that answers through no ancestor keeps the nearest, which will then report it lost.
void FindAdopters(Dialer& dialer, const Tree& tree, const Tree& rest, std::span<const int> orphans,
                  std::vector<int>& parents) {
  std::vector<std::vector<std::unique_ptr<Link>>> probes(orphans.size());
  for (size_t k = 0; k < orphans.size(); ++k) {
    for (Tree& path : PathsTo(tree, rest, orphans[k])) {
      probes[k].push_back(SendProbe(dialer, std::move(path)));
    }
  }
  for (size_t k = 0; k < orphans.size(); ++k) {
    const auto first =
        std::ranges::find_if(probes[k], [](auto& link) { return ProbeSucceeds(*link); });
    if (first == probes[k].end()) continue;
    parents[orphans[k]] = AncestorsOf(rest, orphans[k])[first - probes[k].begin()];
  }
}

}  // namespace

std::vector<Tree> PathsTo(const Tree& tree, const Tree& rest, int node) {
  Tree path{rest[node]};
  for (const int ancestor : AncestorsOf(rest, node)) path.push_back(rest[ancestor]);
  std::ranges::reverse(path);
  const bool has_choice = HasChoiceOfAdopter(tree, rest, node);
  std::vector<Tree> paths;
  while (true) {
    for (int i = 0; i < std::ssize(path); ++i) path[i].parent = i - 1;
    paths.push_back(path);
    if (!has_choice || path.size() <= 2) return paths;
    path.erase(path.end() - 2);
  }
}

Tree WithOrphansAdopted(Dialer& dialer, const Tree& tree, const NameSet& absent) {
  Tree rest = Without(tree, absent);
  if (absent.empty()) return rest;
  // From the top, since an orphan may be the way to others.
  NameSet placed;
  while (true) {
    std::vector<int> orphans;
    for (int node = 0; node < std::ssize(rest) && orphans.size() < kNodesProbedAtOnce;) {
      const bool is_due = !placed.contains(rest[node].name) && HasChoiceOfAdopter(tree, rest, node);
      if (is_due) orphans.push_back(node);
      node = is_due ? SubtreeEnd(rest, node) : node + 1;
    }
    if (orphans.empty()) return rest;
    std::vector<int> parents;
    for (const TreeNode& node : rest) parents.push_back(node.parent);
    FindAdopters(dialer, tree, rest, orphans, parents);
    for (const int orphan : orphans) placed.insert(rest[orphan].name);
    Tree moved;
    for (const auto [source, parent] : InPreorder(parents)) {
      moved.emplace_back(rest[source]).parent = parent;
    }
    rest = std::move(moved);
  }
}

}  // namespace treesolve
