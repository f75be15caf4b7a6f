#include "common/transport/grpc/push.h"

#include <fmt/core.h>
#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <algorithm>

#include "common/transport/grpc/grpc_dialer.h"
#include "common/transport/grpc/protocol.h"
#include "common/transport/grpc/settings.h"
#include "common/transport/grpc/status.h"
#include "common/transport/grpc/update_messages.h"
#include "treesolve/v1/node.grpc.pb.h"

namespace treesolve {
namespace {

// A daemon of the first release takes the entry that states an update's version for a row.
bool IsRefusedAsTooNew(const v1::UpdateRequest& request, const grpc::Status& status) {
  const auto& removed = request.removed();
  return !request.rows().empty() && request.rows(0).needs_version() > 0 &&
         status.error_message().ends_with("an id is empty") &&
         std::find(removed.begin(), removed.end(), "") == removed.end();
}

void SetDeadline(std::chrono::duration<double> patience, grpc::ClientContext& context) {
  context.set_deadline(std::chrono::system_clock::now() +
                       std::chrono::duration_cast<std::chrono::milliseconds>(patience));
}

Error ErrorOf(const grpc::Status& status, const TreeNode& node, const Security& security) {
  return status.error_code() == grpc::DEADLINE_EXCEEDED
             ? Blame(node, ErrorKind::kLost, "it did not answer in time")
             : FromFirstStatus(status, node, security);
}

}  // namespace

std::set<std::string> UnknownsAt(const TreeNode& node, const Security& security,
                                 std::chrono::duration<double> patience) {
  PrepareGrpc();
  const auto stub = v1::Node::NewStub(MakeChannel(node, security));
  const std::string id = RandomId();
  grpc::ClientContext opening;
  grpc::ClientContext closing;
  for (grpc::ClientContext* context : {&opening, &closing}) {
    context->AddMetadata(kSolveIdKey, id);
    SetDeadline(patience, *context);
  }
  v1::OpenRequest request;
  request.set_protocol_version(kProtocolVersion);
  v1::TreeNode& alone = *request.add_tree();
  alone.set_name(node.name.empty() ? node.address : node.name);
  alone.set_address(node.address);
  alone.set_parent(-1);
  alone.set_weight(1);
  v1::OpenReply reply;
  if (const grpc::Status status = stub->Open(&opening, request, &reply); !status.ok()) {
    const Error error = ErrorOf(status, node, security);
    throw Error(error.kind(), fmt::format("{}; nothing was changed", error.what()));
  }
  // If this fails, the node drops the solve by itself.
  v1::CloseReply closed;
  stub->Close(&closing, {}, &closed);
  std::set<std::string> names(reply.unknowns().begin(), reply.unknowns().end());
  names.insert(reply.unused().begin(), reply.unused().end());
  return names;
}

Receipt Push(const TreeNode& node, const Security& security, const RowChanges& changes,
             std::chrono::duration<double> patience) {
  PrepareGrpc();
  v1::UpdateRequest request;
  ToProto(changes, request);
  if (request.ByteSizeLong() > kMaxRequestBytes) {
    throw BadInput(fmt::format("the update is past the limit of {} MiB; push it in parts",
                               kMaxRequestBytes >> 20));
  }
  grpc::ClientContext context;
  SetDeadline(patience, context);
  v1::UpdateReply reply;
  const std::shared_ptr<grpc::Channel> channel = MakeChannel(node, security);
  const grpc::Status status = v1::Node::NewStub(channel)->Update(&context, request, &reply);
  const bool never_connected = channel->GetState(false) == GRPC_CHANNEL_TRANSIENT_FAILURE;
  if (status.ok()) {
    Receipt receipt;
    FromProto(reply, receipt);
    return receipt;
  }
  if (status.error_code() == grpc::UNIMPLEMENTED) {
    throw Blame(node, ErrorKind::kFailure, "what answers there takes no updates");
  }
  if (IsRefusedAsTooNew(request, status)) {
    throw Blame(node, ErrorKind::kBadInput,
                fmt::format("its daemon is too old to take {}; upgrade it; nothing was changed",
                            NewerFeatureIn(changes)));
  }
  const Error error = ErrorOf(status, node, security);
  // A connection can break after the node has applied the update.
  const bool is_refusal =
      !status.error_details().empty() || error.kind() != ErrorKind::kLost || never_connected;
  throw Error(error.kind(),
              fmt::format("{}; {}", error.what(),
                          is_refusal ? "nothing was changed"
                                     : "the update may have been applied, or not at all"));
}

}  // namespace treesolve
