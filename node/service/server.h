#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/daemon/server_options.h"
#include "node/store/equation_store.h"

namespace treesolve {

// For a node that dials out: its name, and the ancestors that it dials.
struct Joining {
  std::string name;
  std::vector<Address> ancestors;
};

// A node on the network. It serves on threads of its own for as long as it lives.
class NodeServer {
 public:
  // Throws a failure if it cannot listen there. Its solves may hold `memory` bytes together, and
  // never more than the machine can spare. It waits a moment for its first tries to join.
  NodeServer(const std::optional<Address>& listen, std::shared_ptr<EquationStore> store,
             const ServerOptions& options = {}, std::optional<int64_t> memory = {},
             const Joining& joining = {});
  // Aborts the solves in progress, and tells their callers why.
  ~NodeServer();

  // Where it listens, with the port that it got. Only if it does.
  const Address& address() const;

  // Returns at once. `answer` runs by the way that a new call takes, so it never runs in a server
  // that is stuck, and no computation delays it.
  void Probe(std::function<void()> answer);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace treesolve
