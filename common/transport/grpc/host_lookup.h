#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "common/base/address.h"
#include "common/model/tree.h"

namespace treesolve {

// Asks the system for the addresses of a node's host name. gRPC's own resolver, c-ares, knows only
// DNS and /etc/hosts, and the one switch that replaces it would do so for the whole process.
class HostLookup {
 public:
  // Enough for the system to give up on one name server, after 5 s, and ask the next.
  static constexpr std::chrono::seconds kPatience{8};

  // Not for an IP address, nor where the user has chosen a resolver with GRPC_DNS_RESOLVER.
  static bool IsNeededFor(const Address& address);

  // Starts the lookup, on a thread of its own.
  explicit HostLookup(TreeNode node);
  // Does not wait. Nothing can interrupt the system's lookup, so the thread ends by itself.
  ~HostLookup();
  HostLookup(const HostLookup&) = delete;
  HostLookup& operator=(const HostLookup&) = delete;

  // Calls `done` once the system has answered, from any thread, unless this is destroyed first.
  void WhenDone(std::function<void()> done);
  // Returns true once the system has answered, or false after kPatience or when `stop` is asked.
  bool Wait(const std::stop_token& stop) const;

  // In the system's order of preference. If there are none, or none yet, the node is lost: throws.
  std::vector<Address> Addresses() const;

 private:
  struct Shared;

  const TreeNode node_;
  const std::shared_ptr<Shared> shared_;
};

// The node's own address, or else what a lookup finds, if one is needed. Waits and throws as that
// does.
std::vector<Address> AddressesToDial(const TreeNode& node, const std::stop_token& stop = {});

}  // namespace treesolve
