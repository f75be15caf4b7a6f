#pragma once

#include <memory>
#include <string>
#include <vector>

#include "common/address.h"
#include "common/daemon/metrics.h"
#include "common/equations.h"
#include "common/tls/security.h"

namespace treesolve {

struct ServerOptions {
  Security security;                 // For its callers and its children alike.
  std::vector<std::string> allowed;  // The callers that it admits; empty means all.
  Metrics metrics{};                 // Where it keeps its series.
};

// A node on the network. It serves on threads of its own for as long as it lives.
class NodeServer {
 public:
  // Throws a failure if it cannot listen there.
  NodeServer(const Address& listen, std::shared_ptr<const Equations> equations,
             const ServerOptions& options = {});
  // Aborts the solves in progress, and tells their callers why.
  ~NodeServer();

  // Where it listens, with the port that it got.
  const Address& address() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace treesolve
