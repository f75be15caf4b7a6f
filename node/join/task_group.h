#pragma once

#include <atomic>
#include <list>
#include <stop_token>
#include <thread>
#include <utility>

namespace treesolve {

// Threads that end by themselves. Its destruction asks the rest to stop, and waits for them.
class TaskGroup {
 public:
  // `task` takes a stop token.
  template <typename Task>
  void Start(Task task) {
    std::erase_if(tasks_, [](const Running& each) { return each.is_done.load(); });
    std::list<Running> added(1);
    Running& running = added.front();
    running.thread =
        std::jthread([&running, task = std::move(task)](const std::stop_token& stop) mutable {
          Task(std::move(task))(stop);
          running.is_done = true;
        });
    tasks_.splice(tasks_.end(), added);
  }

 private:
  struct Running {
    std::atomic<bool> is_done = false;
    std::jthread thread;
  };

  std::list<Running> tasks_;
};

}  // namespace treesolve
