#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/base/address.h"

namespace grpc {
class ServerContext;
}  // namespace grpc

namespace treesolve {

// Empty for a call through a tunnel.
std::optional<Address> PeerAddress(const grpc::ServerContext& context);

// Throws a failure unless the caller's certificate bears one of these names. An empty list admits
// every caller that passed the handshake. A tunnel's caller was checked when this node joined it.
void CheckCaller(const grpc::ServerContext& context, const std::vector<std::string>& allowed);

}  // namespace treesolve
