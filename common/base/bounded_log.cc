#include "common/base/bounded_log.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace treesolve {
namespace {

constexpr std::chrono::seconds kPeriod{10};
constexpr int kLinesAtOnce = 5;

}  // namespace

void BoundedLog::Write(std::string_view message) {
  const std::lock_guard lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  if (empty_at_ > now + (kLinesAtOnce - 1) * kPeriod) {
    ++left_out_;
    return;
  }
  empty_at_ = std::max(empty_at_, now) + kPeriod;
  if (left_out_ == 0) return Log(level_, message);
  Log(level_,
      fmt::format("{} (and {} more like it, not logged)", message, std::exchange(left_out_, 0)));
}

}  // namespace treesolve
