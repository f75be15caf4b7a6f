#pragma once

#include <functional>
#include <memory>

#include "common/daemon/server_options.h"
#include "coordinator/live/current_tree.h"
#include "coordinator/model/summary.h"

namespace treesolve {

// What the calls solve.
struct Serving {
  const CurrentTree& tree;
  SolveOptions defaults;                          // For what a request leaves unset.
  std::function<void(const Summary&)> on_result;  // On the thread of each call.
};

// The Coordinator service for one network. It serves on threads of its own for as long as it lives.
class CoordinatorServer {
 public:
  // Throws a failure if it cannot listen there. The tree must outlive it.
  CoordinatorServer(const Address& listen, const Serving& serving, const ServerOptions& options);
  // Ends the calls in progress, and tells their callers why.
  ~CoordinatorServer();

  // Where it listens, with the port that it got.
  const Address& address() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace treesolve
