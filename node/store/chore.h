#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

namespace treesolve {

// Runs a task on a thread of its own, when that is due. Many requests make one run. Any thread may
// use it.
class Chore {
 public:
  using Seconds = std::chrono::duration<double>;
  // Returns how soon it must run again, if it must. It does not throw.
  using Task = std::function<std::optional<Seconds>()>;

  explicit Chore(Task task);

  void RunWithin(Seconds delay);
  // Waits for a run that has begun. There are no more.
  void Stop() { thread_ = {}; }

 private:
  void Run(const std::stop_token& stop);

  const Task task_;
  std::mutex mutex_;
  std::condition_variable_any hastened_;
  std::optional<std::chrono::steady_clock::time_point> due_;
  std::jthread thread_;
};

}  // namespace treesolve
