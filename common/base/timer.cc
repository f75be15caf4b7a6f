#include "common/base/timer.h"

#include <condition_variable>
#include <csignal>
#include <map>
#include <mutex>
#include <thread>
#include <utility>

namespace treesolve {

struct Timer::Entry {
  std::mutex mutex;  // Held through a run.
  Task task;
};

class Timer::Queue {
 public:
  // Never destroyed, since its thread outlives `main`.
  static Queue& Shared() {
    static auto* const queue = new Queue;
    return *queue;
  }

  std::shared_ptr<Entry> Start(Seconds delay, Task task) {
    auto entry = std::make_shared<Entry>();
    entry->task = std::move(task);
    Add(delay, entry);
    return entry;
  }

 private:
  using Clock = std::chrono::steady_clock;

  Queue() { std::thread(&Queue::Run, this).detach(); }

  void Add(Seconds delay, std::shared_ptr<Entry> entry) {
    const auto due = Clock::now() + std::chrono::duration_cast<Clock::duration>(delay);
    const std::lock_guard lock(mutex_);
    if (entries_.empty() || due < entries_.begin()->first) changed_.notify_one();
    entries_.emplace(due, std::move(entry));
  }

  std::shared_ptr<Entry> AwaitDue() {
    std::unique_lock lock(mutex_);
    while (entries_.empty() || Clock::now() < entries_.begin()->first) {
      if (entries_.empty()) {
        changed_.wait(lock);
      } else {
        changed_.wait_until(lock, Clock::time_point(entries_.begin()->first));
      }
    }
    return std::move(entries_.extract(entries_.begin()).mapped());
  }

  void Run() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    while (true) {
      const std::shared_ptr<Entry> entry = AwaitDue();
      std::unique_lock lock(entry->mutex);
      const std::optional<Seconds> delay = entry->task ? entry->task() : std::nullopt;
      lock.unlock();
      if (delay) Add(*delay, entry);
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::multimap<Clock::time_point, std::shared_ptr<Entry>> entries_;
};

Timer::Timer(Seconds delay, Task task) : entry_(Queue::Shared().Start(delay, std::move(task))) {}

Timer::~Timer() {
  const std::lock_guard lock(entry_->mutex);
  entry_->task = nullptr;
}

void Timer::Detached(Seconds delay, Task task) { Queue::Shared().Start(delay, std::move(task)); }

}  // namespace treesolve
