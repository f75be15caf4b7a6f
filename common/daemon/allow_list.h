#pragma once

#include <string>
#include <vector>

namespace grpc {
class AuthContext;
class ServerContext;
}  // namespace grpc

namespace treesolve {

// The names in the certificate of the other end of a call, if it has one.
std::vector<std::string> PeerNames(const grpc::AuthContext* peer);

// Throws a failure unless the caller's certificate bears one of these names. An empty list admits
// every caller that passed the handshake.
void CheckCaller(const grpc::ServerContext& context, const std::vector<std::string>& allowed);

}  // namespace treesolve
