#include "coordinator/fleet/local/local_network.h"

#include <algorithm>
#include <utility>

#include "common/io/descriptor.h"
#include "coordinator/fleet/certs/certs_folder.h"

namespace treesolve {

LocalNetwork::LocalNetwork(NetworkFile network, Ports ports,
                           const std::function<bool()>& interrupted, SecurityFlags security)
    : network_(std::move(network)), security_(std::move(security)), program_(FindDaemonProgram()) {
  RaiseOpenFileLimit();
  std::vector<bool> is_serving(tree().size());
  const auto await = [&](size_t node) {
    if (!is_serving[node]) network_.tree[node].address = daemon(node)->AwaitAddress(interrupted);
    is_serving[node] = true;
  };
  for (int node = 0; node < std::ssize(tree()); ++node) {
    TreeNode& entry = network_.tree[node];
    if (ports == Ports::kFree || entry.joins) entry.address = "127.0.0.1:0";
    if (ports == Ports::kFree) entry.joins = false;
    if (entry.joins) std::ranges::for_each(AncestorsOf(tree(), node), await);
    daemons_.each.push_back(Start(node));
  }
  for (size_t node = 0; node < tree().size(); ++node) await(node);
}

void LocalNetwork::Stop(size_t node) { daemons_.each.at(node).reset(); }

std::unique_ptr<Daemon> LocalNetwork::Start(size_t node) const {
  std::vector<std::string> joining;
  if (tree()[node].joins) {
    joining = {"--name=" + tree()[node].name, "--join"};
    for (const int ancestor : AncestorsOf(tree(), static_cast<int>(node))) {
      joining.push_back(tree()[ancestor].address);
    }
  }
  return std::make_unique<Daemon>(
      program_, tree()[node].name, tree()[node].address, network_.files.at(node),
      SecurityFlags{NodeFolder(security_.tls, tree()[node].name), security_.insecure}, joining);
}

LocalNetwork::Daemons::~Daemons() {
  for (const auto& daemon : each) {
    if (daemon) daemon->AskToStop();
  }
}

}  // namespace treesolve
