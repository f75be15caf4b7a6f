#include "node/service/joined_table.h"

#include <fmt/core.h>
#include <sys/socket.h>

#include <deque>
#include <future>
#include <utility>

#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/daemon/allow_list.h"
#include "common/transport/grpc/credentials.h"
#include "common/transport/grpc/grpc_dialer.h"
#include "common/transport/grpc/status.h"
#include "common/transport/tls/certificate.h"
#include "node/join/splice.h"

namespace treesolve {
namespace {

// The joining node reads the message of a status only if it has details.
grpc::Status Refusal(grpc::StatusCode code, const std::string& message) {
  return {code, message, ToStatus(Failure(message)).error_details()};
}

// Starts an operation with a tag, and waits for its outcome.
bool Complete(const auto& start) {
  const auto outcome = std::make_shared<std::promise<bool>>();
  std::future<bool> ok = outcome->get_future();
  start(Reactor::Tag([outcome](bool done) { outcome->set_value(done); }));
  return ok.get();
}

TunnelStream StreamOf(TunnelCall& call) {
  const auto read = [&call](v1::Segment& segment) {
    return Complete([&](void* tag) { call.stream.Read(&segment, tag); });
  };
  const auto write = [&call](const v1::Segment& segment) {
    return Complete([&](void* tag) { call.stream.Write(segment, tag); });
  };
  return {.read = read, .write = write, .cancel = [&call] { call.context.TryCancel(); }};
}

}  // namespace

struct JoinedTable::Member {
  std::shared_ptr<JoinCall> call;
  std::string peer;
  std::deque<v1::Summons> unsent;
  bool is_writing = false;
  std::map<std::string, std::unique_ptr<Descriptor>> summoned;  // By token.
  std::stop_source dismissal;                                   // Ends its tunnels.
};

JoinedTable::JoinedTable(const ServerOptions& options)
    : is_tls_(options.security.tls != nullptr),
      count_(options.metrics.AddGauge("treesolve_node_joined_nodes", "Nodes that have joined it")),
      refused_(options.metrics.AddCounter("treesolve_node_refused_joins_total",
                                          "Members that it did not let join")) {}

JoinedTable::~JoinedTable() = default;

grpc::Status JoinedTable::Judge(const JoinCall& call) const {
  const std::string& name = call.request.name();
  if (!tunnels_) return ToStatus(ShuttingDown());
  if (name.empty() || name.size() > kMaxNameBytes || !PeerAddress(call.context)) {
    return ToStatus(BadInput("a node joins under its name, over a connection of its own"));
  }
  if (const auto shown = PeerNames(call.context.auth_context().get());
      is_tls_ && !Vouches(shown, name)) {
    return Refusal(grpc::PERMISSION_DENIED, fmt::format("a certificate for {} cannot join as {}",
                                                        ListNames(shown), Quoted(name)));
  }
  if (members_.size() >= kMostJoinedNodes && !members_.contains(name)) {
    return ToStatus({ErrorKind::kLimit,
                     fmt::format("it is at its limit of {} joined nodes", kMostJoinedNodes)});
  }
  return grpc::Status::OK;
}

void JoinedTable::Admit(const std::shared_ptr<JoinCall>& call) {
  const std::lock_guard lock(mutex_);
  const std::string& name = call->request.name();
  const std::string peer = call->context.peer();
  if (const grpc::Status verdict = Judge(*call); !verdict.ok()) {
    refused_.Add();
    refusals_.Write(fmt::format("refused a join from {}: {}", peer, verdict.error_message()));
    if (!tunnels_) return call->context.TryCancel();
    return call->End(verdict, Reactor::Tag([call](bool) {}));
  }
  const auto old = members_.find(name);
  Log(LogLevel::kInfo,
      fmt::format("node {} has joined from {}{}", Quoted(name), peer,
                  old == members_.end() ? "" : ", in place of " + old->second->peer));
  if (old != members_.end()) {
    Dismiss(MemberPtr(old->second),
            Refusal(grpc::ABORTED,
                    "another daemon has joined as " + Quoted(name) + "; give each its own name"));
  }
  const auto member = members_[name] = std::make_shared<Member>();
  count_.Set(static_cast<double>(members_.size()));
  member->call = call;
  member->peer = peer;
  call->on_cancel = [this, weak = std::weak_ptr(member)] {
    const std::lock_guard cancelled(mutex_);
    if (const MemberPtr gone = weak.lock()) Dismiss(gone, grpc::Status::CANCELLED);
  };
  member->unsent.emplace_back();
  WriteNext(member);
}

void JoinedTable::WriteNext(const MemberPtr& member) {
  if (member->is_writing || member->unsent.empty()) return;
  member->is_writing = true;
  member->call->stream.Write(member->unsent.front(), Reactor::Tag([this, member](bool ok) {
                               const std::lock_guard lock(mutex_);
                               member->is_writing = false;
                               ok ? WriteNext(member) : Dismiss(member, grpc::Status::CANCELLED);
                             }));
  member->unsent.pop_front();
}

void JoinedTable::Dismiss(const MemberPtr& member, const grpc::Status& status) {
  if (!member->dismissal.request_stop()) return;
  const std::shared_ptr<JoinCall>& call = member->call;
  members_.erase(call->request.name());
  count_.Set(static_cast<double>(members_.size()));
  member->unsent.clear();
  member->summoned.clear();
  if (status.error_code() == grpc::CANCELLED && tunnels_) {
    Log(LogLevel::kInfo, fmt::format("node {} has left", Quoted(call->request.name())));
  }
  if (member->is_writing || status.error_code() == grpc::CANCELLED) {
    call->context.TryCancel();
  } else {
    call->End(status, Reactor::Tag([call](bool) {}));
  }
}

JoinedNodes::Way JoinedTable::Summon(const TreeNode& node, double patience) {
  const std::lock_guard lock(mutex_);
  const auto found = members_.find(node.name);
  if (found == members_.end()) {
    throw Blame(node, ErrorKind::kLost,
                "it has not joined the node above it; check its daemon, its --join and its log");
  }
  const MemberPtr member = found->second;
  const std::string token = RandomId();
  std::vector<Address> peers{PeerAddress(member->call->context).value()};
  SocketPair pair = SocketPair::Open();
  member->summoned[token] = std::move(pair.ours);
  v1::Summons& summons = member->unsent.emplace_back();
  summons.set_token(token);
  summons.set_patience(patience);
  WriteNext(member);
  const auto withdraw = [this, member, token](void*) {
    const std::lock_guard withdrawn(mutex_);
    member->summoned.erase(token);
    std::erase_if(member->unsent, [&](const v1::Summons& each) { return each.token() == token; });
  };
  return {pair.for_grpc, std::move(peers), std::shared_ptr<void>(nullptr, withdraw)};
}

void JoinedTable::Connect(const std::shared_ptr<TunnelCall>& call) {
  const std::lock_guard lock(mutex_);
  const std::string token = MetadataOf(*call, kTokenKey);
  const std::string peer = call->context.peer();
  for (const auto& [name, member] : members_) {
    if (member->peer != peer || !member->summoned.contains(token)) continue;
    const std::shared_ptr<Descriptor> socket = std::move(member->summoned.extract(token).mapped());
    // Stop dismisses every member, so that token alone ends the tunnel.
    return tunnels_->Start([call, socket, dismissal = member->dismissal.get_token()](const auto&) {
      const std::stop_callback cancel(dismissal, [&] {
        shutdown(socket->fd(), SHUT_RDWR);
        call->context.TryCancel();
      });
      Splice(*socket, StreamOf(*call));
    });
  }
  // The solve has given up waiting, as it does for a node that was frozen.
  call->context.TryCancel();
}

void JoinedTable::Stop() {
  std::unique_ptr<TaskGroup> tunnels;  // Awaited after the lock is released.
  const std::lock_guard lock(mutex_);
  tunnels.swap(tunnels_);
  while (!members_.empty()) Dismiss(MemberPtr(members_.begin()->second), grpc::Status::CANCELLED);
}

}  // namespace treesolve
