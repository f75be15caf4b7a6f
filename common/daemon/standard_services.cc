#include "common/daemon/standard_services.h"

#include <grpcpp/alarm.h>
#include <grpcpp/generic/async_generic_service.h>
#include <grpcpp/server_builder.h>

#include <algorithm>
#include <mutex>
#include <set>
#include <utility>

#include "common/daemon/fields.h"
#include "common/daemon/health_protocol.h"
#include "common/daemon/reflection.h"

namespace treesolve {
namespace {

struct StandardCall {
  explicit StandardCall(grpc::CompletionQueue* queue) {
    hold.Set(queue, gpr_inf_future(GPR_CLOCK_MONOTONIC), Reactor::Tag([](bool) {}));
  }

  // A handler can run after the server has shut down, and gRPC aborts if it then starts an
  // operation on a queue that has closed. A pending alarm keeps the queue open for as long as the
  // call lives.
  grpc::Alarm hold;
  grpc::GenericServerContext context;
  grpc::GenericServerAsyncReaderWriter stream{&context};
  grpc::ByteBuffer request;
  bool done = false;
};
using CallPtr = std::shared_ptr<StandardCall>;

void* KeepAlive(const CallPtr& call) {
  return Reactor::Tag([call](bool) {});
}

void Finish(const CallPtr& call, const grpc::Status& status) {
  call->stream.Finish(status, KeepAlive(call));
}

grpc::ByteBuffer Encode(health::Status status) {
  return ToBuffer(NumberField(health::kStatusField, status));
}

void FinishWith(const CallPtr& call, health::Status status) {
  call->stream.WriteAndFinish(Encode(status), {}, grpc::Status::OK, KeepAlive(call));
}

}  // namespace

class StandardServices::Impl {
 public:
  explicit Impl(std::vector<std::string> services) : services_(std::move(services)) {
    services_.emplace_back(health::kService);
  }

  void Register(grpc::ServerBuilder& builder) { builder.RegisterAsyncGenericService(&generic_); }

  void Accept(grpc::ServerCompletionQueue* queue) {
    const auto call = std::make_shared<StandardCall>(queue);
    void* const done = Reactor::Tag([this, call](bool) {
      const std::lock_guard lock(mutex_);
      call->done = true;
      watchers_.erase(call);
    });
    call->context.AsyncNotifyWhenDone(done);
    generic_.RequestCall(&call->context, &call->stream, queue, queue,
                         Reactor::Tag([this, queue, call, done](bool ok) {
                           if (!ok) return Reactor::Discard(done);
                           Accept(queue);
                           Route(call);
                         }));
  }

  void ReportStopping() {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
    for (const CallPtr& call : watchers_) FinishWith(call, health::kNotServing);
    watchers_.clear();
  }

 private:
  using Step = void (Impl::*)(const CallPtr&, Fields&);

  void Route(const CallPtr& call) {
    const std::string& method = call->context.method();
    if (method == health::kCheck) return Read(call, &Impl::Check);
    if (method == health::kWatch) return Read(call, &Impl::Watch);
    if (IsReflectionMethod(method)) return Read(call, &Impl::AnswerReflection);
    Finish(call, {grpc::UNIMPLEMENTED, ""});
  }

  void Read(const CallPtr& call, Step step) {
    call->stream.Read(&call->request, Reactor::Tag([this, call, step](bool ok) {
      if (!ok) return Finish(call, grpc::Status::OK);
      std::optional<Fields> request = ParseFields(call->request);
      call->request.Clear();
      if (!request) return Finish(call, {grpc::INVALID_ARGUMENT, "it is malformed or too long"});
      (this->*step)(call, *request);
    }));
  }

  void Check(const CallPtr& call, Fields& request) {
    const health::Status status = StatusOf(request.texts[health::kServiceField]);
    if (status != health::kServiceUnknown) return FinishWith(call, status);
    Finish(call, {grpc::NOT_FOUND, "there is no such service here"});
  }

  void Watch(const CallPtr& call, Fields& request) {
    const health::Status status = StatusOf(request.texts[health::kServiceField]);
    if (status == health::kNotServing) return FinishWith(call, status);
    call->stream.Write(Encode(status), Reactor::Tag([this, call](bool ok) {
                         const std::lock_guard lock(mutex_);
                         if (!ok || call->done) return;
                         if (stopping_) return FinishWith(call, health::kNotServing);
                         watchers_.insert(call);
                       }));
  }

  void AnswerReflection(const CallPtr& call, Fields& request) {
    call->stream.Write(ToBuffer(Reflect(request, services_)), Reactor::Tag([this, call](bool ok) {
                         if (ok) Read(call, &Impl::AnswerReflection);
                       }));
  }

  // The empty name stands for the whole server.
  health::Status StatusOf(const std::string& name) {
    if (!name.empty() && std::ranges::count(services_, name) == 0) return health::kServiceUnknown;
    const std::lock_guard lock(mutex_);
    return stopping_ ? health::kNotServing : health::kServing;
  }

  std::vector<std::string> services_;
  grpc::AsyncGenericService generic_;

  std::mutex mutex_;
  bool stopping_ = false;
  std::set<CallPtr> watchers_;  // None has a write in flight.
};

StandardServices::StandardServices(std::vector<std::string> services)
    : impl_(std::make_unique<Impl>(std::move(services))) {}

StandardServices::~StandardServices() = default;

void StandardServices::Register(grpc::ServerBuilder& builder) { impl_->Register(builder); }

void StandardServices::Start(Reactor& reactor) {
  impl_->Accept(static_cast<grpc::ServerCompletionQueue*>(reactor.queue()));
}

void StandardServices::ReportStopping() { impl_->ReportStopping(); }

}  // namespace treesolve
