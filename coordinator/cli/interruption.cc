#include "coordinator/cli/interruption.h"

#include <atomic>
#include <cstdint>
#include <ctime>

namespace treesolve {
namespace {

// Tools such as timeout(1) send one request twice, to the process and to its group.
constexpr int64_t kSameRequestMilliseconds = 1000;
constexpr int64_t kNever = -1;

std::atomic<int64_t> requested_at{kNever};
static_assert(decltype(requested_at)::is_always_lock_free);

void OnSignal(int signal) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const int64_t now = int64_t{time.tv_sec} * 1000 + time.tv_nsec / 1'000'000;
  int64_t first = kNever;
  if (requested_at.compare_exchange_strong(first, now)) return;
  if (now - first < kSameRequestMilliseconds) return;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

Interruption::Interruption() {
  requested_at = kNever;
  struct sigaction action {};
  action.sa_handler = OnSignal;
  action.sa_flags = SA_RESTART;
  for (size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &action, &previous_[i]);
}

Interruption::~Interruption() {
  for (size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &previous_[i], nullptr);
}

bool Interruption::Requested() { return requested_at != kNever; }

}  // namespace treesolve
