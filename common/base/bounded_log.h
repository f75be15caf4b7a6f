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
  std::chrono::steady_clock::time_point paid_until_;  // Each line costs one period.
  int64_t left_out_ = 0;
};

}  // namespace treesolve
