#include "node/service/update_worker.h"

#include <fmt/core.h>

#include <utility>

#include "common/base/logging.h"
#include "common/transport/grpc/reactor.h"
#include "common/transport/grpc/status.h"
#include "node/service/calls.h"

namespace treesolve {
namespace {

constexpr size_t kMostWaiting = 64;

}  // namespace

void UpdateWorker::Add(std::shared_ptr<UnaryCall> call) {
  const std::lock_guard lock(mutex_);
  if (stopping_) throw ShuttingDown();
  if (calls_.size() >= kMostWaiting) {
    throw Error(ErrorKind::kLimit,
                fmt::format("it has {} updates waiting; try again later", kMostWaiting));
  }
  if (!thread_.joinable()) thread_ = std::jthread([this](const std::stop_token& s) { Run(s); });
  calls_.push_back(std::move(call));
  arrived_.notify_one();
}

void UpdateWorker::Stop() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  thread_ = {};
}

void UpdateWorker::Run(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (arrived_.wait(lock, stop, [this] { return !calls_.empty(); })) {
    const std::shared_ptr<UnaryCall> call = std::move(calls_.front());
    calls_.pop_front();
    lock.unlock();
    Answer(call);
    lock.lock();
  }
}

void UpdateWorker::Answer(const std::shared_ptr<UnaryCall>& call) {
  const std::string peer = call->context.peer();
  void* const tag = Reactor::Tag([call](bool) {});
  try {
    const Receipt receipt = store_.Apply(DecodeUpdateRequest(call->request));
    metrics_.updates.Add();
    Log(LogLevel::kDebug, fmt::format("update from {}: revision {}", peer, receipt.revision));
    call->stream.Finish(Encode(receipt), grpc::Status::OK, tag);
  } catch (const std::exception&) {
    const grpc::Status status = ToStatusForAnyClient(CurrentError());
    metrics_.refused_calls.Add();
    Log(LogLevel::kWarning,
        fmt::format("refused an update from {}: {}", peer, status.error_message()));
    call->End(status, tag);
  }
}

}  // namespace treesolve
