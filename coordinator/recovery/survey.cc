#include "coordinator/recovery/survey.h"

#include <algorithm>
#include "coordinator/recovery/adoption.h"

namespace treesolve {
namespace {

constexpr size_t kHeirsAtOnce = 64;

using FaultListener = std::function<void(const Error&)>;

void LeaveOut(const Error& error, const Tree& tree, NameSet& absent,
              const FaultListener& listener) {
  const std::vector<std::string> blamed = Blamed(error, tree);
  if (blamed.empty()) throw Error(error);
  absent.insert(blamed.begin(), blamed.end());
  listener(error);
}

// Leaves out the nodes next in line for the root's place, up to the first that answers. They are
// dialled together, so a coordinator that is cut off does not wait for each in turn.
void FindHeir(Dialer& dialer, const Tree& tree, NameSet& absent, const FaultListener& listener) {
  std::vector<std::pair<Tree, std::unique_ptr<Link>>> heirs;
  for (size_t i = 0; i < std::min(tree.size(), kHeirsAtOnce); ++i) {
    OpenRequest alone;
    alone.tree = {{.name = tree[i].name, .address = tree[i].address, .joins = tree[i].joins}};
    heirs.emplace_back(alone.tree, dialer.Open(alone));
  }
  for (const auto& [alone, link] : heirs) {
    try {
      link->Opened();
      return;
    } catch (const Error& error) {
      LeaveOut(error, alone, absent, listener);
    }
  }
}

}  // namespace

std::vector<std::string> Blamed(const Error& error, const Tree& tree) {
  const NameSet named(error.nodes().begin(), error.nodes().end());
  std::vector<std::string> blamed;
  for (const TreeNode& node : tree) {
    if (named.contains(node.name)) blamed.push_back(node.name);
  }
  return blamed;
}

Survey OpenWhatAnswers(Dialer& dialer, const Tree& tree, NameSet absent,
                       const FaultListener& on_fault) {
  while (true) {
    OpenRequest request;
    request.tree = WithOrphansAdopted(dialer, tree, absent);
    if (request.tree.empty()) return {};
    try {
      std::unique_ptr<Link> link = dialer.Open(request);
      OpenReply reply = link->Opened();
      return {std::move(request.tree), std::move(link), std::move(reply)};
    } catch (const Error& error) {
      LeaveOut(error, request.tree, absent, on_fault);
    }
    if (absent.contains(request.tree.front().name)) {
      FindHeir(dialer, Without(tree, absent), absent, on_fault);
    }
  }
}

}  // namespace treesolve
