#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <vector>

#include "coordinator/fleet/local/daemon.h"
#include "coordinator/topology/network_file.h"

namespace treesolve {

enum class Ports {
  kFree,  // Each daemon takes a free loopback port, and is dialled there, whatever the file says.
  kAsListed,  // Each daemon listens on its address in the file, or joins its ancestors.
};

// A network's daemons, running on this machine for as long as this object lives. They end with this
// process too, however it ends. A node is named by its position in the tree.
class LocalNetwork {
 public:
  // Starts all the daemons at once and waits until they serve, or until `interrupted`, which may be
  // empty, returns true. Of the nodes that fail, it reports the first in the tree.
  LocalNetwork(NetworkFile network, Ports ports, const std::function<bool()>& interrupted = {},
               SecurityFlags security = {});

  // With the addresses that the daemons listen on.
  const Tree& tree() const { return network_.tree; }

  // Null for a node that was stopped.
  Daemon* daemon(size_t node) { return daemons_.each.at(node).get(); }

  void Stop(size_t node);

 private:
  // A member of its own, so that the daemons stop together even when the constructor throws.
  struct Daemons {
    ~Daemons();
    std::vector<std::unique_ptr<Daemon>> each;
  };

  std::unique_ptr<Daemon> Start(size_t node) const;

  NetworkFile network_;
  SecurityFlags security_;
  std::filesystem::path program_;
  Daemons daemons_;
};

}  // namespace treesolve
