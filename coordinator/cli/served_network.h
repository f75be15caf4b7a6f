#pragma once

#include <memory>

#include "coordinator/cli/network_arguments.h"
#include "coordinator/live/current_tree.h"

namespace treesolve {

// The network file as it was last found good.
class ServedNetwork {
 public:
  // `target` must outlive it.
  ServedNetwork(const NetworkArguments& target, NetworkFile file);

  const CurrentTree& tree() const { return tree_; }

  // Logs a file that is bad, and keeps the tree.
  void Reload();

 private:
  std::shared_ptr<const Tree> Connect(const NetworkFile& file) const;

  const NetworkArguments& target_;
  NetworkFile file_;
  CurrentTree tree_;
};

}  // namespace treesolve
