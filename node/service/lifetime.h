#pragma once

#include <chrono>
#include <string_view>

// When the daemon's process ends.

namespace treesolve {

// Makes SIGTERM and SIGINT exit at once with 0, which suits a daemon that is still loading.
void ExitOnStopSignal();

// Holds SIGTERM and SIGINT for Await. It must be made before any thread is.
class StopRequest {
 public:
  // With `watch_stdin`, the end of standard input is a request too.
  explicit StopRequest(bool watch_stdin);
  StopRequest(const StopRequest&) = delete;
  StopRequest& operator=(const StopRequest&) = delete;
  ~StopRequest();

  // Returns what asked for the stop.
  std::string_view Await() const;

 private:
  bool watch_stdin_;
  int signals_;
};

// Exits with 0 after `limit`, in case a solve is deep in a computation that cannot be interrupted.
void ExitAfter(std::chrono::seconds limit);

}  // namespace treesolve
