#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "common/transport/grpc/pulse.h"
#include "node/service/calls.h"

namespace treesolve {

// A daemon's ends of its callers' Pulse calls. Any thread may use it.
class PulseTable {
 public:
  // `on_silence` runs as a Timer's task if the caller falls silent. Throws if the call is refused.
  void Start(const std::shared_ptr<PulseCall>& call, std::function<void()> on_silence);
  bool Has(const std::string& solve_id) const;
  // Ends them all, and refuses new ones.
  void Stop();

 private:
  using Pulses = std::multimap<std::string, std::shared_ptr<Pulse>>;

  void End(const std::string& solve_id, const Pulse* pulse);

  mutable std::mutex mutex_;
  Pulses pulses_;
  bool stopping_ = false;
};

}  // namespace treesolve
