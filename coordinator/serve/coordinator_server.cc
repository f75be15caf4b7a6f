#include "coordinator/serve/coordinator_server.h"

#include <fmt/core.h>
#include <grpcpp/server.h>

#include <atomic>
#include <chrono>
#include <utility>

#include "common/base/logging.h"
#include "common/daemon/allow_list.h"
#include "common/daemon/metrics.h"
#include "common/daemon/standard_services.h"
#include "common/daemon/start_server.h"
#include "common/transport/grpc/dial.h"
#include "common/transport/grpc/status.h"
#include "coordinator/live/watch.h"
#include "coordinator/model/summary.h"
#include "coordinator/recovery/recover.h"
#include "coordinator/serve/messages.h"
#include "treesolve/v1/coordinator.grpc.pb.h"

namespace treesolve {
namespace {

// Each call is a solve at every node, and a watch probes for missing nodes besides.
constexpr int kMostCalls = 64;
// For the calls to end by themselves, before the connections are cut.
constexpr std::chrono::seconds kShutdownGrace{2};

void LogNotice(const std::string& notice) { Log(LogLevel::kWarning, notice); }

// Each call has a thread and connections of its own.
class Service : public v1::Coordinator::Service {
 public:
  Service(Serving serving, ServerOptions options)
      : serving_(std::move(serving)), options_(std::move(options)) {}

  void Stop() { stopping_ = true; }

  grpc::Status Solve(grpc::ServerContext* context, const v1::SolveRequest* request,
                     v1::SolveResult* result) override {
    return Handle(*context, *request, [&](Dialer& dialer, const auto& options, auto& hooks) {
      Give(SolveThroughLosses(dialer, *serving_.tree.Get(), options, hooks, LogNotice), *result);
    });
  }

  grpc::Status Watch(grpc::ServerContext* context, const v1::SolveRequest* request,
                     grpc::ServerWriter<v1::SolveResult>* writer) override {
    return Handle(*context, *request, [&](Dialer& dialer, const auto& options, auto& hooks) {
      const auto write = [&](const Summary& summary) {
        v1::SolveResult result;
        Give(summary, result);
        if (!writer->Write(result)) throw Error(ErrorKind::kInterrupted, "the caller has gone");
      };
      treesolve::Watch(dialer, serving_.tree, options, hooks, {LogNotice, write});
    });
  }

 private:
  template <typename Work>
  grpc::Status Handle(grpc::ServerContext& context, const v1::SolveRequest& request, Work work) {
    const SolveHooks hooks{.on_round = {},
                           .interrupted = [&] { return stopping_ || context.IsCancelled(); }};
    const bool has_room = ++calls_ <= kMostCalls;
    active_calls_.Add(1);
    grpc::Status status;
    try {
      CheckCaller(context, options_.allowed);
      if (!has_room) {
        throw Error(
            ErrorKind::kLimit,
            fmt::format("it is at its limit of {} calls at once; try again later", kMostCalls));
      }
      work(*MakeGrpcDialer(options_.security), FromProto(request, serving_.defaults), hooks);
    } catch (const std::exception&) {
      status = ToStatusForAnyClient(CurrentError());
    }
    active_calls_.Add(-1);
    --calls_;
    if (stopping_) return ToStatus({ErrorKind::kLost, "the coordinator is shutting down"});
    if (!status.ok() && !context.IsCancelled()) {
      failures_.Add();
      Log(LogLevel::kWarning,
          fmt::format("a call from {} failed: {}", context.peer(), status.error_message()));
    }
    return status;
  }

  void Give(const Summary& summary, v1::SolveResult& result) const {
    serving_.on_result(summary);
    ToProto(summary, result);
  }

  const Serving serving_;
  const ServerOptions options_;
  const Gauge active_calls_ =
      options_.metrics.AddGauge("treesolve_active_calls", "Solves and watches in progress");
  const Counter failures_ =
      options_.metrics.AddCounter("treesolve_failures_total", "Calls that ended in an error");
  std::atomic<int> calls_ = 0;
  std::atomic<bool> stopping_ = false;
};

}  // namespace

class CoordinatorServer::Impl {
 public:
  Impl(const Address& listen, const Serving& serving, const ServerOptions& options)
      : address_(listen),
        service_(serving, options),
        standard_({v1::Coordinator::service_full_name()}),
        reactor_(StartServer(service_, standard_, options.security, Callers::kClients, address_,
                             server_)) {
    standard_.Start(reactor_);
  }

  ~Impl() {
    standard_.ReportStopping();
    service_.Stop();
    server_->Shutdown(std::chrono::system_clock::now() + kShutdownGrace);
  }

  const Address& address() const { return address_.value(); }

 private:
  std::optional<Address> address_;
  Service service_;
  StandardServices standard_;
  std::unique_ptr<grpc::Server> server_;
  Reactor reactor_;
};

CoordinatorServer::CoordinatorServer(const Address& listen, const Serving& serving,
                                     const ServerOptions& options)
    : impl_(std::make_unique<Impl>(listen, serving, options)) {}

CoordinatorServer::~CoordinatorServer() = default;

const Address& CoordinatorServer::address() const { return impl_->address(); }

}  // namespace treesolve
