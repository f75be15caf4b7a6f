#pragma once

#include <chrono>
#include <cstdint>
#include <mutex>
#include <string_view>

#include "common/base/logging.h"

namespace treesolve {

// Logs something that others can cause at any rate: a few lines at once, and then one now and then,
// which says how many were left out. Any thread may use it.
class BoundedLog {
 public:
  explicit BoundedLog(LogLevel level) : level_(level) {}

  void Write(std::string_view message);

 private:
  const LogLevel level_;
  std::mutex mutex_;
  // A leaky bucket: each line moves this time on by one period, and none is logged while it is far
  // ahead.
  std::chrono::steady_clock::time_point empty_at_;
  int64_t left_out_ = 0;
};

}  // namespace treesolve
