#include "node/store/chore.h"

#include <csignal>
#include <utility>

namespace treesolve {
namespace {

using Clock = std::chrono::steady_clock;

// A thread inherits the mask of the one that starts it.
class SignalsBlocked {
 public:
  SignalsBlocked() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before_);
  }
  SignalsBlocked(const SignalsBlocked&) = delete;
  SignalsBlocked& operator=(const SignalsBlocked&) = delete;
  ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

}  // namespace

Chore::Chore(Task task) : task_(std::move(task)) {
  // It may start before the program has arranged which thread takes its signals.
  const SignalsBlocked blocked;
  thread_ = std::jthread([this](const std::stop_token& stop) { Run(stop); });
}

void Chore::RunWithin(Seconds delay) {
  const Clock::time_point due = Clock::now() + std::chrono::ceil<Clock::duration>(delay);
  const std::lock_guard lock(mutex_);
  if (due_ && *due_ <= due) return;
  due_ = due;
  hastened_.notify_one();
}

void Chore::Run(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (hastened_.wait(lock, stop, [this] { return due_.has_value(); })) {
    const Clock::time_point due = due_.value_or(Clock::now());
    if (hastened_.wait_until(lock, stop, due, [&] { return due_ != due; })) continue;
    if (stop.stop_requested()) return;
    due_.reset();
    lock.unlock();
    if (const std::optional<Seconds> again = task_()) RunWithin(*again);
    lock.lock();
  }
}

}  // namespace treesolve
