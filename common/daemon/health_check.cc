#include "common/daemon/health_check.h"

#include <fmt/core.h>
#include <grpcpp/channel.h>
#include <grpcpp/generic/generic_stub.h>

#include <chrono>

#include "common/base/error.h"
#include "common/daemon/fields.h"
#include "common/daemon/health_protocol.h"
#include "common/transport/grpc/reactor.h"
#include "common/transport/grpc/settings.h"
#include "common/transport/grpc/status.h"
#include "common/transport/tls/certificate.h"

namespace treesolve {
namespace {

constexpr std::chrono::seconds kPatience{3};

// The daemon must bear a name from the certificate that it shares with this check.
TreeNode Itself(Address address, const Security& security) {
  // On either wildcard, gRPC serves IPv4 too, and a container often lacks ::1.
  if (IsWildcard(address)) address.host = "127.0.0.1";
  std::vector<std::string> names;
  if (security.tls) names = NamesIn(security.tls->Current()->chain);
  return {.name = names.empty() ? "" : names.front(), .address = ToString(address)};
}

grpc::Status Ask(const TreeNode& daemon, const Security& security, grpc::ByteBuffer& reply) {
  Reactor reactor(std::make_unique<grpc::CompletionQueue>());
  Mailbox mailbox(reactor);
  grpc::GenericStub stub(MakeChannel(daemon, security));
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + kPatience);
  const auto call = stub.PrepareUnaryCall(&context, health::kCheck, ToBuffer(""), mailbox.queue());
  grpc::Status status;
  call->StartCall();
  call->Finish(&reply, &status, mailbox.Tag([](bool) {}));
  mailbox.Await([&] { return mailbox.idle(); });
  return status;
}

// Without the name that Blame puts first, since a daemon has none outside a solve.
std::string CauseOf(const grpc::Status& status, const TreeNode& daemon, const Security& security) {
  if (status.error_code() == grpc::DEADLINE_EXCEEDED) {
    return fmt::format("it did not answer within {} seconds", kPatience.count());
  }
  const std::string blame = Blame(daemon, ErrorKind::kFailure, "").what();
  const std::string message = FromFirstStatus(status, daemon, security).what();
  return message.starts_with(blame) ? message.substr(blame.size()) : message;
}

}  // namespace

void CheckOwnHealth(const Address& listen, const Security& security) {
  if (listen.port == 0) throw Failure("--health cannot find a daemon that listens on port 0");
  PrepareGrpc();
  const TreeNode daemon = Itself(listen, security);
  grpc::ByteBuffer reply;
  const grpc::Status status = Ask(daemon, security, reply);
  std::optional<Fields> fields = ParseFields(reply);
  if (status.ok() && fields && fields->numbers[health::kStatusField] == health::kServing) return;
  throw Failure(fmt::format("the daemon at {} is not serving: {}", daemon.address,
                            status.ok() ? "it is stopping" : CauseOf(status, daemon, security)));
}

}  // namespace treesolve
