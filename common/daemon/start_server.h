#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "common/daemon/standard_services.h"
#include "common/transport/grpc/settings.h"
#include "common/transport/tls/security.h"

namespace grpc {
class Server;
class Service;
}  // namespace grpc

namespace treesolve {

// Starts `server`, writes the port that it got to `address`, and returns the queue for its reactor.
// Throws a failure if it cannot listen there. With no address, it serves only through tunnels.
std::unique_ptr<grpc::CompletionQueue> StartServer(grpc::Service& service,
                                                   StandardServices& standard,
                                                   const Security& security, Callers callers,
                                                   std::optional<Address>& address,
                                                   std::unique_ptr<grpc::Server>& server);

// Throws a failure, with the system's reason, if a server could not have this port to itself. gRPC
// gives no reason, and is content with any one of a name's addresses: a second daemon on
// `localhost` would take the IPv6 half of the first one's port. Returns the IP addresses at which
// it could listen.
std::vector<Address> CheckCanListen(const Address& address);

}  // namespace treesolve
