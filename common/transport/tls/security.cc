#include "common/transport/tls/security.h"

#include <fmt/core.h>

#include "common/base/error.h"

namespace treesolve {
namespace {

constexpr const char* kRemedy =
    "--tls DIR (see treesolve certs), or --insecure on a network that you trust";

}  // namespace

void Security::CheckMayListen(const Address& address) const {
  if (tls || insecure || IsLoopback(address)) return;
  throw BadInput(fmt::format("{} is beyond loopback, so it is not served in plaintext; pass {}",
                             ToString(address), kRemedy));
}

void Security::CheckMayJoin(const Address& address) const {
  if (tls || insecure || IsLoopback(address)) return;
  throw BadInput(fmt::format("{} is beyond loopback, so it is not joined in plaintext; pass {}",
                             ToString(address), kRemedy));
}

void Security::CheckMayDial(const TreeNode& node) const {
  if (tls || insecure || IsLoopback(ParseAddress(node.address))) return;
  throw Blame(
      node, ErrorKind::kFailure,
      fmt::format("it is beyond loopback, so it is not dialled in plaintext; give its caller "
                  "(its parent's daemon, or treesolve for the root) {}",
                  kRemedy));
}

Security ReadSecurity(const std::filesystem::path& tls, bool insecure) {
  if (tls.empty()) return {.tls = nullptr, .insecure = insecure};
  if (insecure) throw BadInput("--tls and --insecure contradict each other; pass one of them");
  return {.tls = std::make_shared<CredentialsFolder>(tls)};
}

}  // namespace treesolve
