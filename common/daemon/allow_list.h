#pragma once

#include <string>
#include <vector>

namespace grpc {
class ServerContext;
}  // namespace grpc

namespace treesolve {

// Throws a failure unless the caller's certificate bears one of these names. An empty list admits
// every caller that passed the handshake.
void CheckCaller(const grpc::ServerContext& context, const std::vector<std::string>& allowed);

}  // namespace treesolve
