#pragma once

#include <memory>
#include <string>
#include <vector>

#include "common/transport/tls/security.h"

namespace grpc {
class AuthContext;
class ChannelCredentials;
class ServerCredentials;
}  // namespace grpc

// A Security as gRPC takes it. Each new connection uses the certificate that is current then.

namespace treesolve {

// What gRPC's status says of a certificate that bears none of the names below.
inline constexpr const char* kAnotherName = "the certificate is another node's";

// Under TLS, the certificate must bear one of the names, whatever address is dialled. With no
// names, any member's will do.
std::shared_ptr<grpc::ChannelCredentials> CredentialsToDial(const Security& security,
                                                            std::vector<std::string> names);

// Under TLS, a caller without a valid certificate gets no further than the handshake.
std::shared_ptr<grpc::ServerCredentials> CredentialsToListen(const Security& security);

// The names in the certificate of a call's other end, if it showed one.
std::vector<std::string> PeerNames(const grpc::AuthContext* peer);

}  // namespace treesolve
