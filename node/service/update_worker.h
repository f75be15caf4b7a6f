#pragma once

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>

#include "node/service/node_metrics.h"
#include "node/store/equation_store.h"

namespace treesolve {

struct UnaryCall;

// Answers Update calls, in order, on a thread of its own: an update may wait for the disk, and the
// polling thread must not. Any thread may use it.
class UpdateWorker {
 public:
  UpdateWorker(EquationStore& store, NodeMetrics& metrics) : store_(store), metrics_(metrics) {}

  // Throws if the call is refused.
  void Add(std::shared_ptr<UnaryCall> call);
  // Answers the calls that it has, and refuses new ones.
  void Stop();

 private:
  void Run(const std::stop_token& stop);
  void Answer(const std::shared_ptr<UnaryCall>& call);

  EquationStore& store_;
  NodeMetrics& metrics_;

  std::mutex mutex_;
  std::condition_variable_any arrived_;
  std::deque<std::shared_ptr<UnaryCall>> calls_;
  bool stopping_ = false;
  std::jthread thread_;  // From the first call.
};

}  // namespace treesolve
