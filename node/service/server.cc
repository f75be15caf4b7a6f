#include "node/service/server.h"

#include <fmt/core.h>
#include <grpcpp/alarm.h>
#include <grpcpp/server.h>
#include <grpcpp/server_posix.h>

#include <algorithm>
#include <chrono>
#include <list>
#include <string>
#include <type_traits>
#include <utility>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/daemon/allow_list.h"
#include "common/daemon/standard_services.h"
#include "common/daemon/start_server.h"
#include "common/transport/grpc/protocol.h"
#include "common/transport/grpc/reactor.h"
#include "common/transport/grpc/status.h"
#include "node/join/joiner.h"
#include "node/service/calls.h"
#include "node/service/grpc_parent_link.h"
#include "node/service/joined_table.h"
#include "node/service/node_metrics.h"
#include "node/service/pulse_table.h"
#include "node/service/solve_table.h"
#include "node/service/update_worker.h"
#include "treesolve/v1/node.grpc.pb.h"

namespace treesolve {
namespace {

using v1::Node;
using WithJoining = Node::WithAsyncMethod_Join<Node::WithAsyncMethod_Tunnel<Node::Service>>;
using RawService = Node::WithRawMethod_Open<
    Node::WithRawMethod_Disperse<Node::WithRawMethod_Pool<Node::WithRawMethod_Close<
        Node::WithRawMethod_Update<Node::WithRawMethod_Pulse<WithJoining>>>>>>;

// So that a solve which starts as soon as the daemon is ready finds it joined.
constexpr std::chrono::seconds kTimeToJoin{1};

// Time for the last statuses to leave before the connections are cut.
constexpr std::chrono::milliseconds kShutdownGrace{100};

std::string SolveIdOf(const Call& call) {
  std::string id = MetadataOf(call, kSolveIdKey);
  const auto is_allowed = [](char c) { return IsAsciiAlphanumeric(c) || c == '-'; };
  if (id.empty() || id.size() > kMaxSolveIdBytes || !std::ranges::all_of(id, is_allowed)) {
    throw BadInput(fmt::format("the call needs the metadata {}: 1 to {} letters, digits or hyphens",
                               kSolveIdKey, kMaxSolveIdBytes));
  }
  return id;
}

}  // namespace

// Accepts calls and hands each to its solve. The handlers run on the polling thread.
class NodeServer::Impl {
 public:
  Impl(const std::optional<Address>& listen, std::shared_ptr<EquationStore> store,
       const ServerOptions& options, std::optional<int64_t> memory, const Joining& joining)
      : address_(listen),
        options_(options),
        store_(std::move(store)),
        metrics_(options.metrics),
        standard_({v1::Node::service_full_name()}),
        joined_(options),
        solves_(*store_, {options.security, joined_, pulses_}, metrics_, memory),
        updates_(*store_, metrics_),
        reactor_(StartServer(service_, standard_, options.security, Callers::kNodes, address_,
                             server_)) {
    Accept(&RawService::RequestOpen, &Impl::OnOpen);
    Accept(&RawService::RequestDisperse, &Impl::OnStream<DisperseCall>);
    Accept(&RawService::RequestPool, &Impl::OnStream<PoolCall>);
    Accept(&RawService::RequestClose, &Impl::OnClose);
    Accept(&RawService::RequestUpdate, &Impl::OnUpdate);
    Accept(&RawService::RequestPulse, &Impl::OnPulse);
    Accept(&RawService::RequestJoin, &Impl::OnJoin);
    Accept(&RawService::RequestTunnel, &Impl::OnTunnel);
    standard_.Start(reactor_);

    const auto serve = [this](int fd) { grpc::AddInsecureChannelFromFd(server_.get(), fd); };
    for (const Address& ancestor : joining.ancestors) {
      joiners_.emplace_back(joining.name, ancestor, options, serve);
    }
    const auto deadline = std::chrono::steady_clock::now() + kTimeToJoin;
    for (Joiner& joiner : joiners_) joiner.AwaitFirstTry(deadline);
  }

  ~Impl() {
    standard_.ReportStopping();
    updates_.Stop();
    solves_.Stop();
    joiners_.clear();
    joined_.Stop();
    pulses_.Stop();
    server_->Shutdown(std::chrono::system_clock::now() + kShutdownGrace);
  }

  const Address& address() const { return address_.value(); }

  void Probe(std::function<void()> answer) {
    const auto alarm = std::make_shared<grpc::Alarm>();
    alarm->Set(reactor_.queue(), std::chrono::system_clock::now(),
               Reactor::Tag([this, alarm, answer = std::move(answer)](bool) {
                 // No solve has this id, but the search takes the lock that every call needs.
                 solves_.Post("", {});
                 answer();
               }));
  }

 private:
  // Waits for the next call to one method, and again after each one that arrives.
  template <typename Request, typename AnyCall>
  void Accept(Request request, void (Impl::*handle)(const std::shared_ptr<AnyCall>&)) {
    const auto call = std::make_shared<AnyCall>();
    void* const done = Reactor::Tag([call](bool) {
      if (call->context.IsCancelled() && call->on_cancel) call->on_cancel();
    });
    call->context.AsyncNotifyWhenDone(done);

    void* const arrived = Reactor::Tag([this, request, handle, call, done](bool ok) {
      if (!ok) return Reactor::Discard(done);
      Accept(request, handle);
      try {
        if (!std::is_base_of_v<CallFromChild, AnyCall>)
          CheckCaller(call->context, options_.allowed);
        (this->*handle)(call);
      } catch (const std::exception&) {
        Refuse(call, ToStatus(CurrentError()));
      }
    });
    auto* const queue = static_cast<grpc::ServerCompletionQueue*>(reactor_.queue());
    if constexpr (!requires { call->request; }) {
      (service_.*request)(&call->context, &call->stream, queue, queue, arrived);
    } else {
      (service_.*request)(&call->context, &call->request, &call->stream, queue, queue, arrived);
    }
  }

  void OnOpen(const std::shared_ptr<UnaryCall>& call) {
    call->solve_id = SolveIdOf(*call);
    solves_.Start(reactor_, call);
    ReportCancel(*call);
  }

  template <typename Stream>
  void OnStream(const std::shared_ptr<Stream>& call) {
    call->solve_id = SolveIdOf(*call);
    if (solves_.Post(call->solve_id, [call](GrpcParentLink& link) { link.Attach(call); })) {
      ReportCancel(*call);
    } else {
      Refuse(call, {grpc::NOT_FOUND, fmt::format("solve {} is not open here", call->solve_id)});
    }
  }

  void OnPulse(const std::shared_ptr<PulseCall>& call) {
    call->solve_id = SolveIdOf(*call);
    pulses_.Start(call, [this, id = call->solve_id, peer = call->context.peer()] {
      solves_.Post(id, [peer](GrpcParentLink& link) { link.OnSilence(peer); });
    });
  }

  void OnJoin(const std::shared_ptr<JoinCall>& call) { joined_.Admit(call); }

  void OnTunnel(const std::shared_ptr<TunnelCall>& call) { joined_.Connect(call); }

  void OnUpdate(const std::shared_ptr<UnaryCall>& call) { updates_.Add(call); }

  void OnClose(const std::shared_ptr<UnaryCall>& call) {
    call->solve_id = SolveIdOf(*call);
    if (solves_.Post(call->solve_id, [call](GrpcParentLink& link) { link.Close(call); })) return;
    call->End(grpc::Status::OK, Reactor::Tag([call](bool) {}));
  }

  template <typename AnyCall>
  void Refuse(const std::shared_ptr<AnyCall>& call, const grpc::Status& status) {
    // Its Open is refused too, and tells why.
    if (std::is_same_v<AnyCall, PulseCall>) return call->End(status, Reactor::Tag([call](bool) {}));
    // Streams find no solve whenever Close overtakes them.
    const bool expected = status.error_code() == grpc::NOT_FOUND;
    if (!expected) metrics_.refused_calls.Add();
    Log(expected ? LogLevel::kInfo : LogLevel::kWarning,
        fmt::format("refused a call from {}: {}", call->context.peer(), status.error_message()));
    call->End(status, Reactor::Tag([call](bool) {}));
  }

  void ReportCancel(Call& call) {
    call.on_cancel = [this, &call] {
      solves_.Post(call.solve_id, [cancelled = call.shared_from_this()](GrpcParentLink& link) {
        link.OnCancelled(cancelled.get());
      });
    };
  }

  std::optional<Address> address_;
  const ServerOptions options_;
  const std::shared_ptr<EquationStore> store_;
  NodeMetrics metrics_;
  RawService service_;
  StandardServices standard_;
  std::unique_ptr<grpc::Server> server_;
  // Before the reactor, because the last handlers run while the reactor is being destroyed.
  JoinedTable joined_;
  PulseTable pulses_;
  SolveTable solves_;
  UpdateWorker updates_;
  Reactor reactor_;
  std::list<Joiner> joiners_;
};

NodeServer::NodeServer(const std::optional<Address>& listen, std::shared_ptr<EquationStore> store,
                       const ServerOptions& options, std::optional<int64_t> memory,
                       const Joining& joining)
    : impl_(std::make_unique<Impl>(listen, std::move(store), options, memory, joining)) {}

NodeServer::~NodeServer() = default;

const Address& NodeServer::address() const { return impl_->address(); }

void NodeServer::Probe(std::function<void()> answer) { impl_->Probe(std::move(answer)); }

}  // namespace treesolve
