#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "common/transport/link.h"
#include "coordinator/cli/command.h"
#include "coordinator/fleet/local/local_network.h"
#include "coordinator/topology/network_file.h"

namespace treesolve {

// How a command that talks to daemons is told where they are.
struct NetworkArguments {
  std::filesystem::path path;
  bool local = false;
  SecurityFlags security;

  std::vector<Argument> Arguments();
  // A table of equations stands for a network of one local node.
  bool is_table() const;
  bool starts_daemons() const { return local || is_table(); }
  NetworkFile Read() const;
  // The network's own file and its nodes', which no output may replace.
  std::vector<std::filesystem::path> Files(const NetworkFile& network) const;
};

// A network that can be dialled, with its daemons if they are ours to start.
class Connection {
 public:
  Connection(NetworkFile network, const NetworkArguments& arguments,
             const std::function<bool()>& interrupted);

  const Tree& tree() const { return tree_; }
  Dialer& dialer() { return *dialer_; }
  // Whether the network is all on this machine, with its files, but was taken to be running.
  bool could_start_daemons() const { return could_start_daemons_; }

 private:
  Tree tree_;
  bool could_start_daemons_;
  std::optional<LocalNetwork> daemons_;
  std::unique_ptr<Dialer> dialer_;  // Last, so that it hangs up before the daemons stop.
};

}  // namespace treesolve
