#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>

namespace treesolve {

// Runs a short task again and again, on one thread that all timers of the process share.
class Timer {
 public:
  using Seconds = std::chrono::duration<double>;
  // Returns how long to wait for its next run, or nothing to end. It must not block or throw.
  using Task = std::function<std::optional<Seconds>()>;

  Timer(Seconds delay, Task task);
  // Waits for a run that is under way, so the task must not destroy its own timer.
  ~Timer();
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;

  // For a task that owns all that it uses, and ends by itself.
  static void Detached(Seconds delay, Task task);

 private:
  struct Entry;
  class Queue;

  std::shared_ptr<Entry> entry_;
};

}  // namespace treesolve
