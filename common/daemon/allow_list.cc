#include "common/daemon/allow_list.h"

#include <fmt/core.h>
#include <grpcpp/server_context.h>

#include <algorithm>

#include "common/base/error.h"
#include "common/transport/grpc/credentials.h"
#include "common/transport/tls/certificate.h"

namespace treesolve {

std::optional<Address> PeerAddress(const grpc::ServerContext& context) {
  std::string peer = context.peer();
  if (peer.starts_with("fd:") || peer.starts_with("unix")) return std::nullopt;
  peer.erase(0, peer.find(':') + 1);
  for (const auto& [code, letter] : {std::pair("%5B", "["), {"%5D", "]"}, {"%25", "%"}}) {
    if (const size_t at = peer.find(code); at != std::string::npos) peer.replace(at, 3, letter);
  }
  return ParseAddress(peer);
}

void CheckCaller(const grpc::ServerContext& context, const std::vector<std::string>& allowed) {
  if (allowed.empty() || !PeerAddress(context)) return;
  const std::vector<std::string> names = PeerNames(context.auth_context().get());
  if (std::ranges::find_first_of(names, allowed) != names.end()) return;
  throw Failure(fmt::format("its --allow list lacks its caller, whose certificate is for {}",
                            ListNames(names)));
}

}  // namespace treesolve
