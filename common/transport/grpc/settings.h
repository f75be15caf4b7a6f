#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "common/base/address.h"
#include "common/model/tree.h"
#include "common/transport/tls/security.h"

namespace grpc {
class Channel;
class ServerBuilder;
}  // namespace grpc

// Every setting of gRPC's, for channels, servers and the process.

namespace treesolve {

// Sets what is global to the process. Call it before any other use of gRPC; it may be called again.
void PrepareGrpc();

// Each of these is a channel of its own, which connects on first use. They throw for an address
// that is bad, or that `security` does not permit.

// For a call or two. It waits for a host name to be looked up, and throws if that fails.
std::shared_ptr<grpc::Channel> MakeChannel(const TreeNode& node, const Security& security);
// For a solve, whose caller has done whatever HostLookup is needed, and watches for silence.
std::shared_ptr<grpc::Channel> MakeLinkChannel(const TreeNode& node, const Security& security,
                                               const std::vector<Address>& addresses,
                                               double patience);
// The same to a node that has joined. It takes the descriptor.
std::shared_ptr<grpc::Channel> MakeTunnelChannel(int fd);
// For a node that joins. Under TLS the parent must bear one of the `allowed` names, if there are
// any.
std::shared_ptr<grpc::Channel> MakeJoinChannel(const TreeNode& parent, const Security& security,
                                               const std::vector<Address>& addresses,
                                               const std::vector<std::string>& allowed);

// How long a link tries one of several addresses.
double SecondsForEachAddress(double patience);

// A channel that went in the middle of connecting could leave its socket open for good.
void ReleaseWhenConnected(std::shared_ptr<grpc::Channel> channel);

// How many bytes of numbers go in one chunk, either way, on the edge above this node.
size_t ChunkBytesFor(const TreeNode& node);

enum class Callers : uint8_t {
  kNodes,    // Perhaps over slow or costly links.
  kClients,  // Any gRPC client.
};

void ConfigureServer(grpc::ServerBuilder& builder, Callers callers);

}  // namespace treesolve
